/* The loops of lop/shift.pyx, for each_simd.h. */

#define NB_CHUNK 8 /* places */

/* Computes the prefix sums of a group of 16 items, for the chunks from `first` to `last`. `cells`
 * has a row of their margins for each item. `sums` has a row for each place from 0 to n, and must
 * be right for the first place of the first chunk. `lows` gets a row of minima for each chunk. */
NB_LOOP void NB_NAME(nb_sum_chunks)(const int32_t *cells, const int *order, int first, int last,
                                    int n, int32_t *sums, int32_t *lows) {
    nb_ints *sum = (nb_ints *)sums + (size_t)first * NB_CHUNK * NB_PARTS;
    nb_ints total[NB_PARTS], low[NB_PARTS];
    for (int k = 0; k < NB_PARTS; k++) total[k] = sum[k];
#define NB_ADD_PLACES(count)                                                                       \
    for (int at = 0; at < (count); at++, sum += NB_PARTS)                                          \
        for (int k = 0; k < NB_PARTS; k++) {                                                       \
            low[k] = nb_lower(low[k], total[k]);                                                   \
            total[k] += ((const nb_ints *)cells)[(size_t)items[at] * NB_PARTS + k];                \
            sum[NB_PARTS + k] = total[k];                                                          \
        }
    for (size_t chunk = first; chunk <= (size_t)last; chunk++) {
        const int *items = order + chunk * NB_CHUNK;
        for (int k = 0; k < NB_PARTS; k++) low[k] = total[k];
        if (chunk < (size_t)n / NB_CHUNK) {
            NB_ADD_PLACES(NB_CHUNK)
        } else {
            NB_ADD_PLACES(n % NB_CHUNK)
            for (int k = 0; k < NB_PARTS; k++) low[k] = nb_lower(low[k], total[k]);
        }
        for (int k = 0; k < NB_PARTS; k++) ((nb_ints *)lows)[chunk * NB_PARTS + k] = low[k];
    }
}

/* The sum of row[v] over the items v whose places are from `first` to before `last`. Going through
 * all n items needs no gather, and is faster than to visit a third of them. n is at least 16. */
NB_LOOP int32_t NB_NAME(nb_sum_between)(const int32_t *row, const int *place, size_t n, int first,
                                        int last) {
    /* Adding 2^31 - last makes one signed comparison do for both ends. */
    const uint32_t shift = 0x80000000u - last;
    const int32_t before = (int32_t)(first + shift) - 1;
#define NB_BETWEEN(v) \
    (*(const nb_ints *)(row + (v)) & ((nb_ints)(*(const nb_bits *)(place + (v)) + shift) > before))
    size_t whole = n & -NB_WIDTH;
    nb_ints sums = NB_BETWEEN(n - NB_WIDTH) & (nb_lane_numbers >= (int)(whole + NB_WIDTH - n));
#pragma GCC unroll 4
    for (size_t v = 0; v < whole; v += NB_WIDTH) sums += NB_BETWEEN(v);
    int32_t lanes[NB_WIDTH], total = 0;
    memcpy(lanes, &sums, sizeof sums);
    NB_VECTOR_LOOP for (int k = 0; k < NB_WIDTH; k++) total += lanes[k];
    return total;
}

/* Adds one row to the sums, and subtracts another. The rows have at least a vector's entries. The
 * last vector overlaps the one before it, and is therefore computed first. */
#define NB_EXCHANGE_ROWS(name, sum)                                                                \
    NB_LOOP void NB_NAME(name)(sum *sums, const sum *plus, const sum *minus, size_t size) {        \
        enum { LANES = 4 * NB_WIDTH / sizeof(sum) };                                               \
        typedef NB_VECTOR(sum, LANES) row;                                                         \
        size_t last = size - LANES;                                                                \
        row end = *(row *)(sums + last) + *(row *)(plus + last) - *(row *)(minus + last);          \
        _Pragma("GCC unroll 4") for (size_t k = 0; k < last; k += LANES)                           \
            *(row *)(sums + k) = *(row *)(sums + k) + *(row *)(plus + k) - *(row *)(minus + k);    \
        *(row *)(sums + last) = end;                                                               \
    }

NB_EXCHANGE_ROWS(nb_exchange_rows_i32, int32_t)
NB_EXCHANGE_ROWS(nb_exchange_rows_i64, int64_t)
NB_EXCHANGE_ROWS(nb_exchange_rows_f64, double)

#define nb_exchange_rows_i32(...) NB_EITHER(nb_exchange_rows_i32, __VA_ARGS__)
#define nb_exchange_rows_i64(...) NB_EITHER(nb_exchange_rows_i64, __VA_ARGS__)
#define nb_exchange_rows_f64(...) NB_EITHER(nb_exchange_rows_f64, __VA_ARGS__)
#define nb_sum_chunks(...) NB_EITHER(nb_sum_chunks, __VA_ARGS__)
#define nb_sum_between(...) NB_WIDEST(nb_sum_between, __VA_ARGS__)
