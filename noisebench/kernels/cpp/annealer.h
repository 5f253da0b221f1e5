/* The inner loops of cpp/annealer.pyx, for each_simd.h. */
#ifndef NB_BLOCK
#define NB_BLOCK 64 /* vertices that are screened at once; every row is a whole number of blocks */

#define NB_AS_STORED(vector, p) (*(const vector *)(p))
#define NB_UP_TO(count, p) _Pragma("GCC unroll 8") for (int p = 0; p < (count); p++)
#endif

/* Reads 8-bit integers as a vector of 16-bit ones. GCC does not see that it is one instruction. */
#undef NB_FROM_BYTES
#if NB_WIDTH > 4
#define NB_FROM_BYTES(vector, p)                                                                \
    ({                                                                                          \
        vector v_;                                                                              \
        __asm__("vpmovsxbw %1, %0" : "=v"(v_) : "m"(*(const NB_VECTOR(int8_t, LANES) *)(p)));   \
        v_;                                                                                     \
    })
#else
#define NB_FROM_BYTES(vector, p) NB_CONVERT(*(const NB_VECTOR(int8_t, LANES) *)(p), vector)
#endif

/* Subtracts a vertex's row of weights from the row of the cluster that it leaves, and adds it to
 * that of the cluster that it joins. `load` reads a vector of weights as sums. */
#define NB_TRANSFER_ROW(name, cell, sum, load)                                                  \
    NB_LOOP void NB_NAME(name)(const cell *row, sum *from, sum *to, size_t size) {              \
        enum { LANES = 4 * NB_WIDTH / sizeof(sum) };                                            \
        typedef NB_VECTOR(sum, LANES) sums;                                                     \
        for (const cell *end = row + size; row < end;) NB_UP_TO(NB_BLOCK / LANES, p) {          \
                sums weights = load(sums, row);                                                 \
                *(sums *)from -= weights;                                                       \
                *(sums *)to += weights;                                                         \
                row += LANES, from += LANES, to += LANES;                                       \
            }                                                                                   \
    }

NB_TRANSFER_ROW(nb_transfer_row_8, int8_t, int16_t, NB_FROM_BYTES)
NB_TRANSFER_ROW(nb_transfer_row_16, int16_t, int16_t, NB_AS_STORED)
NB_TRANSFER_ROW(nb_transfer_row_32, int32_t, int32_t, NB_AS_STORED)

/* Finds the best other cluster of each vertex of a block, and leaves it in `target`. Returns a mask
 * of the movable vertices: those that lose less than their `limit` by going there. That is set to
 * their noise less their `hold`, which is then halved.
 *
 * `table` is the block's part of the table of cluster weights, and `own` has each vertex's cluster.
 * That number in `target` stands for a new cluster, whose weight is 0. Among equally good clusters
 * the first wins, counting round from cluster `c`. */
#define NB_MOVABLE(name, sum, largest, higher)                                                  \
    NB_LOOP uint64_t NB_NAME(name)(const sum *table, size_t stride, int clusters, int c,        \
                                   const sum *own, const sum *noise, sum *hold, sum *limit,     \
                                   sum *target) {                                               \
        enum { LANES = 4 * NB_WIDTH / sizeof(sum), VECTORS = 2 };                               \
        typedef NB_VECTOR(sum, LANES) sums;                                                     \
        sum passes[NB_BLOCK];                                                                   \
        for (int first = 0; first < NB_BLOCK / LANES; first += VECTORS) {                       \
            const sums zero = {0}, *mine = (const sums *)own + first;                           \
            sums at_own[VECTORS], other[VECTORS], goal[VECTORS];                                \
            NB_UP_TO(VECTORS, p) at_own[p] = other[p] = zero, goal[p] = mine[p];                \
            for (int left = clusters; left; left--, c = c + 1 < clusters ? c + 1 : 0) {         \
                const sums number = zero + (sum)c;                                              \
                NB_UP_TO(VECTORS, p) {                                                          \
                    sums cells = ((const sums *)(table + c * stride))[first + p];               \
                    sums inside = cells & (mine[p] == number);                                  \
                    cells ^= inside, at_own[p] |= inside;                                       \
                    goal[p] = NB_SELECT(cells > other[p], number, goal[p]);                     \
                    other[p] = higher(other[p], cells);                                         \
                }                                                                               \
            }                                                                                   \
            NB_UP_TO(VECTORS, p) {                                                              \
                sums held = ((sums *)hold)[first + p];                                          \
                sums most = ((const sums *)noise)[first + p] - held;                            \
                ((sums *)hold)[first + p] = held >> 1;                                          \
                ((sums *)limit)[first + p] = most;                                              \
                ((sums *)target)[first + p] = goal[p];                                          \
                /* A loss below -largest would overflow, and passes just as that does. */       \
                sums loss = higher(at_own[p], other[p] - (largest)) - other[p];                 \
                ((sums *)passes)[first + p] = loss < most;                                      \
            }                                                                                   \
        }                                                                                       \
        uint64_t mask = 0;                                                                      \
        for (int k = 0; k < NB_BLOCK; k += NB_WIDTH) {                                          \
            nb_ints flags =                                                                     \
                sizeof(sum) == 2 ? nb_widened(passes + k) : NB_AS_STORED(nb_ints, passes + k);  \
            mask |= (uint64_t)nb_lane_bits(flags) << k;                                         \
        }                                                                                       \
        return mask;                                                                            \
    }

NB_MOVABLE(nb_movable_16, int16_t, INT16_MAX, nb_higher_16)
NB_MOVABLE(nb_movable_32, int32_t, INT32_MAX, nb_higher)

/* The number is the width in bits of a weight, and for nb_movable that of the table. */
#define nb_transfer_row_8(...) NB_WIDEST(nb_transfer_row_8, __VA_ARGS__)
#define nb_transfer_row_16(...) NB_WIDEST(nb_transfer_row_16, __VA_ARGS__)
#define nb_transfer_row_32(...) NB_WIDEST(nb_transfer_row_32, __VA_ARGS__)
#define nb_movable_16(...) NB_WIDEST(nb_movable_16, __VA_ARGS__)
#define nb_movable_32(...) NB_WIDEST(nb_movable_32, __VA_ARGS__)
