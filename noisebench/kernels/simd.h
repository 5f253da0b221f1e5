/* All the intrinsics of the project. Each NB_AVX2 function has a portable twin, here or in the
 * kernel that calls it, and gives exactly that twin's results. Call it only if nb_has_avx2().
 *
 * They work in whole vectors, so every array must have NB_PAD usable entries past its end, and
 * the spare entries of an index array must be valid indices.
 */
#ifndef NOISEBENCH_SIMD_H
#define NOISEBENCH_SIMD_H

#include <stddef.h>
#include <stdint.h>

#define NB_PAD 16
#define nb_lowest_bit __builtin_ctzll

/* Splits random bits into a number from 0 to size - 1, and what is left of them. */
static inline int nb_take(uint64_t *bits, int size) {
    __uint128_t product = (__uint128_t)*bits * (uint32_t)size;
    *bits = (uint64_t)product;
    return (int)(product >> 64);
}

/* The body of nb_near, over a function that compares 64 grades with 64 limits. A block is looked
 * into only if its lowest grade, stored after the row, is within its largest radius. */
#define NB_NEAR(at_most, limits, reaches)                                                        \
    int *end = out;                                                                              \
    for (size_t group = 0; 64 * group < stride; group += 64) {                                   \
        size_t at = stride + group, left = stride / 64 - group;                                  \
        uint64_t blocks = at_most(from_a + at, reaches) | at_most(from_b + at, limits(radius + at)); \
        if (left < 64) blocks &= ((uint64_t)1 << left) - 1;                                      \
        for (; blocks; blocks &= blocks - 1) {                                                   \
            at = 64 * (group + nb_lowest_bit(blocks));                                           \
            uint64_t near = at_most(from_a + at, reaches) | at_most(from_b + at, limits(radius + at)); \
            end = nb_spell(near & ahead[at / 64], (int)at, end);                                 \
        }                                                                                        \
    }                                                                                            \
    return (int)(end - out);

/* Appends base + the index of each set bit. It writes four at a time, some perhaps in vain, since
 * a loop over exactly the set bits would end on a branch that cannot be predicted. */
static inline int *nb_spell(uint64_t mask, int base, int *out) {
    int *end = out + __builtin_popcountll(mask);
    do {
        for (int k = 0; k < 4; k++, mask &= mask - 1)
            *out++ = base + nb_lowest_bit(mask | (uint64_t)1 << 63);
    } while (mask);
    return end;
}

#if defined(__x86_64__) && defined(__GNUC__)
#include <immintrin.h>

#define NB_AVX2 static inline __attribute__((target("avx2,bmi,bmi2,popcnt"), unused))
#define NB_INLINE NB_AVX2 __attribute__((always_inline))
/* A function compiled for AVX2 with all that it calls inlined, be that portable or not. */
#define NB_FLAT NB_AVX2 __attribute__((flatten))
#define NB_LOAD(p) _mm256_loadu_si256((const __m256i *)(p))
#define NB_STORE(p, v) _mm256_storeu_si256((__m256i *)(p), v)
#define NB_MASK(v) (uint64_t) _mm256_movemask_ps(_mm256_castsi256_ps(v))

/* Gathers are built from broadcasts and blends. The gather instruction is microcoded on AMD
 * processors and on Intel ones patched against Downfall, and is then three times slower. */
#define NB_TWO(row, p) \
    _mm256_blend_epi32(_mm256_set1_epi32((row)[(p)[0]]), _mm256_set1_epi32((row)[(p)[1]]), 0xaa)
#define NB_FOUR(row, p) _mm256_blend_epi32(NB_TWO(row, p), NB_TWO(row, (p) + 2), 0xcc)
#define NB_GATHER(row, p) _mm256_blend_epi32(NB_FOUR(row, p), NB_FOUR(row, (p) + 4), 0xf0)
#define NB_TWO_F64(row, p) \
    _mm256_blend_pd(_mm256_set1_pd((row)[(p)[0]]), _mm256_set1_pd((row)[(p)[1]]), 0xa)
#define NB_GATHER_F64(row, p) _mm256_blend_pd(NB_TWO_F64(row, p), NB_TWO_F64(row, (p) + 2), 0xc)

static inline int nb_has_avx2(void) {
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2");
}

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
    for (ptrdiff_t k = 0; k < size; k += 4) _mm256_storeu_pd(out + k, NB_GATHER_F64(row, index + k));
}

