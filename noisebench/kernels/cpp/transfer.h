/* The loops of cpp/transfer.pyx, for each_simd.h. `entry` is the type of the table of cluster
 * weights, and `delta` one that holds the difference of two entries. */
#ifndef NB_BLOCK
#define NB_BLOCK 16

/* A block of 16 vertices, whose choices are made at once. */
typedef struct {
    const void *table; /* the block's part of the table */
    size_t stride;
    int clusters;
    const int *own, *size; /* each vertex's cluster; each cluster's size */
    int first;             /* the vertices before this one are ignored */
    int best[NB_BLOCK];    /* the result: each vertex's best option, or -1 if none passes */
} nb_block;
#endif

/* Subtracts a vertex's row of weights from the row of the cluster that it leaves, and adds it to
 * that of the cluster that it joins. */
#define NB_TRANSFER_ROW(name, weight, entry)                                                       \
    NB_LOOP void NB_NAME(name)(const void *weights, entry *restrict from, entry *restrict to,      \
                               size_t size) {                                                      \
        const weight *restrict row = weights;                                                      \
        for (size_t k = 0; k < size; k++) from[k] -= row[k], to[k] += row[k];                      \
    }

/* A vector of the table's entries, widened to the type of a delta. */
#define NB_CELLS(p) (sizeof *(p) == 2 ? (sums)nb_widened((const int16_t *)(p)) : *(const sums *)(p))

/* The body of a choice, with one vertex in each lane. It returns the first vertex that has an
 * option whose score is below `limit`, or 16. SCORES is an expression of the type `scores`, in the
 * `deltas` of the option `c` for the vertices from `at` on. `mask` is an integer as wide as a
 * delta. */
#define NB_CHOOSE(entry, delta, score, mask, limit, SCORES)                                        \
    enum { LANES = 4 * NB_WIDTH / sizeof(delta) };                                                 \
    typedef NB_VECTOR(delta, LANES) sums;                                                          \
    typedef NB_VECTOR(score, LANES) scores;                                                        \
    typedef NB_VECTOR(mask, LANES) masks;                                                          \
    typedef NB_VECTOR(int32_t, LANES) ints;                                                        \
    const size_t stride = block->stride;                                                           \
    for (int at = block->first & -LANES; at < NB_BLOCK; at += LANES) {                             \
        const entry *table = (const entry *)block->table + at;                                     \
        masks own = NB_CONVERT(*(const ints *)(block->own + at), masks), cluster = {0};            \
        sums inside = {0};                                                                         \
        for (int c = 0; c < block->clusters; c++, cluster += 1) {                                  \
            sums cells = NB_CELLS(table + c * stride);                                             \
            inside = NB_SELECT(own == cluster, cells, inside);                                     \
        }                                                                                          \
        scores lowest = (scores){0} + (limit);                                                     \
        masks best = ~(cluster = (masks){0});                                                      \
        for (int c = 0; c < block->clusters; c++, cluster += 1) {                                  \
            sums cells = NB_CELLS(table + c * stride);                                             \
            sums deltas = inside - (sums)((masks)cells & (own != cluster));                        \
            scores scored = SCORES;                                                                \
            /* A vertex that is alone cannot go to a new cluster. */                               \
            masks better = (scored < lowest) & (own != (block->size[c] == 1 ? c : -1));            \
            best = NB_SELECT(better, cluster, best);                                               \
            lowest = NB_SELECT(better, scored, lowest);                                            \
        }                                                                                          \
        nb_ints movable = {0};                                                                     \
        *(ints *)&movable = ~(*(ints *)(block->best + at) = NB_CONVERT(best, ints));               \
        unsigned lanes = nb_lane_bits(movable < 0) << at >> block->first;                          \
        if (lanes) return block->first + nb_lowest_bit(lanes);                                     \
    }                                                                                              \
    return NB_BLOCK;

/* The choice among the deltas that are below `limit` once `offset` is taken off. */
#define NB_FIRST_BELOW(name, entry, delta, mask)                                                   \
    NB_LOOP int NB_NAME(name)(nb_block *block, delta offset, delta limit) {                        \
        NB_CHOOSE(entry, delta, delta, mask, limit, deltas - offset)                               \
    }

