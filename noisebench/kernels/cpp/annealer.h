/* The inner loops of cpp/annealer.pyx. Each takes `avx2`, and gives the same result either way. */
#ifndef NOISEBENCH_CPP_ANNEALER_H
#define NOISEBENCH_CPP_ANNEALER_H

#include <string.h>

#include "avx2.h"

#define NB_BLOCK 64 /* vertices that are screened at once; every row is a whole number of blocks */

/* Subtracts a vertex's row of weights from the row of the cluster that it leaves, and adds it to
 * that of the cluster that it joins. The compiler vectorises it, once for each instruction set. */
#define NB_TRANSFER_ROW(qualifiers, name, cell, sum)                                            \
    qualifiers void name(const cell *restrict row, sum *restrict from, sum *restrict to,        \
                         size_t size) {                                                         \
        for (size_t at = 0; at < size; at += NB_BLOCK)                                          \
            for (int k = 0; k < NB_BLOCK; k++)                                                  \
                from[at + k] -= row[at + k], to[at + k] += row[at + k];                         \
    }

/* Finds the best other cluster of each vertex of a block, and leaves it in `target`. Returns a mask
 * of the movable vertices: those that lose less than their noise by going there.
 *
 * `table` is the block's part of the table of cluster weights, and `own` has each vertex's cluster.
 * That number in `target` stands for a new cluster, whose weight is 0. Among equally good clusters
 * the first wins, counting round from cluster `c`. */
#define NB_MOVABLE(name, sum)                                                                   \
    static inline uint64_t name(const sum *table, size_t stride, int clusters, int c,           \
                                const sum *own, const sum *noise, sum *restrict target) {       \
        sum at_own[NB_BLOCK] = {0}, other[NB_BLOCK] = {0};                                      \
        uint8_t flags[NB_BLOCK];                                                                \
        memcpy(target, own, sizeof at_own);                                                     \
        for (int left = clusters; left; left--, c = c + 1 < clusters ? c + 1 : 0)               \
            for (int k = 0; k < NB_BLOCK; k++) {                                                \
                sum cell = table[c * stride + k], inside = cell & -(own[k] == (sum)c);          \
                sum outside = cell ^ inside;                                                    \
                at_own[k] |= inside;                                                            \
                target[k] ^= (target[k] ^ (sum)c) & -(outside > other[k]);                      \
                other[k] = outside > other[k] ? outside : other[k];                             \
            }                                                                                   \
        for (int k = 0; k < NB_BLOCK; k++) flags[k] = at_own[k] - other[k] < noise[k];          \
        return nb_flag_mask(flags);                                                             \
    }

NB_TRANSFER_ROW(static inline, nb_transfer_row_8_portable, int8_t, int16_t)
NB_TRANSFER_ROW(static inline, nb_transfer_row_16_portable, int16_t, int16_t)
NB_TRANSFER_ROW(static inline, nb_transfer_row_32_portable, int32_t, int32_t)
NB_MOVABLE(nb_movable_16_portable, int16_t)
NB_MOVABLE(nb_movable_32_portable, int32_t)

#ifdef NB_X86
NB_TRANSFER_ROW(NB_AVX2, nb_transfer_row_16_avx2, int16_t, int16_t)
NB_TRANSFER_ROW(NB_AVX2, nb_transfer_row_32_avx2, int32_t, int32_t)

NB_AVX2 void nb_transfer_row_8_avx2(const int8_t *row, int16_t *from, int16_t *to, size_t size) {
    for (; size; size -= NB_BLOCK)
        for (int k = 0; k < 4; k++, row += 16, from += 16, to += 16) {
            __m256i cells = _mm256_cvtepi8_epi16(_mm_loadu_si128((const __m128i *)row));
            NB_STORE(from, _mm256_sub_epi16(NB_LOAD(from), cells));
            NB_STORE(to, _mm256_add_epi16(NB_LOAD(to), cells));
        }
}

/* The loop of NB_MOVABLE over the clusters, for four vectors of `lanes` vertices of `bits` bits. */
#define NB_BEST_CLUSTERS(bits, lanes)                                                           \
    __m256i at_own[4] = {0}, other[4] = {0}, goal[4], passes[4];                                \
    for (int k = 0; k < 4; k++) goal[k] = NB_LOAD(own + lanes * k);                             \
    for (int left = clusters; left; left--, c = c + 1 < clusters ? c + 1 : 0) {                 \
        __m256i number = _mm256_set1_epi##bits(c);                                              \
        for (int k = 0; k < 4; k++) {                                                           \
            __m256i cells = NB_LOAD(table + c * stride + lanes * k);                            \
            __m256i inside = cells & _mm256_cmpeq_epi##bits(NB_LOAD(own + lanes * k), number);  \
            cells ^= inside, at_own[k] |= inside;                                               \
            __m256i better = _mm256_cmpgt_epi##bits(cells, other[k]);                           \
            goal[k] = _mm256_blendv_epi8(goal[k], number, better);                              \
            other[k] = _mm256_max_epi##bits(other[k], cells);                                   \
        }                                                                                       \
    }                                                                                           \
    for (int k = 0; k < 4; k++) NB_STORE(target + lanes * k, goal[k]);

NB_AVX2 uint64_t nb_movable_16_avx2(const int16_t *table, size_t stride, int clusters, int c,
                                    const int16_t *own, const int16_t *noise, int16_t *target) {
    NB_BEST_CLUSTERS(16, 16)
    for (int k = 0; k < 4; k++) {
        __m256i loss = _mm256_subs_epi16(at_own[k], other[k]);
        passes[k] = _mm256_cmpgt_epi16(NB_LOAD(noise + 16 * k), loss);
    }
    return nb_mask_16(passes[0], passes[1]) | nb_mask_16(passes[2], passes[3]) << 32;
}

NB_AVX2 uint64_t nb_movable_32_avx2(const int32_t *table, size_t stride, int clusters, int c,
                                    const int32_t *own, const int32_t *noise, int32_t *target) {
    uint64_t mask = 0;
    for (int half = 0; half < 64; half += 32, table += 32, own += 32, noise += 32, target += 32) {
        NB_BEST_CLUSTERS(32, 8)
        for (int k = 0; k < 4; k++) {
            __m256i loss = _mm256_sub_epi32(at_own[k], other[k]);
            passes[k] = _mm256_cmpgt_epi32(NB_LOAD(noise + 8 * k), loss);
            mask |= NB_MASK(passes[k]) << (half + 8 * k);
        }
    }
    return mask;
}
#endif

/* The number is the width in bits of a weight, and for nb_movable that of the table. */
#define nb_transfer_row_8(...) NB_EITHER(nb_transfer_row_8, __VA_ARGS__)
#define nb_transfer_row_16(...) NB_EITHER(nb_transfer_row_16, __VA_ARGS__)
#define nb_transfer_row_32(...) NB_EITHER(nb_transfer_row_32, __VA_ARGS__)
#define nb_movable_16(...) NB_EITHER(nb_movable_16, __VA_ARGS__)
#define nb_movable_32(...) NB_EITHER(nb_movable_32, __VA_ARGS__)
#endif
