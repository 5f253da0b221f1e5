/* Mirrors the keys that lie in [low, high] (see two_level_tour.pxd). The compiler vectorises the one loop,
   once for the baseline instruction set and once for AVX2. */
#ifndef NB_REFLECT_H
#define NB_REFLECT_H

#define NB_REFLECT_LOOP \
    for (int k = 0; k < ((count + 7) & ~7); k++) \
        keys[k] = (unsigned)(keys[k] - low) <= (unsigned)(high - low) ? low + high - keys[k] : keys[k]

#if defined(__x86_64__) && defined(__GNUC__)
__attribute__((target("avx2")))
#endif
static void nb_reflect_wide(int *keys, int count, int low, int high) { NB_REFLECT_LOOP; }

/* It runs over by up to 7 keys, into an arena's padding. */
static inline void nb_reflect(int vector, int *keys, int count, int low, int high) {
    if (vector)
        nb_reflect_wide(keys, count, low, high);
    else
        NB_REFLECT_LOOP;
}

#endif