/* Lists each k with (carry[k] + row[index[k]]) - (cut + edge[k]) < bar, leaves these deltas in
 * delta[k], and leaves row[index[k]] in carry[k], where the next row of the scan needs it. */
NB_AVX2 int nb_two_opt_i32(int32_t *carry, const int32_t *row, const int *index,
                           const int32_t *edge, int size, int32_t cut, int32_t bar,
                           int32_t *delta, int *out) {
    const __m256i cuts = _mm256_set1_epi32(cut), bars = _mm256_set1_epi32(bar);
    int count = 0;
    for (ptrdiff_t base = 0; base < size; base += 64) {
        uint64_t mask = 0;
        for (ptrdiff_t k = base, end = size < base + 64 ? size : base + 64; k < end; k += 8) {
            __m256i fresh = NB_GATHER(row, index + k);
            __m256i change = _mm256_sub_epi32(_mm256_add_epi32(NB_LOAD(carry + k), fresh),
                                              _mm256_add_epi32(cuts, NB_LOAD(edge + k)));
            NB_STORE(carry + k, fresh);
            NB_STORE(delta + k, change);
            mask |= NB_MASK(_mm256_cmpgt_epi32(bars, change)) << (k - base);
        }
        count = nb_unpack(mask, size - base, base, out, count);
    }
    return count;
}

NB_AVX2 int nb_two_opt_f64(double *carry, const double *row, const int *index, const double *edge,
                           int size, double cut, double bar, double *delta, int *out) {
    const __m256d cuts = _mm256_set1_pd(cut), bars = _mm256_set1_pd(bar);
    int count = 0;
    for (ptrdiff_t base = 0; base < size; base += 64) {
        uint64_t mask = 0;
        for (ptrdiff_t k = base, end = size < base + 64 ? size : base + 64; k < end; k += 4) {
            __m256d fresh = NB_GATHER_F64(row, index + k);
            __m256d change = _mm256_sub_pd(_mm256_add_pd(_mm256_loadu_pd(carry + k), fresh),
                                           _mm256_add_pd(cuts, _mm256_loadu_pd(edge + k)));
            _mm256_storeu_pd(carry + k, fresh);
            _mm256_storeu_pd(delta + k, change);
            uint64_t lanes = _mm256_movemask_pd(_mm256_cmp_pd(change, bars, _CMP_LT_OQ));
            mask |= lanes << (k - base);
        }
        count = nb_unpack(mask, size - base, base, out, count);
    }
    return count;
}

typedef struct {
    __m256i low, high;
} nb_limits;

NB_AVX2 nb_limits nb_limits_avx2(const uint8_t *limits) {
    return (nb_limits){NB_LOAD(limits), NB_LOAD(limits + 32)};
}

NB_AVX2 uint64_t nb_at_most_avx2(const uint8_t *grades, nb_limits limits) {
    __m256i low = _mm256_cmpeq_epi8(_mm256_max_epu8(NB_LOAD(grades), limits.low), limits.low);
    __m256i high = _mm256_cmpeq_epi8(_mm256_max_epu8(NB_LOAD(grades + 32), limits.high), limits.high);
    return (uint32_t)_mm256_movemask_epi8(low) | (uint64_t)_mm256_movemask_epi8(high) << 32;
}

NB_AVX2 int nb_near_avx2(const uint8_t *from_a, int reach, const uint8_t *from_b,
                         const uint8_t *radius, const uint64_t *ahead, size_t stride, int *out) {
    const nb_limits reaches = {_mm256_set1_epi8((char)reach), _mm256_set1_epi8((char)reach)};
    NB_NEAR(nb_at_most_avx2, nb_limits_avx2, reaches)
}

/* Looks up 32 cities in a table of up to 128 bytes. A shuffle looks into 16 bytes, and gives zero
 * for a negative index. So a city picks an entry from its own 16 and from all earlier ones; each
 * 16 is stored xor the one before, and the picks cancel but for the right one. */
