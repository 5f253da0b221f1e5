"""Noises that are drawn many at a time, by vector code. noises.pxd describes them."""

import numpy as np

cimport cython

from noisebench.kernels.arrays cimport address, as_ints
from noisebench.kernels.cpu cimport simd_for
from noisebench.kernels.noise cimport GAUSSIAN, LOGARITHMIC, LOGISTIC, UNIFORM, noise_of
from noisebench.kernels.random cimport bits

cdef extern from * nogil:
    """
    #define NB_LOOPS "bulk/noises.h"
    #include "each_simd.h"
    """
    void nb_random_bits(Simd simd, void* streams, uint32_t* out, int count)
    void nb_uniform_noises(Simd simd, void* streams, float* out, int count)
    void nb_logarithmic_noises(Simd simd, void* streams, float* out, int count)
    void nb_logistic_noises(Simd simd, void* streams, float* out, int count)
    void nb_gaussian_noises(Simd simd, void* streams, float* out, int count)
    void nb_uniform_sums(Simd simd, void* streams, const int* terms, float* out, int count)

cdef enum:
    WORDS = 32  # of the generators' state
    STOCK = 1024  # noises that are drawn at once, unless more are asked for


@cython.final
cdef class BulkNoise:
    """A source of noises at a rate of 1.

    Args:
        random: The stream that seeds it.
        most: The most noises that are taken at once.
        path: "portable" or "avx2" limits the vector code, which changes no result.
    """

    def __init__(self, Random random not None, int most, str path=None):
        self.random = random
        self.simd = simd_for(path)
        self.arena = Arena()
        self.streams = <uint64_t*>self.arena.take(WORDS, sizeof(uint64_t))
        self.stock = <float*>self.arena.take(max(2 * STOCK, whole_rows(most)) + ROW, sizeof(float))

    def sample(self, str law, int count):
        """An array of noises.

        Args:
            law: uniform, logarithmic, logistic or gaussian.
            count: Its length.
        """
        cdef Law kind = noise_of(law, 1, 0, 1).law
        result = np.zeros(count, np.float32)
        cdef float* cells = <float*>address(result)
        cdef int k
        for k in range(count):
            cells[k] = take_noises(self, kind, 1)[0]
        return result

    def sample_sums(self, terms):
        """An array of sums of uniform numbers from -1 to 1.

        Args:
            terms: The number of terms of each sum.
        """
        padded = as_ints(np.resize(terms, whole_rows(len(terms))))
        result = np.zeros(len(padded), np.float32)
        self.draw_sums(<int*>address(padded), <float*>address(result), len(result))
        return result[:len(terms)]

    cdef void restock(self, Law law, int count) noexcept nogil:
        cdef void* streams = _seeded_streams(self)
        cdef float* out = self.stock
        # If the same count is taken again and again, hardly any noise is left over.
        count = whole_rows((STOCK + count - 1) // count * count)
        self.law, self.used, self.drawn = law, 0, count
        if law == UNIFORM:
            nb_uniform_noises(self.simd, streams, out, count)
        elif law == LOGARITHMIC:
            nb_logarithmic_noises(self.simd, streams, out, count)
        elif law == LOGISTIC:
            nb_logistic_noises(self.simd, streams, out, count)
        elif law == GAUSSIAN:
            nb_gaussian_noises(self.simd, streams, out, count)

    cdef void draw_bits(self, uint32_t* out, int count) noexcept nogil:
        nb_random_bits(self.simd, _seeded_streams(self), out, count)

    cdef void draw_sums(self, const int* terms, float* out, int count) noexcept nogil:
        nb_uniform_sums(self.simd, _seeded_streams(self), terms, out, count)


cdef inline uint64_t* _seeded_streams(BulkNoise self) noexcept nogil:
    cdef int k
    if not self.seeded:
        for k in range(WORDS):
            self.streams[k] = bits(&self.random.rng)
        self.seeded = True
    return self.streams
