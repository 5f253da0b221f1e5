/* The vector loops of matrix_bytewise.pxi. They need AVX2. */
#ifndef NOISEBENCH_MATRIX_BYTEWISE_H
#define NOISEBENCH_MATRIX_BYTEWISE_H

#include "avx2.h"

#define NB_RECODED 32 /* positions that nb_recode takes at once */

typedef void (*nb_look_up)(const uint8_t *, const uint8_t *, ptrdiff_t, uint8_t *);

#ifdef NB_X86
/* Stores four vectors of 32-bit integers as bytes, which saturate. */
NB_AVX2 void nb_store_bytes(uint8_t *out, const __m256i *parts) {
    __m256i mixed = _mm256_packus_epi16(_mm256_packs_epi32(parts[0], parts[1]),
                                        _mm256_packs_epi32(parts[2], parts[3]));
    NB_STORE(out, _mm256_permutevar8x32_epi32(mixed, _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7)));
}

/* Writes as bytes the cities and the edges of the positions from `first` to `last`, and of up to 31
 * more. An edge is measured in steps above `least`, of which `scale` make a unit. */
NB_AVX2 void nb_recode(const int *tour, const int32_t *edge, int first, int last, int32_t least,
                       float scale, uint8_t *cities, uint8_t *edges) {
    for (ptrdiff_t at = first; at <= last; at += NB_RECODED) {
        __m256i numbers[4], steps[4];
        for (int k = 0; k < 4; k++) {
            __m256i excess = _mm256_sub_epi32(NB_LOAD(edge + at + 8 * k), _mm256_set1_epi32(least));
            __m256 real = _mm256_cvtepi32_ps(excess) * scale;
            steps[k] = _mm256_cvttps_epi32(_mm256_min_ps(real, _mm256_set1_ps(255)));
            numbers[k] = NB_LOAD(tour + at + 8 * k);
        }
        nb_store_bytes(cities + at, numbers);
        nb_store_bytes(edges + at, steps);
    }
}

/* Looks up `size` cities, and more up to the end of a vector, in a table of `parts` times 16 bytes.
 *
 * A shuffle looks into 16 bytes, and gives zero for a negative index. So a city picks an entry from
 * its own 16 and from all earlier ones; each 16 is stored xor the one before, and the picks cancel
 * but for the right one. That reaches 128 cities. The others are looked up likewise, xor 128. */
NB_AVX2 __attribute__((always_inline)) void nb_look_up_in(int parts, const uint8_t *table,
                                                          const uint8_t *cities, ptrdiff_t size,
                                                          uint8_t *out) {
    for (ptrdiff_t at = 0; at < size; at += 32) {
        __m256i index = NB_LOAD(cities + at), found = {0};
#pragma GCC unroll 16
        for (int k = 0; k < parts; k++) {
            if (k == 8) index = NB_LOAD(cities + at) ^ _mm256_set1_epi8(-128);
            __m128i sixteen = _mm_load_si128((const __m128i *)table + k);
            found ^= _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(sixteen), index);
            index = _mm256_subs_epi8(index, _mm256_set1_epi8(16));
        }
        NB_STORE(out + at, found);
    }
}

/* There is a copy of it for each of these sizes, which keeps its table in registers. */
#define NB_EACH_SIZE(f) f(2) f(3) f(4) f(5) f(6) f(7) f(8) f(9) f(10) f(11) f(13) f(16)
#define NB_LOOK_UP(parts)                                                                        \
    NB_AVX2 void nb_look_up_##parts(const uint8_t *table, const uint8_t *cities, ptrdiff_t size, \
                                    uint8_t *out) {                                              \
        nb_look_up_in(parts, table, cities, size, out);                                          \
    }
NB_EACH_SIZE(NB_LOOK_UP)

/* The look-up for n cities. */
static inline nb_look_up nb_look_up_for(int n) {
#define NB_IF_IT_FITS(parts) if (n <= 16 * parts) return nb_look_up_##parts;
    NB_EACH_SIZE(NB_IF_IT_FITS)
    return NULL;
}

/* Marks each k below 64 with one[k] + other[k] <= edges[k] + room, in saturating bytes. */
NB_AVX2 uint64_t nb_within_room(const uint8_t *one, const uint8_t *other, const uint8_t *edges,
                                int room) {
    uint64_t mask = 0;
    for (int k = 0; k < 64; k += 32) {
        __m256i limit = _mm256_adds_epu8(NB_LOAD(edges + k), _mm256_set1_epi8((char)room));
        __m256i added = _mm256_adds_epu8(NB_LOAD(one + k), NB_LOAD(other + k));
        __m256i top = _mm256_max_epu8(added, limit);
        mask |= (uint64_t)(uint32_t)_mm256_movemask_epi8(_mm256_cmpeq_epi8(top, limit)) << k;
    }
    return mask;
}

#else
#define nb_recode(...) ((void)0)
#define nb_look_up_for(...) NULL
#define nb_within_room(...) 0
#endif
#endif
