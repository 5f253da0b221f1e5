/* The AVX2 intrinsics, and short names for the commonest. Empty on other processors.
 *
 * The compiler takes longer to read immintrin.h than to compile a small kernel, so only headers
 * that use intrinsics include this one.
 */
#ifndef NOISEBENCH_AVX2_H
#define NOISEBENCH_AVX2_H

#include "simd.h"

#ifdef NB_X86
#include <immintrin.h>

#define NB_LOAD(p) _mm256_loadu_si256((const __m256i *)(p))
#define NB_STORE(p, v) _mm256_storeu_si256((__m256i *)(p), v)

/* One bit for each result of a comparison of eight 32-bit lanes. */
#define NB_MASK(v) (uint64_t) _mm256_movemask_ps(_mm256_castsi256_ps(v))

/* One bit for each result of two comparisons of sixteen 16-bit lanes. */
NB_AVX2 uint64_t nb_mask_16(__m256i low, __m256i high) {
    return (uint32_t)_mm256_movemask_epi8(
        _mm256_permute4x64_epi64(_mm256_packs_epi16(low, high), 0xd8));
}
#endif

#endif
