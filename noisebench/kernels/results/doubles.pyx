"""Reads a JSON list of numbers as packed doubles, which a report does for every trace.

A JSON library makes an object of each number, which takes several times as long.
"""

from cpython cimport array
from libc.stdint cimport int64_t
from libc.stdlib cimport strtod
from libc.string cimport strpbrk

import array

cdef enum:
    EXACT_DIGITS = 15  # a double holds every whole number of so many digits

cdef array.array _EMPTY = array.array("d")


def doubles_in(bytes text not None, bint whole=False):
    """The numbers of a JSON list as an `array.array`, or None unless it is a plain list of them.

    A plain list has no number beyond 10**18 in size.

    Args:
        text: Valid JSON.
        whole: Whether the numbers must be written as integers.
    """
    if strpbrk(text, b" \t\r\n"):
        text = text.translate(None, b" \t\r\n")
    cdef const char* at = text
    cdef Py_ssize_t k, count = len(text) > 2
    if at[0] != c'[':
        return None
    for k in range(len(text)):
        count += at[k] == c','
    cdef array.array doubles = array.clone(_EMPTY, count, False)
    for k in range(count):
        at = _read_number(at + 1, whole, &doubles.data.as_doubles[k])
        if at == NULL or at[0] != (c',' if k < count - 1 else c']'):
            return None
    return doubles


cdef const char* _read_number(const char* start, bint whole, double* number) noexcept:
    """Reads the number at `start`. Returns where it ends, or NULL if no plain one is there."""
    cdef bint negative = start[0] == c'-'
    cdef const char* at = start + negative
    cdef int64_t mantissa = 0, divisor = 1
    cdef int digits = 0
    cdef bint fractional = False
    while digits < EXACT_DIGITS:
        if c'0' <= at[0] <= c'9':
            mantissa = 10 * mantissa + (at[0] - c'0')
            divisor *= 10 if fractional else 1
            digits += 1
        elif at[0] == c'.' and not whole:
            fractional = True
        else:
            break
        at += 1
    if not digits:
        return NULL
    if at[0] == c',' or at[0] == c']':
        # Both are exact as doubles, so their quotient is rounded correctly.
        number[0] = <double>mantissa / <double>divisor if fractional else <double>mantissa
        if negative and (fractional or mantissa):
            number[0] = -number[0]
        return at
    cdef char* end
    number[0] = strtod(start, &end)
    while whole and c'0' <= at[0] <= c'9':
        at += 1
    return end if -1e18 <= number[0] <= 1e18 and (at == end or not whole) else NULL
