# Cython's view of simd.h, which documents these.
from libc.stdint cimport uint64_t

cdef extern from "simd.h" nogil:
    bint nb_has_avx2()
    bint nb_has_avx512()
    int nb_lowest_bit(uint64_t mask)
