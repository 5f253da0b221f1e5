# Approximate simulated annealing on weights that are rounded (quantised) to narrow integers.
#
# Narrow integers fill vector registers, so a quantised annealer is many times faster than a walk in
# a `Neighbourhood`. But it is not exact. It only proposes solutions, and a neighbourhood then finds
# their true cost. lop/annealer.pyx and cpp/annealer.pyx are the subclasses.
from libc.math cimport copysign
from libc.stdint cimport int64_t

from noisebench.kernels.arena cimport Arena
from noisebench.kernels.clock cimport Clock
from noisebench.kernels.cpu cimport Simd
from noisebench.kernels.random cimport Random
from noisebench.kernels.weight cimport Matrix


# The sizes of a matrix's weights, from which a subclass chooses its scale and its integer types.
cdef struct WeightStats:
    double largest_sum  # no sum of weights from one row is larger in absolute value
    double largest  # in absolute value
    # Among the absolute weights that are not zero, and rounded down to a power of two:
    double first_decile
    double median


cdef class QuantisedAnnealer:
    # The base class: it holds the true weights, and runs the cooling loop over `run_batch`.
    cdef Clock clock
    cdef Random random
    cdef Arena arena
    cdef object array  # owns `matrix`
    cdef Matrix matrix
    cdef double* buffer  # one row, for `true_row`
    cdef int n
    cdef Simd simd
    cdef bint loaded
    cdef double scale  # a rounded weight is a true one times this
    # False if the budget ended before the tables were built, or if rounding loses too much.
    cdef readonly bint ready

    # A row of the true weights, valid until the next call. NULL if the budget has ended.
    cdef const double* true_row(self, int item) except? NULL
    # Fills in `stats`. False if the budget ends first, or if all weights are zero.
    cdef bint measure_weights(self, WeightStats* stats) except -1

    # What a subclass defines.
    #
    # Draws a new table of noises for this temperature, which is in rounded units.
    cdef void set_temperature(self, double rate) noexcept nogil
    # Does some tens of microseconds of work. False if the next step would exceed the trials left.
    cdef bint run_batch(self) noexcept nogil
    # Takes a solution as the current one; copies out the proposed one.
    cdef int read(self, const int* solution) except -1
    cdef void write(self, int* solution) noexcept nogil


# `count` exponential numbers of mean 1, from a random place in a fixed table.
cdef const float* exponentials(Random random, int count) noexcept nogil
# Likewise for Gumbel's law. They are all below 14.
cdef const float* gumbels(Random random, int count) noexcept nogil


cdef inline int round_weight(double weight) noexcept nogil:
    """Rounds to the nearest integer, and alike for a weight and its opposite."""
    return <int>(weight + copysign(0.5, weight))
