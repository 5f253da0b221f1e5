/* The vector loops of the 2-opt scan in matrix.pyx. Each NB_AVX2 function has a portable twin, here
 * or in the kernel, and gives exactly that twin's results.
 *
 * They work in whole vectors. So each array that a function indexes by k must have NB_SCAN_PAD more
 * entries past its end, and those of an index array must be valid indices.
 */
#ifndef NOISEBENCH_MATRIX_SCAN_H
#define NOISEBENCH_MATRIX_SCAN_H

#include "avx2.h"

#define NB_SCAN_PAD 7
#define NB_NEAR_PAD 4 /* entries that nb_near may write past the end of its list */

/* Appends base + the index of each set bit. It writes four at a time, some perhaps in vain, since
 * a loop over exactly the set bits would end on a branch that cannot be predicted. */
static inline int *nb_append_bits(uint64_t mask, int base, int *out) {
    int *end = out + __builtin_popcountll(mask);
    do {
        for (int k = 0; k < 4; k++, mask &= mask - 1)
            *out++ = base + nb_lowest_bit(mask | (uint64_t)1 << 63);
    } while (mask);
    return end;
}

/* The body of nb_near, given a function that compares 64 bytes with 64 limits, and one that loads
 * limits for it. A block of 64 cities is looked into only if its lowest distance, which is stored
 * after the row, is within its largest radius. */
#define NB_NEAR(at_most, load, radii_a)                                                        \
    int *end = out;                                                                            \
    for (size_t group = 0; 64 * group < stride; group += 64) {                                 \
        size_t at = stride + group, left = stride / 64 - group;                                \
        uint64_t blocks = at_most(from_a + at, radii_a) | at_most(from_b + at, load(radius + at));\
        if (left < 64) blocks &= ((uint64_t)1 << left) - 1;                                    \
        for (; blocks; blocks &= blocks - 1) {                                                 \
            at = 64 * (group + nb_lowest_bit(blocks));                                         \
            uint64_t near =                                                                    \
                at_most(from_a + at, radii_a) | at_most(from_b + at, load(radius + at));       \
            end = nb_append_bits(near & ahead[at / 64], (int)at, end);                         \
        }                                                                                      \
    }                                                                                          \
    return (int)(end - out);

#ifdef NB_X86
/* Gathers are built from broadcasts and blends. The gather instruction is microcoded on AMD
 * processors and on Intel ones patched against Downfall, and is then three times slower. */
#define NB_TWO(row, p) \
    _mm256_blend_epi32(_mm256_set1_epi32((row)[(p)[0]]), _mm256_set1_epi32((row)[(p)[1]]), 0xaa)
#define NB_FOUR(row, p) _mm256_blend_epi32(NB_TWO(row, p), NB_TWO(row, (p) + 2), 0xcc)
#define NB_GATHER(row, p) _mm256_blend_epi32(NB_FOUR(row, p), NB_FOUR(row, (p) + 4), 0xf0)
#define NB_TWO_F64(row, p) \
    _mm256_blend_pd(_mm256_set1_pd((row)[(p)[0]]), _mm256_set1_pd((row)[(p)[1]]), 0xa)
#define NB_GATHER_F64(row, p) _mm256_blend_pd(NB_TWO_F64(row, p), NB_TWO_F64(row, (p) + 2), 0xc)

/* Appends base + the index of each set bit among the first `valid`. Gathering 64 comparisons in
 * one mask costs one unpredictable branch where testing each vector would cost eight. */
static inline int nb_unpack(uint64_t mask, int valid, int base, int *out, int count) {
    if (valid < 64) mask &= ((uint64_t)1 << valid) - 1;
    for (; mask; mask &= mask - 1) out[count++] = base + __builtin_ctzll(mask);
    return count;
}

/* out[k] = row[index[k]] */
NB_AVX2 void nb_gather_i32(const int32_t *row, const int *index, int size, int32_t *out) {
    for (ptrdiff_t k = 0; k < size; k += 8) NB_STORE(out + k, NB_GATHER(row, index + k));
}

NB_AVX2 void nb_gather_f64(const double *row, const int *index, int size, double *out) {
    for (ptrdiff_t k = 0; k < size; k += 4)
        _mm256_storeu_pd(out + k, NB_GATHER_F64(row, index + k));
}

/* Lists each k with (carry[k] + row[index[k]]) - (cut + edge[k]) < threshold, and returns how many.
 * It leaves each delta in delta[k], and row[index[k]] in carry[k], where the next row needs it. */
