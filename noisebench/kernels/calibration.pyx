"""The arithmetic of calibration, which in NumPy would cost more than the search of a short run."""

import numpy as np

from noisebench.kernels.arrays cimport address


def low_uphill_delta(rows, double few, Py_ssize_t kept):
    """The delta below which an average row has a few uphill ones, or None if no row has any.

    It is never above the median of all uphill deltas.

    Args:
        rows: Yields a contiguous float64 array of deltas for each item. They are overwritten.
        few: How many are a few.
        kept: How many of a long row's smallest uphill deltas can matter. The others are only
            counted, so that memory stays small.
    """
    cdef Py_ssize_t items = 0, uphill = 0, held = 0, count, k
    cdef double* deltas
    cdef double* smallest = NULL
    store = np.empty(0)
    for row in rows:
        items += 1
        count = _uphill_first(row)
        uphill += count
        if len(row) > 8 * kept and count > kept:
            row[:count].partition(kept)
            count = kept
        if not count:
            continue
        if held + count > len(store):
            larger = np.empty(8 * count + 2 * held)
            if held:
                larger[:held] = store[:held]
            store = larger
            smallest = <double*>address(store)
        deltas = <double*>address(row)
        for k in range(count):
            smallest[held + k] = deltas[k]
        held += count
    if not held:
        return None
    cdef Py_ssize_t rank = min(<Py_ssize_t>(few * items), uphill // 2, held - 1)
    store[:held].partition(rank)
    return smallest[rank]


cdef Py_ssize_t _uphill_first(row) except -1:
    """Moves the positive entries of a row to its front, and returns how many there are."""
    cdef Py_ssize_t k, count = 0, length = len(row)
    cdef double* deltas = <double*>address(row) if length else NULL
    for k in range(length):
        deltas[count] = deltas[k]
        count += deltas[k] > 0
    return count
