/* The loops of noises.pyx, for each_simd.h.
 *
 * Eight generators xoshiro256++ (see random.pxd) run side by side, and each step of theirs gives a
 * row of 16 noises. `streams` has their first words, then their second words, and so on. Narrower
 * vectors take some of the generators at a time, and fill in those columns of every row.
 *
 * No library function is called but the square root, which IEEE 754 defines exactly. So every
 * instruction set and every C library gives the same noises.
 */
#define NB_ROW 16
#define NB_FEW_TERMS 11 /* the most uniform numbers that a sum adds up one by one */

#define nb_generators NB_NAME(nb_generators)
typedef struct {
    nb_words a, b, c, d;
} nb_generators;

/* Runs the statements for each vector of columns, which begins at `column` and has generators
 * `g`. */
#define NB_EACH_COLUMN(...)                                                                        \
    for (int column = 0; column < NB_ROW; column += NB_WIDTH) {                                    \
        nb_words *state = (nb_words *)(streams + column / 2);                                      \
        const int apart = NB_ROW / NB_WIDTH;                                                       \
        nb_generators g = {state[0], state[apart], state[2 * apart], state[3 * apart]};            \
        __VA_ARGS__                                                                                \
        state[0] = g.a, state[apart] = g.b, state[2 * apart] = g.c, state[3 * apart] = g.d;        \
    }
#define NB_AT(at) *(nb_floats *)(out + (at) + column)

#define nb_next_bits NB_NAME(nb_next_bits)
NB_LOOP nb_bits nb_next_bits(nb_generators *g) {
    nb_words total = g->a + g->d, shifted = g->b << 17;
    nb_words result = (total << 23 | total >> 41) + g->a;
    g->c ^= g->a, g->d ^= g->b, g->b ^= g->c, g->a ^= g->d, g->c ^= shifted;
    g->d = g->d << 45 | g->d >> 19;
    return (nb_bits)result;
}

/* Uniform numbers from -1 to 1. */
#define nb_signed_uniforms(bits) (NB_CONVERT((nb_ints)((bits) | 1), nb_floats) * 0x1p-31f)
/* Uniform numbers above 0 and up to 1. They leave the lowest bit for nb_random_signs. */
#define nb_uniforms(bits) nb_signed_uniforms((bits) >> 1)
#define nb_random_signs(x, bits) ((nb_floats)((nb_bits)(x) ^ (bits) << 31))

/* Natural logarithms. With x = 2^e m and m from √½ to √2, ln m = 2 artanh((m - 1) / (m + 1)), and
 * four terms of that series reach the precision of a float. */
#define nb_logs NB_NAME(nb_logs)
NB_LOOP nb_floats nb_logs(nb_floats x) {
    nb_ints e = ((nb_ints)x - 0x3f3504f3) >> 23; /* these are the bits of √½ */
    nb_floats m = (nb_floats)((nb_bits)x - ((nb_bits)e << 23)), s = (m - 1) / (m + 1), q = s * s;
    nb_floats series = s * (2 + q * (2.f / 3 + q * (2.f / 5 + q * (2.f / 7))));
    return NB_CONVERT(e, nb_floats) * 0.69314718f + series;
}

#define nb_roots NB_NAME(nb_roots)
NB_LOOP nb_floats nb_roots(nb_floats x) {
    float lanes[NB_WIDTH];
    memcpy(lanes, &x, sizeof x);
    for (int k = 0; k < NB_WIDTH; k++) lanes[k] = __builtin_sqrtf(lanes[k]);
    return *(nb_floats *)lanes;
}

#define nb_random_bits(...) NB_WIDEST(nb_random_bits, __VA_ARGS__)
NB_LOOP void NB_NAME(nb_random_bits)(uint64_t *streams, uint32_t *out, int count) {
    NB_EACH_COLUMN(for (int at = 0; at < count; at += NB_ROW) {
        NB_AT(at) = (nb_floats)nb_next_bits(&g);
    })
}

#define nb_uniform_noises(...) NB_WIDEST(nb_uniform_noises, __VA_ARGS__)
NB_LOOP void NB_NAME(nb_uniform_noises)(uint64_t *streams, float *out, int count) {
    NB_EACH_COLUMN(for (int at = 0; at < count; at += NB_ROW) {
        NB_AT(at) = nb_signed_uniforms(nb_next_bits(&g));
    })
}

