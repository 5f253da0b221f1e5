/* The vector loop of the scan in neighbour_list_scan.pxi, for points in the plane. */
#ifndef NOISEBENCH_NEIGHBOUR_LIST_SCAN_H
#define NOISEBENCH_NEIGHBOUR_LIST_SCAN_H

#include "avx2.h"
#include "tsp/two_level_tour.h"

#ifdef NB_X86
/* As `side_of` in two_level_tour.pxd. */
NB_AVX2 size_t nb_side_of(const nb_two_level_tour *tour, size_t city, unsigned backwards) {
    unsigned slot = tour->slots[city];
    return ((slot ^ tour->anchors[tour->segment_of[slot >> 1]]) + backwards) & 1;
}

/* Two doubles, in both halves of a vector. */
NB_AVX2 __m256d nb_twice(const double *pair) { return _mm256_loadu2_m128d(pair, pair); }

/* Marks the moves that may have a delta below `limit`, among those that join a to `count` cities c,
 * at most 64, which are at the given `lengths` from it. It reads whole vectors of four.
 *
 * A move replaces ab and cd by ac and bd. It is marked if a and c are not adjacent, and the
 * Euclidean length of bd is at most `stretch` times what is left of the limit for that edge.
 * `squares` gets the square of that length, and `cuts` gets ab + cd. */
NB_AVX2 uint64_t nb_mark_listed(
    const nb_two_level_tour *tour, const double *points, unsigned a, const int *neighbours,
    const double *lengths, size_t count, double limit, double stretch, double *restrict squares,
    double *restrict cuts
) {
    const nb_tour_node *nodes = tour->nodes, *node = nodes + a;
    /* Each of b_x, b_y and ab has the values for both links of a, and a lane picks one. */
    __m256d at_0 = nb_twice(points + 2 * (size_t)node->link[0]);
    __m256d at_1 = nb_twice(points + 2 * (size_t)node->link[1]);
    __m256d b_x = _mm256_unpacklo_pd(at_0, at_1), b_y = _mm256_unpackhi_pd(at_0, at_1);
    __m256d ab = nb_twice(node->length);
    __m256i forwards = _mm256_set1_epi64x(-nb_side_of(tour, a, 0));
    uint64_t marks = 0;
    size_t k = 0;
    do {
        __builtin_prefetch(lengths + k + 96); /* later rows follow in the table */
        __m128d at_d[4];
        double cd[4];
        for (int lane = 0; lane < 4; lane++) {
            unsigned c = neighbours[k + lane];
            size_t side = nb_side_of(tour, c, c < a);
            at_d[lane] = _mm_loadu_pd(points + 2 * (size_t)(unsigned)nodes[c].link[side]);
            cd[lane] = nodes[c].length[side];
        }
        __m256d even = _mm256_setr_m128d(at_d[0], at_d[2]);
        __m256d odd = _mm256_setr_m128d(at_d[1], at_d[3]);
        __m256i c = _mm256_cvtepu32_epi64(_mm_loadu_si128((const __m128i *)(neighbours + k)));
        __m256i side = _mm256_cmpgt_epi32(_mm256_set1_epi32(a), c) ^ forwards;
        __m256d x = _mm256_permutevar_pd(b_x, side) - _mm256_unpacklo_pd(even, odd);
        __m256d y = _mm256_permutevar_pd(b_y, side) - _mm256_unpackhi_pd(even, odd);
        __m256d square = x * x + y * y;
        __m256d cut = _mm256_permutevar_pd(ab, side) + _mm256_setr_pd(cd[0], cd[1], cd[2], cd[3]);
        _mm256_storeu_pd(squares + k, square);
        _mm256_storeu_pd(cuts + k, cut);
        __m256d room = ((limit - _mm256_loadu_pd(lengths + k)) + cut) * stretch;
        __m256d fits = _mm256_cmp_pd(square, room * room, _CMP_LE_OQ);
        /* Only the sign bits count, so a negative room fails too. */
        __m256i fails = (c == node->link[0]) | (c == node->link[1]) | (__m256i)room;
        marks |= (uint64_t)_mm256_movemask_pd(_mm256_andnot_pd((__m256d)fails, fits)) << k;
        k += 4;
    } while (k < count);
    return _bzhi_u64(marks, count);
}
#else
#define nb_mark_listed(...) 0
#endif

#endif
