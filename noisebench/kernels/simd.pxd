# Cython's view of simd.h, which documents these.
from libc.stdint cimport uint64_t

cdef extern from "simd.h" nogil:
    bint nb_has_avx2()
    bint nb_has_avx512()
    bint rarely "NB_RARELY"(bint condition)
    void prefetch "nb_prefetch"(const void* address)
    int nb_lowest_bit(uint64_t mask)
