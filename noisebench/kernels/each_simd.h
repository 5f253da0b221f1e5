/* Compiles the header that NB_LOOPS names once for each instruction set.
 *
 * That header is written with the vector types of vectors.h, or as loops that any compiler
 * vectorises. It defines each function as `NB_LOOP type NB_NAME(name)(...)`. Then
 * NB_WIDEST(name, simd, ...) calls the version for a `Simd` of cpu.pxd. The versions differ only in
 * how many lanes they handle at once, so they give the same results.
 */
#include <string.h>

#include "simd.h"

#define NB_WIDTH 4
#define NB_NAME(name) name##_portable
#define NB_LOOP static inline __attribute__((unused))
#include "vectors.h"
#include NB_LOOPS
#undef NB_WIDTH
#undef NB_NAME
#undef NB_LOOP

#ifdef NB_X86
#define NB_WIDTH 8
#define NB_NAME(name) name##_avx2
#define NB_LOOP NB_AVX2
#include "vectors.h"
#include NB_LOOPS
#undef NB_WIDTH
#undef NB_NAME
#undef NB_LOOP

#define NB_WIDTH 16
#define NB_NAME(name) name##_avx512
#define NB_LOOP NB_AVX512
#include "vectors.h"
#include NB_LOOPS
#undef NB_WIDTH
#undef NB_NAME
#undef NB_LOOP
#endif
#undef NB_LOOPS
