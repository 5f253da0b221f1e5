/* The inner loops of the baths. Each takes `avx2`, and gives the same result either way. */
#ifndef NOISEBENCH_BATH_H
#define NOISEBENCH_BATH_H

#include <string.h>

#include "simd.h"

#define NB_LANES 16 /* items of an order that are weighed at once */
#define NB_CHUNK 64 /* places whose number fits under a score; also the vertices in a block */

static inline uint64_t nb_flag_mask(const uint8_t *flags) {
    uint64_t mask = 0;
    for (int at = 0; at < NB_CHUNK; at += 8) {
        uint64_t bytes = 0;
        for (int k = 0; k < 8; k++) bytes |= (uint64_t)flags[at + k] << 8 * k;
        mask |= (bytes * 0x0102040810204080u >> 56) << at; /* carries each byte to its own bit */
    }
    return mask;
}

/* Plain loops that the compiler turns into vector code, once for each instruction set. */
#define NB_HAND_OVER(qualifiers, name, cell, sum)                                               \
    qualifiers void name(const cell *restrict row, sum *restrict from, sum *restrict to,        \
                         size_t size) {                                                         \
        for (size_t at = 0; at < size; at += NB_CHUNK)                                          \
            for (int k = 0; k < NB_CHUNK; k++)                                                  \
                from[at + k] -= row[at + k], to[at + k] += row[at + k];                         \
    }

/* Finds the best other cluster of each vertex of a block, and marks those that lose less than their
 * noise by going there. A vertex's own number stands for a new cluster, whose pull is 0. Among
 * equals the first wins, counting round from cluster `c`. */
#define NB_RESTLESS(name, sum)                                                                  \
    static inline uint64_t name(const sum *pull, size_t stride, int clusters, int c,            \
                                const sum *own, const sum *noise, sum *restrict target) {       \
        sum held[NB_CHUNK] = {0}, other[NB_CHUNK] = {0};                                        \
        uint8_t flags[NB_CHUNK];                                                                \
        memcpy(target, own, sizeof held);                                                       \
        for (int left = clusters; left; left--, c = c + 1 < clusters ? c + 1 : 0)               \
            for (int k = 0; k < NB_CHUNK; k++) {                                                \
                sum cell = pull[c * stride + k], inside = cell & -(own[k] == (sum)c);           \
                sum outside = cell ^ inside;                                                    \
                held[k] |= inside;                                                              \
                target[k] ^= (target[k] ^ (sum)c) & -(outside > other[k]);                      \
                other[k] = outside > other[k] ? outside : other[k];                             \
            }                                                                                   \
        for (int k = 0; k < NB_CHUNK; k++) flags[k] = held[k] - other[k] < noise[k];            \
        return nb_flag_mask(flags);                                                             \
    }

NB_HAND_OVER(static inline, nb_hand_8_portable, int8_t, int16_t)
NB_HAND_OVER(static inline, nb_hand_16_portable, int16_t, int16_t)
NB_HAND_OVER(static inline, nb_hand_32_portable, int32_t, int32_t)
NB_RESTLESS(nb_restless_16_portable, int16_t)
NB_RESTLESS(nb_restless_32_portable, int32_t)

/* Goes past `count` items of an order, adding each one's cells to the lanes' running totals, and
 * gives each lane's highest total plus noise, met before an item. Each half of the lanes has its
 * own stream of noise. */
static inline void nb_peaks_portable(const int32_t *cells, const uint16_t *order, int count,
                                     const int32_t *first, const int32_t *second,
                                     int32_t *restrict total, int32_t *restrict peak) {
    for (int k = 0; k < NB_LANES; k++) peak[k] = INT32_MIN;
    for (int at = 0; at < count; at++, first += 8, second += 8) {
        const int32_t *cell = cells + (size_t)order[at] * NB_LANES;
        int32_t noise[NB_LANES];
        memcpy(noise, first, 32);
        memcpy(noise + 8, second, 32);
        for (int k = 0; k < NB_LANES; k++) {
            int32_t score = total[k] + noise[k];
            peak[k] = score > peak[k] ? score : peak[k];
            total[k] += cell[k];
        }
    }
}

/* Marks those of 64 labels that belong to a group. */
static inline uint64_t nb_members_portable(const uint16_t *order, int group) {
    uint8_t flags[NB_CHUNK];
    for (int k = 0; k < NB_CHUNK; k++) flags[k] = order[k] / NB_LANES == (uint16_t)group;
    return nb_flag_mask(flags);
}

/* Copies `count` labels, and up to 32 more: a fixed length needs no branch. */
static inline void nb_spill(uint16_t *restrict to, const uint16_t *restrict from, int count) {
    memcpy(to, from, 64);
    if (count > 32) memcpy(to + 32, from + 32, 2 * (size_t)(count - 32));
}

#ifdef NB_AVX2
NB_HAND_OVER(NB_AVX2, nb_hand_16_avx2, int16_t, int16_t)
NB_HAND_OVER(NB_AVX2, nb_hand_32_avx2, int32_t, int32_t)

NB_AVX2 void nb_hand_8_avx2(const int8_t *row, int16_t *from, int16_t *to, size_t size) {
    for (; size; size -= NB_CHUNK)
        for (int k = 0; k < 4; k++, row += 16, from += 16, to += 16) {
            __m256i cells = _mm256_cvtepi8_epi16(_mm_loadu_si128((const __m128i *)row));
            NB_STORE(from, _mm256_sub_epi16(NB_LOAD(from), cells));
            NB_STORE(to, _mm256_add_epi16(NB_LOAD(to), cells));
        }
}

