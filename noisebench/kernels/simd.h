/* What all vector (SIMD) code shares: the choice of instruction set, and operations on bit masks.
 *
 * A function marked NB_AVX2 has a portable twin, in the same header or in the kernel that calls it,
 * and gives exactly that twin's results. Call it only if nb_has_avx2(). The same holds for
 * NB_AVX512 and nb_has_avx512(). The intrinsics themselves come with avx2.h.
 */
#ifndef NOISEBENCH_SIMD_H
#define NOISEBENCH_SIMD_H

#include <stddef.h>
#include <stdint.h>

#if defined(__x86_64__) && defined(__GNUC__)
#define NB_X86
#define NB_AVX2 static inline __attribute__((target("avx2,bmi,bmi2,popcnt"), unused))
/* A function compiled for AVX2 with all that it calls inlined, be that portable or not. */
#define NB_FLAT NB_AVX2 __attribute__((flatten))
#define nb_has_avx2() (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2"))
/* The parts of AVX-512 that every processor with it has had since Skylake. */
#define NB_AVX512 \
    static inline __attribute__((target("avx512bw,avx512dq,avx512vl,bmi,bmi2,popcnt"), unused))
#define nb_has_avx512()                                                          \
    (nb_has_avx2() && __builtin_cpu_supports("avx512bw") &&                      \
     __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl"))
/* Calls name_avx2 or name_portable. */
#define NB_EITHER(name, avx2, ...) \
    ((avx2) ? name##_avx2(__VA_ARGS__) : name##_portable(__VA_ARGS__))
/* Calls name_avx512, name_avx2 or name_portable, for a `Simd` of cpu.pxd. */
#define NB_WIDEST(name, simd, ...) \
    ((simd) == 2 ? name##_avx512(__VA_ARGS__) : NB_EITHER(name, simd, __VA_ARGS__))
#else
#define NB_AVX2 static inline
#define NB_FLAT static inline
#define NB_AVX512 static inline
#define nb_has_avx2() 0
#define nb_has_avx512() 0
#define NB_EITHER(name, avx2, ...) name##_portable(__VA_ARGS__)
#define NB_WIDEST(name, simd, ...) name##_portable(__VA_ARGS__)
#endif

/* The index of the lowest set bit of a mask that is not zero. */
#define nb_lowest_bit __builtin_ctzll

/* Packs 64 bytes, each 0 or 1, into a bit mask. The multiplication carries each of eight bytes to
 * its own bit of the top byte. */
static inline uint64_t nb_flag_mask(const uint8_t *flags) {
    uint64_t mask = 0;
    for (int k = 0; k < 8; k++) {
        uint64_t eight = 0;
        for (int b = 0; b < 8; b++) eight |= (uint64_t)flags[8 * k + b] << 8 * b;
        mask |= (eight * 0x0102040810204080u >> 56) << 8 * k;
    }
    return mask;
}

#endif
