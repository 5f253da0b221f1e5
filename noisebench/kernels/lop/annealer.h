/* The loops of lop/annealer.pyx, for each_simd.h. An order is an array of 16-bit labels. */
#ifndef NB_GROUP
#define NB_GROUP 32            /* the most items that move at once */
#define NB_ROW_BYTES 64        /* of a row of cells or of noises, which has a lane for each item */
#define NB_STRETCH 32          /* blocks that take their noises from consecutive rows */
#define NB_NOISE_ROWS 96       /* rows of noises; a stretch starts at any of the first 64 */
#define NB_INSERTED (1 << 15)  /* marks the label of an item that has just been inserted */
#define NB_ORDER_PAD 160       /* labels past the end of an order that these loops may touch */

/* A loop over the vectors that hold a 32-bit lane for each item of a group. */
#define NB_EACH_VECTOR(p) _Pragma("GCC unroll 8") for (int p = 0; p < NB_GROUP / NB_WIDTH; p++)

/* What the items of a group see as they go along an order. */
typedef struct {
    const char *cells;       /* a row for each label */
    const char *noises;      /* NB_NOISE_ROWS rows */
    const uint8_t *starts;   /* the row of noises at which each stretch of blocks starts */
    const uint16_t *order;   /* with at least a block of padding */
    int n, block;            /* how many items, and places in a block: a power of 2, from 4 */
} nb_scan;
#endif

/* Draws a place for each lane's item: the number of entries of the order that will precede it.
 *
 * `total` is the lane's gain at the current place, `peak` its highest in the current block, and
 * `best` the highest peak so far, plus that block's noise. The low bits of all three tell the place
 * within a block, and `where` tells the best block. */
#define NB_DRAW_PLACES(name, lane, lowest, higher)                                                 \
    NB_LOOP void NB_NAME(name)(const nb_scan *scan, int *places) {                                 \
        enum { LANES = 4 * NB_WIDTH / sizeof(lane) };                                              \
        typedef NB_VECTOR(lane, LANES) lanes;                                                      \
        const char *cells = scan->cells;                                                           \
        const uint16_t *label = scan->order, *last = label + scan->n;                              \
        const lane block = scan->block;                                                            \
        lanes total[NB_PARTS], best[NB_PARTS], where[NB_PARTS], here = {0};                        \
        NB_EACH_PART(p) total[p] = where[p] = here, best[p] = here + (lowest);                     \
        for (const uint8_t *start = scan->starts; label <= last; start++) {                        \
            const lanes *noise = (const lanes *)scan->noises + *start * NB_PARTS;                  \
            for (int left = NB_STRETCH; left && label <= last; left--, noise += NB_PARTS) {        \
                const uint16_t *end = label + block;                                               \
                lanes peak[NB_PARTS];                                                              \
                NB_EACH_PART(p) peak[p] = total[p];                                                \
                do {                                                                               \
                    _Pragma("GCC unroll 4") for (int k = 0; k < 4; k++) {                          \
                        const lanes *row = (const lanes *)cells + label[k] * (size_t)NB_PARTS;     \
                        NB_EACH_PART(p) peak[p] = higher(peak[p], total[p]), total[p] += row[p];   \
                    }                                                                              \
                } while ((label += 4) < end);                                                      \
                NB_EACH_PART(p) {                                                                  \
                    lanes score = peak[p] + noise[p];                                              \
                    where[p] = higher(where[p], here & (score > best[p]));                         \
                    best[p] = higher(best[p], score);                                              \
                    total[p] -= block;                                                             \
                }                                                                                  \
                here += block;                                                                     \
            }                                                                                      \
        }                                                                                          \
        lane drawn[NB_PARTS * LANES];                                                              \
        NB_EACH_PART(p) ((lanes *)drawn)[p] = where[p] | (best[p] & (lane)(block - 1));            \
        const int n = scan->n;                                                                     \
        NB_VECTOR_LOOP                                                                             \
        for (int k = 0; k < NB_PARTS * LANES; k++) places[k] = drawn[k] < n ? drawn[k] : n;        \
    }

