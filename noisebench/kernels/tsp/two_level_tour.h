/* The parts of a two-level tour that vector code needs. two_level_tour.pxd describes them. */
#ifndef NOISEBENCH_TWO_LEVEL_TOUR_H
#define NOISEBENCH_TWO_LEVEL_TOUR_H

#include "simd.h"

typedef struct {
    int link[2];
    double length[2];
    int changed;
} nb_tour_node;

typedef struct {
    nb_tour_node *nodes;
    int *slots;
    uint16_t *segment_of;
    int *anchors, *begins, *ends;
    int n, first, segments, most_segments;
} nb_two_level_tour;

/* How many keys a mirroring touches: whole vectors, so that it needs no loop for the rest. */
#define nb_padded_keys(count) (((count) + 7) & ~7)

/* Replaces each key that lies in [low, high] by its mirror image in that range. The compiler
 * vectorises the loop, for the baseline instruction set and for AVX2. AVX-512 would be slower: it
 * lowers the clock rate of some processors, for the rest of the search too. */
static inline void nb_mirror_keys(int *keys, int count, int low, int high) {
    for (int k = 0; k < nb_padded_keys(count); k++)
        keys[k] = (unsigned)(keys[k] - low) <= (unsigned)(high - low) ? low + high - keys[k]
                                                                      : keys[k];
}

NB_FLAT void nb_mirror_keys_avx2(int *keys, int count, int low, int high) {
    nb_mirror_keys(keys, count, low, high);
}

#endif
