# Cython's view of matrix_scan.h, which documents these.
from libc.stdint cimport int32_t, uint8_t, uint64_t

cdef extern from "tsp/two_opt/matrix_scan.h" nogil:
    const int NB_SCAN_PAD
    const int NB_NEAR_PAD
    void nb_gather_i32(const int32_t* row, const int* index, int size, int32_t* out)
    void nb_gather_f64(const double* row, const int* index, int size, double* out)
    int nb_two_opt_i32(
        int32_t* carry, const int32_t* row, const int* index, const int32_t* edge, int size,
        int32_t cut, int32_t threshold, int32_t* delta, int* out,
    )
    int nb_two_opt_f64(
        double* carry, const double* row, const int* index, const double* edge, int size,
        double cut, double threshold, double* delta, int* out,
    )
    int nb_near(
        bint avx2, const uint8_t* from_a, int radius_a, const uint8_t* from_b,
        const uint8_t* radius, const uint64_t* ahead, size_t stride, int* out,
    )