NB_INLINE __m256i nb_look_up(const uint8_t *table, size_t size, const uint8_t *cities) {
    __m256i index = NB_LOAD(cities), found = _mm256_setzero_si256();
#define NB_PICK(k) \
    found = _mm256_xor_si256(found, _mm256_shuffle_epi8( \
        _mm256_broadcastsi128_si256(_mm_load_si128((const __m128i *)table + (k))), index)); \
    index = _mm256_subs_epi8(index, _mm256_set1_epi8(16));
    NB_PICK(0) NB_PICK(1)
    if (size <= 32) return found;
    NB_PICK(2) NB_PICK(3)
    if (size <= 64) return found;
    NB_PICK(4)
    if (size <= 80) return found;
    NB_PICK(5) NB_PICK(6) NB_PICK(7)
    return found;
}

NB_INLINE __m256i nb_look_up_256(const uint8_t *table, size_t n, const uint8_t *cities, size_t lane) {
    __m256i found = nb_look_up(table, n, cities);
    return n <= 128 ? found : _mm256_or_si256(found, nb_look_up(table + 128, n - 128, cities + lane));
}

/* Marks each k below 64 and `size` with from_a[city k] + from_b[city k + 1] <= edge k + room, in
 * saturating bytes. `codes` has three lanes: the cities, the cities xor 128, and the edges. As in
 * nb_two_opt_i32, `carry` takes the look-ups in from_b, and stands in for from_a if that is NULL. */
NB_AVX2 uint64_t nb_two_opt_bytes(const uint8_t *from_a, const uint8_t *from_b, size_t n,
                                  const uint8_t *codes, size_t lane, uint8_t *carry,
                                  ptrdiff_t size, int room) {
    const __m256i rooms = _mm256_set1_epi8((char)room);
    uint64_t mask = 0;
    for (ptrdiff_t k = 0; k < 64 && k < size; k += 32) {
        __m256i old = from_a ? nb_look_up_256(from_a, n, codes + k, lane) : NB_LOAD(carry + k);
        __m256i fresh = nb_look_up_256(from_b, n, codes + k + 1, lane);
        __m256i limit = _mm256_adds_epu8(NB_LOAD(codes + 2 * lane + k), rooms);
        __m256i top = _mm256_max_epu8(_mm256_adds_epu8(old, fresh), limit);
        NB_STORE(carry + k, fresh);
        mask |= (uint64_t)(uint32_t)_mm256_movemask_epi8(_mm256_cmpeq_epi8(top, limit)) << k;
    }
    return _bzhi_u64(mask, size < 64 ? size : 64);
}

/* from[k] -= row[k] and to[k] += row[k]. It needs no padding. */
NB_AVX2 void nb_hand_over_i32(const int32_t *restrict row, int32_t *restrict from,
                              int32_t *restrict to, int size) {
    for (int k = 0; k < size; k++) from[k] -= row[k], to[k] += row[k];
}

#else
#define NB_FLAT static inline
#define nb_has_avx2() 0
#define nb_gather_i32(...) ((void)0)
#define nb_gather_f64(...) ((void)0)
#define nb_two_opt_i32(...) 0
#define nb_two_opt_f64(...) 0
#define nb_two_opt_bytes(...) 0
#define nb_near_avx2(...) 0
#define nb_hand_over_i32(...) ((void)0)
#endif

/* The compiler vectorises the comparisons. The multiplication carries each byte to its own bit. */
static inline uint64_t nb_at_most(const uint8_t *grades, const uint8_t *limits) {
    uint8_t flags[64];
    uint64_t mask = 0;
    for (int k = 0; k < 64; k++) flags[k] = grades[k] <= limits[k];
    for (int k = 0; k < 8; k++) {
        uint64_t eight = 0;
        for (int b = 0; b < 8; b++) eight |= (uint64_t)flags[8 * k + b] << 8 * b;
        mask |= (eight * 0x0102040810204080u >> 56) << 8 * k;
    }
    return mask;
}

static int __attribute__((noinline, unused))
nb_near_portable(const uint8_t *from_a, int reach, const uint8_t *from_b, const uint8_t *radius,
                 const uint64_t *ahead, size_t stride, int *out) {
    uint8_t reaches[64];
    for (int k = 0; k < 64; k++) reaches[k] = (uint8_t)reach;
    NB_NEAR(nb_at_most, , reaches)
}

/* Lists the cities c in the set `ahead` with from_a[c] <= reach or from_b[c] <= radius[c].
 * The three arrays are laid out as the rows of quantised_distances.pxd. */
#define nb_near(avx2, ...) ((avx2) ? nb_near_avx2(__VA_ARGS__) : nb_near_portable(__VA_ARGS__))
#endif
