cimport cython
from libc.stdint cimport int64_t

from noisebench.kernels.clock cimport Clock

cdef enum:
    CAPACITY = 256

cdef struct TracePoint:
    int64_t trials
    double seconds
    double cost


@cython.final
cdef class Trace:
    # A run's convergence curve: the lowest cost so far, against trials and seconds.
    #
    # It holds at most CAPACITY points: the first, and the last of each span of trials. The spans
    # grow geometrically, and are merged when the points fill up.
    cdef Clock clock
    cdef TracePoint points[CAPACITY]
    cdef int count
    cdef double growth, span_end  # a span that begins at t trials ends at t * growth

    # Records a cost at the clock's present counts, if it is the lowest yet.
    cdef void note(self, double cost) noexcept nogil
    cdef void _place(self, TracePoint point) noexcept nogil
