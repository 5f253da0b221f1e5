"""Random trials that are drawn in advance. trials.pxd describes them."""

cimport cython

from noisebench.kernels.cpu cimport Simd, up_to_avx2
from noisebench.kernels.random cimport Random

cdef extern from * nogil:
    """
    #define NB_LOOPS "bulk/trials.h"
    #include "each_simd.h"
    """
    void nb_scale(Simd, uint32_t* numbers, int count, uint32_t size)
    void nb_step_round(Simd, const uint32_t* firsts, uint32_t* seconds, int count, uint32_t size)
    void nb_real_limits(Simd, const uint32_t* chances, int count, double rate, double* limits)
    void nb_whole_limits(Simd, const uint32_t* chances, int count, float rate, int32_t* limits)


@cython.final
cdef class RandomTrials:
    """A stock of random trials.

    Args:
        random: The stream that seeds it.
        first_size: The first number of a pair is below this. 0 leaves it as 32 random bits.
        second_size: The same for the second.
        apart_on_cycle: Whether the second is instead any place on a cycle of `first_size` places,
            other than the first and its two neighbours.
        path: "portable" turns the vector code off, which changes no result.
    """

    def __init__(
        self, Random random not None, int first_size=0, int second_size=0,
        bint apart_on_cycle=False, str path=None,
    ):
        self.source = BulkNoise(random, 0, up_to_avx2(path))
        self.first_size, self.apart_on_cycle = first_size, apart_on_cycle
        self.second_size = max(first_size - 3 if apart_on_cycle else second_size, 0)
        self.arena = Arena()
        self.numbers = <uint32_t*>self.arena.take(3 * TRIALS, sizeof(uint32_t))
        self.limits = self.arena.take(TRIALS, sizeof(double))
        self.used = TRIALS

    cdef void restock(self) noexcept nogil:
        cdef Simd simd = self.source.simd
        self.source.draw_bits(self.numbers, 3 * TRIALS)
        if self.first_size:
            nb_scale(simd, self.numbers, TRIALS, self.first_size)
        if self.second_size:
            nb_scale(simd, self.numbers + TRIALS, TRIALS, self.second_size)
        if self.apart_on_cycle:
            nb_step_round(simd, self.numbers, self.numbers + TRIALS, TRIALS, self.first_size)
        self.used, self.rate = 0, 0

    cdef void set_limits(self, double rate, bint whole) noexcept nogil:
        cdef const uint32_t* chances = self.numbers + 2 * TRIALS
        cdef Simd simd = self.source.simd
        self.rate = rate
        if whole:
            nb_whole_limits(simd, chances, TRIALS, min(rate, 1e30), <int32_t*>self.limits)
        else:  # a limit that underflowed would reject ties
            nb_real_limits(simd, chances, TRIALS, max(rate, 1e-290), <double*>self.limits)
