/* The inner loop of a reversal in a two-level tour (see two_level_tour.pxd). The compiler
 * vectorises it, once for the baseline instruction set and once for AVX2. */
#ifndef NOISEBENCH_TWO_LEVEL_TOUR_H
#define NOISEBENCH_TWO_LEVEL_TOUR_H

#include "simd.h"

/* How many keys nb_mirror_keys touches: whole vectors, so that it needs no loop for the rest. */
#define nb_padded_keys(count) (((count) + 7) & ~7)

#define NB_MIRROR_LOOP                                                                    \
    for (int k = 0; k < nb_padded_keys(count); k++)                                       \
        keys[k] = (unsigned)(keys[k] - low) <= (unsigned)(high - low)                     \
                      ? low + high - keys[k] : keys[k]

NB_AVX2 void nb_mirror_keys_avx2(int *keys, int count, int low, int high) { NB_MIRROR_LOOP; }

/* Replaces each key that lies in [low, high] by its mirror image in that range. */
static inline void nb_mirror_keys(int avx2, int *keys, int count, int low, int high) {
    if (avx2)
        nb_mirror_keys_avx2(keys, count, low, high);
    else
        NB_MIRROR_LOOP;
}

#endif
