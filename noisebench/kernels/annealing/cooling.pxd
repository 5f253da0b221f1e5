cimport cython
from libc.stdint cimport int64_t

cdef enum Shape:
    GEOMETRIC
    LINEAR
    INVERSE_LOG


@cython.final
cdef class CoolingCurve:
    # A temperature that never rises, as a function of the steps taken since the curve began.
    cdef Shape shape
    cdef double first, floor, slope
    cdef readonly int64_t plateau  # steps at each temperature
    cdef readonly int64_t steps  # after so many the curve has ended
    cdef readonly bint flat

    cdef double at(self, int64_t step) noexcept nogil
