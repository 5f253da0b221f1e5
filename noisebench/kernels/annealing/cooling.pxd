cimport cython
from libc.stdint cimport int64_t

cdef enum CoolingShape:
    GEOMETRIC
    LINEAR
    INVERSE_LOG


@cython.final
cdef class CoolingCurve:
    # A cooling schedule: the temperature as a function of the steps taken. It never rises.
    cdef CoolingShape shape
    cdef double first, floor, slope, offset
    cdef readonly int64_t plateau  # steps at each temperature
    cdef readonly int64_t steps  # after so many the curve has ended
    cdef readonly bint flat  # whether the temperature is constant

    # The temperature of a step, counted from 0.
    cdef double at(self, int64_t step) noexcept nogil
