# A bath walks under noise many times faster than a neighbourhood, because it is not exact: it works
# on weights rounded to narrow integers. It only proposes solutions, for a neighbourhood to judge.
from libc.math cimport copysign
from libc.stdint cimport int64_t

from noisebench.kernels.arena cimport Arena
from noisebench.kernels.clock cimport Clock
from noisebench.kernels.random cimport Random
from noisebench.kernels.weight cimport Matrix


cdef struct Survey:
    double reach  # no sum of weights from one row is larger in absolute value
    double largest
    double small  # nine in ten weights that are not zero are at least this large
    double middle  # and half of them this large


cdef class QuantisedAnnealer:
    cdef Clock clock
    cdef Random random
    cdef Arena arena
    cdef object array
    cdef Matrix matrix
    cdef double* buffer
    cdef int n
    cdef bint vector
    cdef bint loaded
    cdef double scale  # a rounded weight is a true one times this
    # False if the budget ended before the tables were built, or if rounding loses too much.
    cdef readonly bint ready

    # A row of the true weights, valid until the next call. NULL if the budget has ended.
    cdef const double* true_row(self, int item) except? NULL
    # False if the budget ends first, or if all weights are zero.
    cdef bint survey(self, Survey* facts) except -1

    # Draws a new table of noises at this rate, in rounded units.
    cdef void tune(self, double rate) noexcept nogil
    # Does some tens of microseconds of work. False if the next step would exceed the trials left.
    cdef bint stir(self) noexcept nogil
    cdef int read(self, const int* solution) except -1
    cdef void write(self, int* solution) noexcept nogil


cdef const float* exponentials(Random random, int count) noexcept nogil
cdef const float* gumbels(Random random, int count) noexcept nogil


cdef inline int rounded(double weight) noexcept nogil:
    """To nearest, and alike for a weight and its opposite."""
    return <int>(weight + copysign(0.5, weight))
