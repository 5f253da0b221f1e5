# Finds the best of one item's options under a noise, by vector code.
#
# To add a noise to every delta costs less than to pick out those that can pass, on branches that
# cannot be predicted.
from libc.stdint cimport int32_t, int64_t

from noisebench.kernels.cpu cimport Simd
from noisebench.kernels.weight cimport weight

cdef extern from * nogil:
    """
    #define NB_LOOPS "bulk/best_option.h"
    #include "each_simd.h"
    """
    int nb_lowest_noised_i32(Simd, const int32_t*, int32_t, float, const float*, int)
    int nb_lowest_noised_i64(Simd, const int64_t*, int64_t, double, const float*, int)
    int nb_lowest_noised_f64(Simd, const double*, double, double, const float*, int)


cdef inline int lowest_noised(
    Simd simd, const weight* sums, weight base, double factor, const float* noises, int count
) noexcept nogil:
    """The k with the lowest (sums[k] - base) * factor + noises[k], or -1 if none is negative.

    The factor turns a difference into a delta in rates. Both arrays must have room for
    `whole_rows(count)` entries.
    """
    if weight is int32_t:
        return nb_lowest_noised_i32(simd, sums, base, factor, noises, count)
    elif weight is int64_t:
        return nb_lowest_noised_i64(simd, sums, base, factor, noises, count)
    else:
        return nb_lowest_noised_f64(simd, sums, base, factor, noises, count)