NB_AVX2 int nb_two_opt_i32(int32_t *carry, const int32_t *row, const int *index,
                           const int32_t *edge, int size, int32_t cut, int32_t threshold,
                           int32_t *delta, int *out) {
    const __m256i cuts = _mm256_set1_epi32(cut), thresholds = _mm256_set1_epi32(threshold);
    int count = 0;
    for (ptrdiff_t base = 0; base < size; base += 64) {
        uint64_t mask = 0;
        for (ptrdiff_t k = base, end = size < base + 64 ? size : base + 64; k < end; k += 8) {
            __m256i fresh = NB_GATHER(row, index + k);
            __m256i change = _mm256_sub_epi32(_mm256_add_epi32(NB_LOAD(carry + k), fresh),
                                              _mm256_add_epi32(cuts, NB_LOAD(edge + k)));
            NB_STORE(carry + k, fresh);
            NB_STORE(delta + k, change);
            mask |= NB_MASK(_mm256_cmpgt_epi32(thresholds, change)) << (k - base);
        }
        count = nb_unpack(mask, size - base, base, out, count);
    }
    return count;
}

NB_AVX2 int nb_two_opt_f64(double *carry, const double *row, const int *index, const double *edge,
                           int size, double cut, double threshold, double *delta, int *out) {
    const __m256d cuts = _mm256_set1_pd(cut), thresholds = _mm256_set1_pd(threshold);
    int count = 0;
    for (ptrdiff_t base = 0; base < size; base += 64) {
        uint64_t mask = 0;
        for (ptrdiff_t k = base, end = size < base + 64 ? size : base + 64; k < end; k += 4) {
            __m256d fresh = NB_GATHER_F64(row, index + k);
            __m256d change = _mm256_sub_pd(_mm256_add_pd(_mm256_loadu_pd(carry + k), fresh),
                                           _mm256_add_pd(cuts, _mm256_loadu_pd(edge + k)));
            _mm256_storeu_pd(carry + k, fresh);
            _mm256_storeu_pd(delta + k, change);
            uint64_t lanes = _mm256_movemask_pd(_mm256_cmp_pd(change, thresholds, _CMP_LT_OQ));
            mask |= lanes << (k - base);
        }
        count = nb_unpack(mask, size - base, base, out, count);
    }
    return count;
}

/* 64 limits of one byte each. */
typedef struct {
    __m256i low, high;
} nb_limits;

NB_AVX2 nb_limits nb_limits_avx2(const uint8_t *limits) {
    return (nb_limits){NB_LOAD(limits), NB_LOAD(limits + 32)};
}

NB_AVX2 uint64_t nb_at_most_avx2(const uint8_t *bytes, nb_limits limits) {
    __m256i low = _mm256_cmpeq_epi8(_mm256_max_epu8(NB_LOAD(bytes), limits.low), limits.low);
    __m256i high =
        _mm256_cmpeq_epi8(_mm256_max_epu8(NB_LOAD(bytes + 32), limits.high), limits.high);
    return (uint32_t)_mm256_movemask_epi8(low) | (uint64_t)_mm256_movemask_epi8(high) << 32;
}

NB_AVX2 int nb_near_avx2(const uint8_t *from_a, int radius_a, const uint8_t *from_b,
                         const uint8_t *radius, const uint64_t *ahead, size_t stride, int *out) {
    const __m256i half = _mm256_set1_epi8((char)radius_a);
    const nb_limits radii_a = {half, half};
    NB_NEAR(nb_at_most_avx2, nb_limits_avx2, radii_a)
}

#else
#define nb_gather_i32(...) ((void)0)
#define nb_gather_f64(...) ((void)0)
#define nb_two_opt_i32(...) 0
#define nb_two_opt_f64(...) 0
#endif

/* A mask of those among 64 bytes that are at most their limits. The compiler vectorises it. */
static inline uint64_t nb_at_most(const uint8_t *bytes, const uint8_t *limits) {
    uint8_t flags[64];
    for (int k = 0; k < 64; k++) flags[k] = bytes[k] <= limits[k];
    return nb_flag_mask(flags);
}

static int __attribute__((noinline, unused))
nb_near_portable(const uint8_t *from_a, int radius_a, const uint8_t *from_b, const uint8_t *radius,
                 const uint64_t *ahead, size_t stride, int *out) {
    uint8_t radii_a[64];
    for (int k = 0; k < 64; k++) radii_a[k] = (uint8_t)radius_a;
    NB_NEAR(nb_at_most, , radii_a)
}

/* Lists the cities c in the set `ahead` with from_a[c] <= radius_a or from_b[c] <= radius[c].
 * Returns how many. The three arrays are laid out as the rows of quantised_distances.pxd. */
#define nb_near(...) NB_EITHER(nb_near, __VA_ARGS__)
#endif
