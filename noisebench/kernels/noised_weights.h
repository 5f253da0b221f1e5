/* Fills a row of noised weights. There is no table of noises: the random bits of a pair of items
 * are a hash of their two keys (see noised_weights.pxd).
 *
 * A row is a plain loop that the compiler vectorises, once for the baseline instruction set and
 * once for AVX2. Both do the same IEEE operations in the same order, and so give the same weights.
 */
#ifndef NOISEBENCH_NOISED_WEIGHTS_H
#define NOISEBENCH_NOISED_WEIGHTS_H

#include "simd.h"

/* The kinds of perturbation: a noise on each weight, forgotten edges, and forgotten vertices. */
enum { NB_NOISE, NB_EDGES, NB_VERTICES };

/* The random bits of a pair. A plain sum of keys would not do: around a 4-cycle with alternating
 * signs such sums cancel, and that is just what a 2-opt delta adds up. So the sum is mixed. The
 * multipliers are those of Wellons's hash lowbias32; only the high bits are relied on. */
static inline uint32_t nb_pair_bits(uint32_t one, uint32_t other) {
    uint32_t x = one + other;
    x = (x ^ x >> 16) * 0x7feb352du;
    return (x ^ x >> 15) * 0x846ca68bu;
}

#define NB_ROW_PARAMETERS(source, real)                                                            \
    int kind, const source *restrict weights, int32_t *restrict out, int size, uint32_t key,       \
        const uint32_t *restrict keys, real scale, real amplitude, uint32_t forget_below

/* Writes weights[k] * scale, perturbed, for the pairs of `key` with each of `keys`. The noise is
 * `amplitude` times the pair's bits, read as a signed number. An edge or a vertex is forgotten if
 * its bits are below `forget_below`. */
#define NB_ROW_LOOPS                                                                               \
    for (int k = 0; kind == NB_NOISE && k < size; k++)                                             \
        out[k] = (int32_t)(weights[k] * scale + (int32_t)nb_pair_bits(key, keys[k]) * amplitude);  \
    for (int k = 0; kind == NB_EDGES && k < size; k++)                                             \
        out[k] = (int32_t)(weights[k] * scale) & -(nb_pair_bits(key, keys[k]) >= forget_below);    \
    for (int k = 0; kind == NB_VERTICES && k < size; k++)                                          \
        out[k] = (int32_t)(weights[k] * scale) &                                                   \
                 -((key >= forget_below) & (keys[k] >= forget_below));

/* Defines name(avx2, ...) for weights of type `source`, with arithmetic in type `real`. */
#define NB_NOISED_ROW(name, source, real)                                                          \
    NB_AVX2 void name##_avx2(NB_ROW_PARAMETERS(source, real)) { NB_ROW_LOOPS }                     \
    static inline void name(int avx2, NB_ROW_PARAMETERS(source, real)) {                           \
        if (avx2) {                                                                                \
            name##_avx2(kind, weights, out, size, key, keys, scale, amplitude, forget_below);      \
        } else {                                                                                   \
            NB_ROW_LOOPS                                                                           \
        }                                                                                          \
    }

NB_NOISED_ROW(nb_noised_row_i32, int32_t, float)
NB_NOISED_ROW(nb_noised_row_f64, double, double)

#endif
