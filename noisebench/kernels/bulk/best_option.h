/* The loop of best_option.pxd, for each_simd.h. It reads on to the end of a row of 16 entries.
 *
 * Each of the row's 16 lanes keeps its lowest noised delta, and the index of that. They are
 * compared as integers: with all its bits flipped but the sign, a negative float becomes an integer
 * below -1, which is the lower, the lower the float is.
 */
#define NB_LOWEST_NOISED(name, sum, wrapping, real)                                                \
    NB_LOOP int NB_NAME(name)(const sum *sums, sum base, real factor, const float *noises,         \
                              int count) {                                                         \
        typedef NB_VECTOR(sum, NB_WIDTH) sums_t;                                                   \
        typedef NB_VECTOR(wrapping, NB_WIDTH) wrapped; /* entries past the end may overflow */     \
        typedef NB_VECTOR(real, NB_WIDTH) reals;                                                   \
        nb_ints lowest[NB_PARTS], index[NB_PARTS];                                                 \
        for (int k = 0; k < NB_PARTS; k++) lowest[k] = index[k] = (nb_ints){0} - 1;                \
        nb_ints at = nb_lane_numbers;                                                              \
        for (int row = 0; row < count; row += 16)                                                  \
            for (int k = 0; k < NB_PARTS; k++, at += NB_WIDTH) {                                   \
                sums_t deltas = (sums_t)(*(const wrapped *)(sums + row + k * NB_WIDTH) - base);    \
                nb_floats noised = NB_CONVERT(NB_CONVERT(deltas, reals) * factor, nb_floats) +     \
                                   *(const nb_floats *)(noises + row + k * NB_WIDTH);              \
                nb_ints keys = ((nb_ints)noised ^ INT32_MAX) & (at < count);                       \
                index[k] = NB_SELECT(keys < lowest[k], at, index[k]);                              \
                lowest[k] = nb_lower(keys, lowest[k]);                                             \
            }                                                                                      \
        return nb_index_of_lowest(lowest, index);                                                  \
    }

/* The index that goes with the first lowest of 16 keys. */
#define nb_index_of_lowest NB_NAME(nb_index_of_lowest)
NB_LOOP int nb_index_of_lowest(const nb_ints *keys, const nb_ints *index) {
    int32_t lanes[16], lowest = INT32_MAX;
    unsigned equal = 0;
    memcpy(lanes, keys, sizeof lanes);
    NB_VECTOR_LOOP for (int k = 0; k < 16; k++) lowest = lanes[k] < lowest ? lanes[k] : lowest;
    for (int k = 0; k < NB_PARTS; k++) equal |= nb_lane_bits(keys[k] == lowest) << k * NB_WIDTH;
    memcpy(lanes, index, sizeof lanes);
    return lanes[nb_lowest_bit(equal)];
}

NB_LOWEST_NOISED(nb_lowest_noised_i32, int32_t, uint32_t, float)
NB_LOWEST_NOISED(nb_lowest_noised_i64, int64_t, uint64_t, double)
NB_LOWEST_NOISED(nb_lowest_noised_f64, double, double, double)

#define nb_lowest_noised_i32(...) NB_WIDEST(nb_lowest_noised_i32, __VA_ARGS__)
#define nb_lowest_noised_i64(...) NB_WIDEST(nb_lowest_noised_i64, __VA_ARGS__)
#define nb_lowest_noised_f64(...) NB_WIDEST(nb_lowest_noised_f64, __VA_ARGS__)
