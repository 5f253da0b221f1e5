/* The inner loops of lop/annealer.pyx. Those that take `avx2` give the same result either way. */
#ifndef NOISEBENCH_LOP_ANNEALER_H
#define NOISEBENCH_LOP_ANNEALER_H

#include <string.h>

#include "avx2.h"

#define NB_LANES 16 /* items that are evaluated at once, one in each vector lane */
#define NB_CHUNK 64 /* places that are scanned at once; their index fits in a score's low bits */

/* Goes past `count` items of an order, and adds each one's cells to the lanes' running totals. A
 * lane's score at a place is its total before the item there, plus a noise. `peak` gets each lane's
 * highest score. The two halves of the lanes read their noises from `first` and from `second`. */
static inline void nb_best_scores_portable(const int32_t *cells, const uint16_t *order, int count,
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

/* A mask of those among 64 labels that belong to a group. */
static inline uint64_t nb_members_portable(const uint16_t *order, int group) {
    uint8_t flags[NB_CHUNK];
    for (int k = 0; k < NB_CHUNK; k++) flags[k] = order[k] / NB_LANES == (uint16_t)group;
    return nb_flag_mask(flags);
}

/* Copies `count` labels, or 32 if that is more: a copy of a fixed length needs no branch. */
static inline void nb_copy_labels(uint16_t *restrict to, const uint16_t *restrict from, int count) {
    memcpy(to, from, 64);
    if (count > 32) memcpy(to + 32, from + 32, 2 * (size_t)(count - 32));
}

#ifdef NB_X86
NB_AVX2 void nb_best_scores_avx2(const int32_t *cells, const uint16_t *order, int count,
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
#endif

#define nb_best_scores(...) NB_EITHER(nb_best_scores, __VA_ARGS__)
#define nb_members(...) NB_EITHER(nb_members, __VA_ARGS__)
#endif