NB_AVX2 uint64_t nb_mask_16(__m256i low, __m256i high) {
    return (uint32_t)_mm256_movemask_epi8(
        _mm256_permute4x64_epi64(_mm256_packs_epi16(low, high), 0xd8));
}

#define NB_FOUR_VECTORS(bits, lanes)                                                            \
    __m256i held[4] = {0}, other[4] = {0}, goal[4], passes[4];                                  \
    for (int k = 0; k < 4; k++) goal[k] = NB_LOAD(own + lanes * k);                             \
    for (int left = clusters; left; left--, c = c + 1 < clusters ? c + 1 : 0) {                 \
        __m256i number = _mm256_set1_epi##bits(c);                                              \
        for (int k = 0; k < 4; k++) {                                                           \
            __m256i cells = NB_LOAD(pull + c * stride + lanes * k);                             \
            __m256i inside = cells & _mm256_cmpeq_epi##bits(NB_LOAD(own + lanes * k), number);  \
            cells ^= inside, held[k] |= inside;                                                 \
            goal[k] = _mm256_blendv_epi8(goal[k], number, _mm256_cmpgt_epi##bits(cells, other[k]));\
            other[k] = _mm256_max_epi##bits(other[k], cells);                                   \
        }                                                                                       \
    }                                                                                           \
    for (int k = 0; k < 4; k++) NB_STORE(target + lanes * k, goal[k]);

NB_AVX2 uint64_t nb_restless_16_avx2(const int16_t *pull, size_t stride, int clusters, int c,
                                     const int16_t *own, const int16_t *noise, int16_t *target) {
    NB_FOUR_VECTORS(16, 16)
    for (int k = 0; k < 4; k++) {
        __m256i loss = _mm256_subs_epi16(held[k], other[k]);
        passes[k] = _mm256_cmpgt_epi16(NB_LOAD(noise + 16 * k), loss);
    }
    return nb_mask_16(passes[0], passes[1]) | nb_mask_16(passes[2], passes[3]) << 32;
}

NB_AVX2 uint64_t nb_restless_32_avx2(const int32_t *pull, size_t stride, int clusters, int c,
                                     const int32_t *own, const int32_t *noise, int32_t *target) {
    uint64_t mask = 0;
    for (int half = 0; half < 64; half += 32, pull += 32, own += 32, noise += 32, target += 32) {
        NB_FOUR_VECTORS(32, 8)
        for (int k = 0; k < 4; k++) {
            passes[k] = _mm256_cmpgt_epi32(NB_LOAD(noise + 8 * k), _mm256_sub_epi32(held[k], other[k]));
            mask |= NB_MASK(passes[k]) << (half + 8 * k);
        }
    }
    return mask;
}

NB_AVX2 void nb_peaks_avx2(const int32_t *cells, const uint16_t *order, int count,
                           const int32_t *first, const int32_t *second, int32_t *total,
                           int32_t *peak) {
    __m256i low = NB_LOAD(total), high = NB_LOAD(total + 8);
    __m256i low_peak = _mm256_set1_epi32(INT32_MIN), high_peak = low_peak;
#pragma GCC unroll 4
    for (size_t at = 0; at < (size_t)count; at++) {
        const int32_t *cell = cells + (size_t)order[at] * NB_LANES;
        low_peak = _mm256_max_epi32(low_peak, _mm256_add_epi32(low, NB_LOAD(first + 8 * at)));
        high_peak = _mm256_max_epi32(high_peak, _mm256_add_epi32(high, NB_LOAD(second + 8 * at)));
        low = _mm256_add_epi32(low, NB_LOAD(cell));
        high = _mm256_add_epi32(high, NB_LOAD(cell + 8));
    }
    NB_STORE(total, low), NB_STORE(total + 8, high);
    NB_STORE(peak, low_peak), NB_STORE(peak + 8, high_peak);
}

NB_AVX2 uint64_t nb_members_avx2(const uint16_t *order, int group) {
    __m256i hits[4], groups = _mm256_set1_epi16((short)group);
    for (int k = 0; k < 4; k++)
        hits[k] = _mm256_cmpeq_epi16(_mm256_srli_epi16(NB_LOAD(order + 16 * k), 4), groups);
    return nb_mask_16(hits[0], hits[1]) | nb_mask_16(hits[2], hits[3]) << 32;
}

#define NB_EITHER(name, avx2, ...) ((avx2) ? name##_avx2(__VA_ARGS__) : name##_portable(__VA_ARGS__))
#else
#define NB_EITHER(name, avx2, ...) name##_portable(__VA_ARGS__)
#endif

#define nb_hand_8(...) NB_EITHER(nb_hand_8, __VA_ARGS__)
#define nb_hand_16(...) NB_EITHER(nb_hand_16, __VA_ARGS__)
#define nb_hand_32(...) NB_EITHER(nb_hand_32, __VA_ARGS__)
#define nb_restless_16(...) NB_EITHER(nb_restless_16, __VA_ARGS__)
#define nb_restless_32(...) NB_EITHER(nb_restless_32, __VA_ARGS__)
#define nb_peaks(...) NB_EITHER(nb_peaks, __VA_ARGS__)
#define nb_members(...) NB_EITHER(nb_members, __VA_ARGS__)
#endif
