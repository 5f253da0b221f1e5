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

/* Adds one row to the sums, and subtracts another. The rows have at least a vector's entries. The
 * last vector overlaps the one before it, and is therefore computed first. */
#define NB_EXCHANGE_ROWS(name, sum)                                                                \
    NB_LOOP void NB_NAME(name)(sum *sums, const sum *plus, const sum *minus, size_t size) {        \
        enum { LANES = 4 * NB_WIDTH / sizeof(sum) };                                               \
        typedef NB_VECTOR(sum, LANES) row;                                                         \
        size_t last = size - LANES;                                                                \
        row end = *(row *)(sums + last) + *(row *)(plus + last) - *(row *)(minus + last);          \
        for (size_t k = 0; k < last; k += LANES)                                                   \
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