/* The choice among noised deltas. `noises` has a row for each option, and `per_rate` turns a delta
 * into rates. */
#define NB_FIRST_PASSING(name, entry, delta, real, mask)                                           \
    NB_LOOP int NB_NAME(name)(nb_block *block, const float *noises, real per_rate) {               \
        typedef NB_VECTOR(float, 4 * NB_WIDTH / sizeof(delta)) floats;                             \
        NB_CHOOSE(entry, delta, real, mask, 0,                                                     \
                  NB_CONVERT(deltas, scores) * per_rate +                                          \
                      NB_CONVERT(*(const floats *)(noises + c * NB_BLOCK + at), scores))           \
    }

NB_TRANSFER_ROW(nb_transfer_row_8_16, int8_t, int16_t)
NB_TRANSFER_ROW(nb_transfer_row_16_16, int16_t, int16_t)
NB_TRANSFER_ROW(nb_transfer_row_8_32, int8_t, int32_t)
NB_TRANSFER_ROW(nb_transfer_row_16_32, int16_t, int32_t)
NB_TRANSFER_ROW(nb_transfer_row_i32, int32_t, int32_t)
NB_TRANSFER_ROW(nb_transfer_row_i64, int64_t, int64_t)
NB_TRANSFER_ROW(nb_transfer_row_f64, double, double)
NB_FIRST_BELOW(nb_first_below_i16, int16_t, int32_t, int32_t)
NB_FIRST_BELOW(nb_first_below_i32, int32_t, int32_t, int32_t)
NB_FIRST_BELOW(nb_first_below_i64, int64_t, int64_t, int64_t)
NB_FIRST_BELOW(nb_first_below_f64, double, double, int64_t)
NB_FIRST_PASSING(nb_first_passing_i16, int16_t, int32_t, float, int32_t)
NB_FIRST_PASSING(nb_first_passing_i32, int32_t, int32_t, float, int32_t)
NB_FIRST_PASSING(nb_first_passing_i64, int64_t, int64_t, double, int64_t)
NB_FIRST_PASSING(nb_first_passing_f64, double, double, double, int64_t)

#define nb_transfer_row_8_16(...) NB_WIDEST(nb_transfer_row_8_16, __VA_ARGS__)
#define nb_transfer_row_16_16(...) NB_WIDEST(nb_transfer_row_16_16, __VA_ARGS__)
#define nb_transfer_row_8_32(...) NB_WIDEST(nb_transfer_row_8_32, __VA_ARGS__)
#define nb_transfer_row_16_32(...) NB_WIDEST(nb_transfer_row_16_32, __VA_ARGS__)
#define nb_transfer_row_i32(...) NB_WIDEST(nb_transfer_row_i32, __VA_ARGS__)
#define nb_transfer_row_i64(...) NB_WIDEST(nb_transfer_row_i64, __VA_ARGS__)
#define nb_transfer_row_f64(...) NB_WIDEST(nb_transfer_row_f64, __VA_ARGS__)
#define nb_first_below_i16(...) NB_WIDEST(nb_first_below_i16, __VA_ARGS__)
#define nb_first_below_i32(...) NB_WIDEST(nb_first_below_i32, __VA_ARGS__)
#define nb_first_below_i64(...) NB_WIDEST(nb_first_below_i64, __VA_ARGS__)
#define nb_first_below_f64(...) NB_WIDEST(nb_first_below_f64, __VA_ARGS__)
#define nb_first_passing_i16(...) NB_WIDEST(nb_first_passing_i16, __VA_ARGS__)
#define nb_first_passing_i32(...) NB_WIDEST(nb_first_passing_i32, __VA_ARGS__)
#define nb_first_passing_i64(...) NB_WIDEST(nb_first_passing_i64, __VA_ARGS__)
#define nb_first_passing_f64(...) NB_WIDEST(nb_first_passing_f64, __VA_ARGS__)
