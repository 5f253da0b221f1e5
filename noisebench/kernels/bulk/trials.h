/* The loops of trials.pyx, for each_simd.h. Each count is a multiple of 16. */

/* Turns random bits into numbers from 0 to size - 1, as `scaled` in random.pxd does. */
NB_LOOP void NB_NAME(nb_scale)(uint32_t *numbers, int count, uint32_t size) {
    const nb_words sizes = (nb_words){0} + size;
    for (int k = 0; k < count; k += NB_WIDTH) {
        nb_words *both = (nb_words *)(numbers + k);
        nb_words low = nb_products(*both, sizes), high = nb_products(*both >> 32, sizes);
        *both = low >> 32 | (high & 0xffffffff00000000u);
    }
}

/* Moves each second number to the place that lies so many steps, and two more, after its first. */
NB_LOOP void NB_NAME(nb_step_round)(const uint32_t *firsts, uint32_t *restrict seconds, int count,
                                    uint32_t size) {
    for (int k = 0; k < (count & -16); k++) {
        uint32_t place = firsts[k] + 2 + seconds[k], wrapped = place - size;
        seconds[k] = wrapped < place ? wrapped : place;
    }
}

/* Limits in rates. Under each law, a delta of x rates passes with a probability of at most exp(-x).
 * So with the chance u, none passes from -ln u on.
 *
 * The bits of a float, read as an integer, are a logarithm that is exact at the powers of 2 and too
 * low in between. So this is a little above -ln u. The margin makes up for rounding. The two
 * lowest chances are taken for 0, and give a limit of 109. */
#define nb_limits_in_rates NB_NAME(nb_limits_in_rates)
NB_LOOP nb_floats nb_limits_in_rates(const uint32_t *chances) {
    nb_floats halves = NB_CONVERT((nb_ints)(*(const nb_bits *)chances >> 1), nb_floats);
    const int32_t one = (127 + 31) << 23, margin = 256;
    return NB_CONVERT(one + margin - (nb_ints)halves, nb_floats) * (0.69315f * 0x1p-23f);
}

NB_LOOP void NB_NAME(nb_real_limits)(const uint32_t *chances, int count, double rate,
                                     double *limits) {
    for (int k = 0; k < count; k += NB_WIDTH) {
        nb_floats in_rates = nb_limits_in_rates(chances + k);
        for (int lane = 0; lane < NB_WIDTH; lane++) limits[k + lane] = rate * in_rates[lane];
    }
}

NB_LOOP void NB_NAME(nb_whole_limits)(const uint32_t *chances, int count, float rate,
                                      int32_t *limits) {
    for (int k = 0; k < count; k += NB_WIDTH) {
        nb_floats real = rate * nb_limits_in_rates(chances + k);
        nb_ints fits = real < 0x1p31f;
        nb_ints whole = NB_CONVERT((nb_floats)((nb_ints)real & fits), nb_ints) + 1;
        *(nb_ints *)(limits + k) = NB_SELECT(fits, whole, (nb_ints){0} + INT32_MAX);
    }
}

#define nb_scale(...) NB_EITHER(nb_scale, __VA_ARGS__)
#define nb_step_round(...) NB_EITHER(nb_step_round, __VA_ARGS__)
#define nb_real_limits(...) NB_EITHER(nb_real_limits, __VA_ARGS__)
#define nb_whole_limits(...) NB_EITHER(nb_whole_limits, __VA_ARGS__)
