/* Noised weights without a table of noises: a pair's random bits are a hash of two keys.
 *
 * Rows are plain loops that the compiler vectorises, built twice. Both builds do the same IEEE
 * operations in the same order, and so give the same weights.
 */
#ifndef NOISEBENCH_VEIL_H
#define NOISEBENCH_VEIL_H

#include "simd.h"

enum { NB_NOISE, NB_EDGES, NB_VERTICES };

/* The sums of keys around a 4-cycle cancel, which is just what a 2-opt delta adds up. Mixing breaks
 * that. The multipliers are those of Wellons's lowbias32; only the high bits are relied on. */
static inline uint32_t nb_pair_bits(uint32_t one, uint32_t other) {
    uint32_t x = one + other;
    x = (x ^ x >> 16) * 0x7feb352du;
    return (x ^ x >> 15) * 0x846ca68bu;
}

#if defined(__x86_64__) && defined(__GNUC__)
#define NB_VEIL_VECTOR NB_AVX2
#else
#define NB_VEIL_VECTOR static inline
#endif

#define NB_VEIL_PARAMETERS(source, real)                                                           \
    int kind, const source *restrict weights, int32_t *restrict out, int size, uint32_t key,       \
        const uint32_t *restrict keys, real scale, real amplitude, uint32_t bar

/* Writes weights[k] * scale, perturbed, for the pairs of `key` with each of `keys`. Noise is
 * `amplitude` times the pair's signed bits; a datum is forgotten if its bits are below `bar`. */
#define NB_VEIL_LOOPS                                                                              \
    for (int k = 0; kind == NB_NOISE && k < size; k++)                                             \
        out[k] = (int32_t)(weights[k] * scale + (int32_t)nb_pair_bits(key, keys[k]) * amplitude);  \
    for (int k = 0; kind == NB_EDGES && k < size; k++)                                             \
        out[k] = (int32_t)(weights[k] * scale) & -(nb_pair_bits(key, keys[k]) >= bar);             \
    for (int k = 0; kind == NB_VERTICES && k < size; k++)                                          \
        out[k] = (int32_t)(weights[k] * scale) & -((key >= bar) & (keys[k] >= bar));

#define NB_VEIL_ROW(name, source, real)                                                            \
    NB_VEIL_VECTOR void name##_avx2(NB_VEIL_PARAMETERS(source, real)) { NB_VEIL_LOOPS }            \
    static inline void name(int avx2, NB_VEIL_PARAMETERS(source, real)) {                          \
        if (avx2) {                                                                                \
            name##_avx2(kind, weights, out, size, key, keys, scale, amplitude, bar);               \
        } else {                                                                                   \
            NB_VEIL_LOOPS                                                                          \
        }                                                                                          \
    }

NB_VEIL_ROW(nb_veil_i32, int32_t, float)
NB_VEIL_ROW(nb_veil_f64, double, double)

#endif