NB_DRAW_PLACES(nb_draw_places_16, int16_t, INT16_MIN, nb_higher_16)
NB_DRAW_PLACES(nb_draw_places_32, int32_t, INT32_MIN, nb_higher)

/* Copies `count` labels, rounded up to whole steps: a copy of a fixed length needs no branch. */
NB_LOOP void NB_NAME(nb_copy_labels)(uint16_t *to, const uint16_t *from, int count, int step) {
    typedef NB_VECTOR(uint16_t, NB_WIDTH == 4 ? 8 : 16) labels;
    int done = 0;
    do {
        _Pragma("GCC unroll 8") for (size_t k = 0; k < 2 * step / sizeof(labels); k++)
            ((labels *)(to + done))[k] = ((const labels *)(from + done))[k];
    } while ((done += step) < count);
}

/* Moves the `count` items with the labels from `first` on to their places. Those that chose the
 * same place are ordered by `tie_break`, which is below NB_GROUP.
 *
 * It copies the order to `doubled` with the items inserted, and copies that back without their old
 * entries. What follows the order is then undefined. */
NB_LOOP __attribute__((always_inline)) void NB_NAME(nb_move_in_steps)(
    uint16_t *order, uint16_t *doubled, int n, int first, int count, const int *places,
    int tie_break, int step) {
    int keys[NB_GROUP], ranks[NB_GROUP], by_rank[NB_GROUP];
    nb_ints key[NB_GROUP / NB_WIDTH], rank[NB_GROUP / NB_WIDTH];
    NB_EACH_VECTOR(p) {
        rank[p] = (nb_ints){0};
        key[p] = ((const nb_ints *)places)[p] * NB_GROUP;
        ((nb_ints *)keys)[p] = key[p] += (nb_lane_numbers + p * NB_WIDTH) ^ tie_break;
    }
    for (int k = 0; k < count; k++)
        NB_EACH_VECTOR(p) rank[p] -= key[p] > keys[k];
    NB_EACH_VECTOR(p) ((nb_ints *)ranks)[p] = rank[p];
    for (int k = 0; k < count; k++) by_rank[ranks[k]] = k;

    int done = 0, gone = 0;
    for (int k = 0; k < count; k++) {
        int at = places[by_rank[k]];
        NB_NAME(nb_copy_labels)(doubled + done + k, order + done, at - done, step);
        doubled[at + k] = NB_INSERTED + first + by_rank[k];
        done = at;
    }
    NB_NAME(nb_copy_labels)(doubled + done + count, order + done, n - done, step);

    done = 0;
    for (int start = 0; gone < count; start += 64) {
        uint64_t members = 0;
        for (int k = 0; k < 64; k += NB_WIDTH) {
            nb_ints labels = nb_widened((const int16_t *)doubled + start + k);
            members |= (uint64_t)nb_lane_bits((nb_bits)(labels - first) < (unsigned)count) << k;
        }
        for (; members && gone < count; members &= members - 1, gone++) {
            int at = start + nb_lowest_bit(members);
            NB_NAME(nb_copy_labels)(order + done - gone, doubled + done, at - done, step);
            done = at + 1;
        }
    }
    NB_NAME(nb_copy_labels)(order + done - count, doubled + done, n + count - done, step);
    for (int at = 0; at < n; at += 2 * NB_WIDTH) *(nb_ints *)(order + at) &= 0x7fff7fff;
}

/* The same, with the shortest step that most gaps between the moving items fit in. */
NB_LOOP void NB_NAME(nb_move_group)(uint16_t *order, uint16_t *doubled, int n, int first, int count,
                                    const int *places, int tie_break) {
    if (n <= 16 * count)
        NB_NAME(nb_move_in_steps)(order, doubled, n, first, count, places, tie_break, 32);
    else
        NB_NAME(nb_move_in_steps)(order, doubled, n, first, count, places, tie_break, 64);
}

/* The number is the width of a lane in bits. */
#define nb_draw_places_16(...) NB_WIDEST(nb_draw_places_16, __VA_ARGS__)
#define nb_draw_places_32(...) NB_WIDEST(nb_draw_places_32, __VA_ARGS__)
#define nb_move_group(...) NB_WIDEST(nb_move_group, __VA_ARGS__)