#define nb_logarithmic_noises(...) NB_WIDEST(nb_logarithmic_noises, __VA_ARGS__)
NB_LOOP void NB_NAME(nb_logarithmic_noises)(uint64_t *streams, float *out, int count) {
    NB_EACH_COLUMN(for (int at = 0; at < count; at += NB_ROW) {
        NB_AT(at) = nb_logs(nb_uniforms(nb_next_bits(&g)));
    })
}

#define nb_logistic_noises(...) NB_WIDEST(nb_logistic_noises, __VA_ARGS__)
NB_LOOP void NB_NAME(nb_logistic_noises)(uint64_t *streams, float *out, int count) {
    NB_EACH_COLUMN(for (int at = 0; at < count; at += NB_ROW) {
        nb_bits bits = nb_next_bits(&g);
        nb_floats u = nb_uniforms(bits) / 2;
        NB_AT(at) = nb_random_signs(nb_logs(u / (1 - u)), bits);
    })
}

/* Box and Muller's transform, which gives two rows at a time. The angle is within a quarter turn of
 * 0, where Taylor's series converge fast. A random sign on the cosine gives the rest of the
 * circle. */
#define nb_gaussian_noises(...) NB_WIDEST(nb_gaussian_noises, __VA_ARGS__)
NB_LOOP void NB_NAME(nb_gaussian_noises)(uint64_t *streams, float *out, int count) {
    NB_EACH_COLUMN(for (int at = 0; at < count; at += 2 * NB_ROW) {
        nb_bits bits = nb_next_bits(&g);
        nb_floats radius = nb_roots(-2 * nb_logs(nb_uniforms(bits)));
        nb_floats angle = 1.57079633f * nb_signed_uniforms(nb_next_bits(&g)), q = angle * angle;
        nb_floats sine = 1 - q * (1.f / 110), cosine = 1 - q * (1.f / 90) * (1 - q * (1.f / 132));
        for (int j = 8; j; j -= 2) {
            sine = 1 - q * (1.f / (j * (j + 1))) * sine;
            cosine = 1 - q * (1.f / (j * (j - 1))) * cosine;
        }
        NB_AT(at) = nb_random_signs(radius * cosine, bits);
        if (at + NB_ROW < count) NB_AT(at + NB_ROW) = radius * (angle * sine);
    })
}

/* The sums of m uniform numbers from -1 to 1 that have the same quantiles as the normal numbers z,
 * by the Cornish-Fisher expansion to the order 1/m². From 12 terms on, no probability is off by
 * more than 2.1e-6, and the error falls as 1/m³. */
#define nb_sums_at_quantiles NB_NAME(nb_sums_at_quantiles)
NB_LOOP nb_floats nb_sums_at_quantiles(nb_floats z, nb_floats m) {
    nb_floats q = z * z, per_term = 1 / m, first = (3 - q) * (1.f / 20);
    nb_floats second = (15 + q * (q - 10)) * (1.f / 105) - (29 + q * (3 * q - 24)) * (3.f / 800);
    return nb_roots(m * (1.f / 3)) * z * (1 + per_term * (first + per_term * second));
}

/* The most terms that a sum of a row adds up one by one. */
#define nb_most_added NB_NAME(nb_most_added)
NB_LOOP int nb_most_added(const int *terms) {
    unsigned any = 0;
    int most = 0;
    for (int k = 0; k < NB_ROW; k += NB_WIDTH)
        any |= nb_lane_bits(*(const nb_ints *)(terms + k) <= NB_FEW_TERMS);
    for (int k = 0; any && k < NB_ROW; k++)
        most = terms[k] > most && terms[k] <= NB_FEW_TERMS ? terms[k] : most;
    return most;
}

#define nb_uniform_sums(...) NB_WIDEST(nb_uniform_sums, __VA_ARGS__)
NB_LOOP void NB_NAME(nb_uniform_sums)(uint64_t *streams, const int *terms, float *out, int count) {
    NB_NAME(nb_gaussian_noises)(streams, out, count);
    NB_EACH_COLUMN(for (int at = 0; at < count; at += NB_ROW) {
        nb_ints m = *(const nb_ints *)(terms + at + column), few = m <= NB_FEW_TERMS;
        nb_floats added = {0};
        for (int term = nb_most_added(terms + at); term; term--)
            added += (nb_floats)((nb_ints)nb_signed_uniforms(nb_next_bits(&g)) & (m >= term));
        nb_floats many = NB_CONVERT(m - few, nb_floats); /* never 0 */;
        NB_AT(at) = NB_SELECT(few, added, nb_sums_at_quantiles(NB_AT(at), many));
    })
}
