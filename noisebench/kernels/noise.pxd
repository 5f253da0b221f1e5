# The laws of the noise that the noising methods add to a move's delta (Charon and Hudry 2001, "The
# noising methods: a generalization of some metaheuristics"). A move is accepted, or passes, when
# its delta plus a noise is negative. Simulated annealing and threshold accepting are special cases.
#
# Speed comes from a law's `max_delta`: a move whose delta is not below it fails whatever is drawn,
# so a neighbourhood may skip it. An unbounded law has no such limit. It is not cut off, but split
# into a body and a tail of probability 1/1024. One trial in 1024, chosen by geometric gaps, is a
# tail draw: its move is always evaluated, and its noise comes from the tail beyond `max_delta`. The
# other trials draw from the body. Together they follow the whole law exactly.
#
# A random exploration skips no move, and so needs no such split: see `admits`.
from libc.math cimport erfc, exp, log
from libc.stdint cimport int64_t, uint64_t

from noisebench.kernels.random cimport (
    Rng, exponential, normal, normal_beyond, signed_uniform, uniform,
)

cdef enum Law:
    THRESHOLD  # -rate
    UNIFORM  # in ]-rate, rate[
    DATA  # one uniform noise for each weight in the delta; the neighbourhood knows how many
    LOGARITHMIC  # rate ln(u): Metropolis at that temperature. This law and the next are unbounded.
    LOGISTIC  # rate ln(u / (1 - u)): Glauber at that temperature
    GAUSSIAN  # with the rate as standard deviation

# A law at a given rate.
cdef struct Noise:
    Law law
    double rate
    double max_delta  # no delta from here up passes, but for a tail draw
    # Quantiles of the law, in rates, for `admits`: if a trial's random bits begin with byte b, its
    # noise lies between -rate * bounds[b] and -rate * bounds[b + 1].
    const double* bounds


cdef inline bint unbounded(const Noise* noise) noexcept nogil:
    """Whether the law is split into a body and a tail."""
    return noise.law >= LOGARITHMIC


cdef inline double tail_probability() noexcept nogil:
    return 1.0 / 1024


cdef inline double tail_edge(Law law) noexcept nogil:
    """How far below zero, in rates, the tail of a law begins; 1 for a bounded law."""
    if law == LOGARITHMIC:
        return 6.931471805599453  # ln 1024
    if law == LOGISTIC:
        return 6.930494765951626  # ln 1023
    return 3.0972690781987846 if law == GAUSSIAN else 1.0


cdef inline int64_t draw_tail_gap(Rng* rng) noexcept nogil:
    """How many trials come before the next tail draw: a geometric number."""
    return <int64_t>(exponential(rng) * 1023.4999185800307)  # -1 / ln(1 - 1/1024)


cdef inline double body_noise(Law law, double rate, Rng* rng) noexcept nogil:
    """The noise of a trial that is no tail draw, under any law but DATA."""
    cdef double x
    if law == UNIFORM:
        return rate * signed_uniform(rng)
    if law == THRESHOLD:
        return -rate
    if law == LOGISTIC:
        x = (1 - tail_probability()) * uniform(rng)
        return rate * log((tail_probability() + x) / (1 - tail_probability() - x))
    while True:
        x = exponential(rng) if law == LOGARITHMIC else normal(rng)
        if x < tail_edge(law):
            return -rate * x


cdef inline double tail_noise(Law law, double rate, Rng* rng) noexcept nogil:
    """The noise of a tail draw, under an unbounded law."""
    cdef double u
    if law == LOGARITHMIC:
        return -rate * (tail_edge(law) + exponential(rng))
    if law == GAUSSIAN:
        return -rate * normal_beyond(rng, tail_edge(law))
    u = tail_probability() * uniform(rng)
    return rate * log(u / (1 - u))


cdef inline double rejection_bound(const Noise* noise, uint64_t chance) noexcept nogil:
    """A delta from which no move passes with these random bits."""
    return noise.rate * noise.bounds[chance >> 56]


cdef inline bint admits(const Noise* noise, double delta, uint64_t chance) noexcept nogil:
    """Whether a move passes, given random bits that pick the quantile of its noise.

    The bits left over from drawing the move will do. Their first byte brackets the noise, which
    decides nearly all moves without computing the law. DATA noise depends on the move, so under
    that law this is only a first test.
    """
    if delta >= rejection_bound(noise, chance):
        return False
    if noise.law == THRESHOLD or noise.law == DATA:
        return True
    # The other end of the bracket accepts nearly all the moves that are left.
    if delta < noise.rate * noise.bounds[(chance >> 56) + 1]:
        return True
    return <int64_t>(chance >> 11 | 1) * (1.0 / 9007199254740992.0) < acceptance(
        noise.law, delta / noise.rate
    )


cdef inline double acceptance(Law law, double x) noexcept nogil:
    """The probability that a delta of x rates passes. It may overshoot 0 or 1."""
    if law == UNIFORM:
        return (1 - x) / 2
    if law == LOGARITHMIC:
        return exp(-x)
    if law == LOGISTIC:
        return 1 / (1 + exp(x))
    return erfc(x * 0.7071067811865476) / 2


# Raises a ValueError unless the rate is finite and not negative.
cdef int check_rate(double rate) except -1
# A law that `noise_of` gave at rate 1, at another rate.
cdef Noise at_rate(const Noise* unit, double rate, double tolerance) except *
# The law of that name, at a rate. `tolerance` and `most_terms` are those of the neighbourhood.
cdef Noise noise_of(str law, double rate, double tolerance, int most_terms) except *
