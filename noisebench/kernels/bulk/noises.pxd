# Noises that are drawn many at a time, for kernels that evaluate many moves at once.
#
# They follow the laws of noise.pxd at a rate of 1, as floats. Each is made from 30 random bits, so
# a tail reaches as far as a probability of 2^-31, and no separate tail draws are needed. A move
# passes if its delta in rates, plus such a noise, is negative.
cimport cython
from libc.stdint cimport uint32_t, uint64_t

from noisebench.kernels.arena cimport Arena
from noisebench.kernels.cpu cimport Simd
from noisebench.kernels.noise cimport GAUSSIAN, Law, Noise, unbounded
from noisebench.kernels.random cimport Random

cdef enum:
    ROW = 16  # the noises that one step of the generators gives


@cython.final
cdef class BulkNoise:
    # A source of noises. Its generators are seeded from the run's stream when they are first used,
    # so that a search which never uses them takes nothing from that stream.
    cdef Random random
    cdef Simd simd
    cdef bint seeded
    cdef Arena arena
    cdef uint64_t* streams
    # Noises that were drawn in advance. Those from `used` to `drawn` are left.
    cdef float* stock
    cdef Law law
    cdef int used, drawn

    # Fills the stock with some times `count` noises of a law.
    cdef void restock(self, Law law, int count) noexcept nogil
    # These two take a count that is a multiple of ROW. The first writes random bits. The second
    # writes sums of uniform numbers from -1 to 1, of which out[k] has terms[k].
    cdef void draw_bits(self, uint32_t* out, int count) noexcept nogil
    cdef void draw_sums(self, const int* terms, float* out, int count) noexcept nogil


cdef inline float* take_noises(BulkNoise source, Law law, int count) noexcept nogil:
    """Noises of any law but THRESHOLD and DATA, which are the caller's until it takes more.

    It may read on to `whole_rows(count)`.
    """
    if source.law != law or source.used + count > source.drawn:
        source.restock(law, count)
    source.used += count
    return source.stock + source.used - count


cdef inline int whole_rows(int count) noexcept nogil:
    """A count, rounded up to a multiple of ROW."""
    return (count + ROW - 1) // ROW * ROW


cdef inline double reach_of(const Noise* noise) noexcept nogil:
    """A delta from which no move passes."""
    if not unbounded(noise):
        return noise.max_delta
    return noise.rate * (6.6 if noise.law == GAUSSIAN else 22.2)  # just over √(62 ln 2) and 32 ln 2


cdef inline bint fits_floats(const Noise* noise, double tolerance) noexcept nogil:
    """Whether the rate is high enough for every delta in rates to be a finite float.

    A neighbourhood's tolerance is 0 for integers, and over 2^-52 of any delta for real numbers.
    """
    return noise.rate > max(tolerance, 1e-18)
