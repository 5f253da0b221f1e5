"""Simulated annealing on costs to which simulated errors are added.

It follows Abodinar 2017, "Estimation of noisy cost functions by conventional and adjusted simulated
annealing techniques", chapter 6.

Each step observes both the current solution and its neighbour afresh. Many evaluations are not
really averaged: one error is drawn, at the variance that their mean would have, and the effort
counts those evaluations. True costs serve only to make observations, and to skip drawing errors
that could change nothing.
"""

from libc.float cimport DBL_MAX, DBL_MIN
from libc.math cimport INFINITY, M_SQRT2, fabs, sqrt
from libc.stdint cimport int64_t

from noisebench.kernels.annealing.chain cimport MarkovChain, note_gain
from noisebench.kernels.neighbourhood cimport Move, Neighbourhood
from noisebench.kernels.noise cimport Noise, noise_of
from noisebench.kernels.annealing.noisy_acceptance cimport (
    FINK, SANE, Acceptance, AcceptanceRule, clear_gain, further_draws, in_force, rule_accepts,
)
from noisebench.kernels.random cimport Random, Rng, bits, normal, signed_uniform

cdef enum ErrorDistribution:
    NORMAL
    RECTANGULAR
    TRIANGULAR

# The temperature of a step, and the size of its errors.
cdef struct NoiseLevel:
    double temperature
    double reduction  # by how much averaging divides the variance
    double sigma  # of one observation

# A logarithm and a power cost more than the rest of a step. So levels are exact at the ends of a
# block of steps and linear between. They change by at most this share in a block, which leaves
# them right to about six digits.
cdef double _DRIFT = 1.0 / 512
# No error exceeds so many standard deviations: a normal one does with a chance of 1e-23.
cdef double _MOST_DEVIATIONS = 10


cdef class NoisyChain(MarkovChain):
    """The Markov chain of simulated annealing under noise. Set `rule` before `follow`.

    `effort` counts the evaluations that the observations stand for, and `observed_best` is the
    lowest cost observed. `trace` has tuples of trials, seconds, true cost and effort.

    Args:
        search: The neighbourhood to walk in, which must have a solution.
        sigma: The standard deviation of the error of one evaluation.
        error: Its distribution: normal, uniform or triangular.
        patience: As for `MarkovChain`.
        tolerance: As for `MarkovChain`.
    """

    cdef public AcceptanceRule rule
    cdef ErrorDistribution error
    cdef double sigma
    cdef Rng rng  # errors have their own stream, or batches would reorder the draws
    cdef Noise prefilter  # lets through the moves that have a chance in this block
    cdef readonly double effort, observed_best
    cdef readonly list trace
    cdef int64_t next_mark  # in trials

    cdef NoiseLevel level, change  # at the next step, and from one step to the next
    cdef int64_t block, block_end  # the present block's number of steps, and the step after it

    def __init__(
        self, Neighbourhood search, double sigma, str error, patience=None, double tolerance=0
    ):
        super().__init__(search, patience, tolerance)
        self.error = {"normal": NORMAL, "uniform": RECTANGULAR, "triangular": TRIANGULAR}[error]
        self.sigma = sigma
        self.rng = (<Random>Random(bits(&search.random.rng))).rng
        self.prefilter = noise_of("threshold", 1, 0, 0)
        self.observed_best = INFINITY
        self.trace = []

    def follow(self, curve):
        """As `MarkovChain.follow`."""
        if self.rule is None:
            raise RuntimeError("the chain has no rule yet")
        self.block, self.block_end = 16, self.steps
        return super().follow(curve)

    def mark(self):
        """Adds the present state to `trace`, and plans the next entry 1/16 more trials on."""
        clock = self.search.clock
        self.trace.append((clock.trials, clock.seconds, self.search.cost, self.effort))
        self.next_mark = clock.trials + 1 + clock.trials // 16

    cdef int64_t before_batch(self) except -1:
        if self.search.clock.trials >= self.next_mark:
            self.mark()
        return self.steps + self.next_mark - self.search.clock.trials

    cdef double evaluation_noise(self, double reduction) noexcept nogil:
        cdef Rng* rng = &self.rng
        cdef double first = _error(self.error, rng)
        self.effort += reduction
        return self.sigma / sqrt(reduction) * (_error(self.error, rng) - first)

    cdef void run_batch(self, int64_t stop) noexcept nogil:
        while self.search.work_left > 0 and self.steps < min(stop, self.stagnant):
            if self.steps == self.block_end:
                _open_block(self)
            _walk(self, self.search, min(stop, self.block_end))


cdef inline double _error(ErrorDistribution error, Rng* rng) noexcept nogil:
    """Draws an error with mean 0 and standard deviation 1."""
    if error == NORMAL:
        return normal(rng)
    cdef double first = signed_uniform(rng)
    if error == RECTANGULAR:
        return sqrt(3) * first
    return sqrt(1.5) * (first + signed_uniform(rng))


cdef NoiseLevel _level(NoisyChain self, int64_t step) noexcept nogil:
    """The exact level of a step."""
    cdef double temperature = self.curve.at(step - self.origin)
    cdef double reduction = self.rule.reduction_at(step, temperature)
    return NoiseLevel(temperature, reduction, self.sigma / sqrt(reduction))


cdef void _open_block(NoisyChain self) noexcept nogil:
    """Starts a block of steps: up to twice as long as the last, if levels drift little in it."""
    cdef NoiseLevel last, first = _level(self, self.steps)
    cdef int64_t plateau = self.curve.plateau, size = min(2 * self.block, 4096)
    if plateau > 1:
        size = min(size, plateau - (self.steps - self.origin) % plateau)
    while True:
        last = _level(self, self.steps + size - 1) if size > 1 else first
        if size == 1 or (
            first.temperature - last.temperature <= _DRIFT * last.temperature
            and last.reduction - first.reduction <= _DRIFT * first.reduction
        ):
            break
        size //= 2
    self.prefilter.rate = max(
        _max_delta(self.rule.acceptance, &first), _max_delta(self.rule.acceptance, &last)
    )
    self.prefilter.max_delta = self.prefilter.rate
    cdef double gaps = max(size - 1, 1)
    self.level, self.block, self.block_end = first, size, self.steps + size
    self.change.temperature = (last.temperature - first.temperature) / gaps
    self.change.reduction = (last.reduction - first.reduction) / gaps
    self.change.sigma = (last.sigma - first.sigma) / gaps


cdef double _max_delta(Acceptance rule, const NoiseLevel* level) noexcept nogil:
    """A true delta from which a move fails at its first observation, whatever is drawn."""
    cdef double max_delta = 2 * _MOST_DEVIATIONS * level.sigma
    if rule == FINK:
        return max_delta + DBL_MIN
    if rule == SANE:
        max_delta += 4 * level.sigma * level.sigma / level.temperature
    return min(max_delta + 40 * level.temperature, DBL_MAX)


cdef inline void _walk(NoisyChain self, Neighbourhood search, int64_t stop) noexcept nogil:
    """Takes steps up to `stop`, which lies within the present block."""
    cdef Move move
    cdef int64_t span
    while search.work_left > 0 and self.steps < min(stop, self.stagnant):
        span = min(search.work_left, min(stop, self.stagnant) - self.steps)
        span = search.sample_until_accepted(&self.prefilter, span, &move)
        self.steps += span
        search.clock.trials += span
        search.work_left -= span
        _skip_steps(self, search.whole + search.real, span - (move.item >= 0))
        if move.item >= 0:
            _accept_or_reject(self, search, &move, &self.level)
            self.effort += self.level.reduction
            _advance(&self.level, &self.change)


cdef inline void _advance(NoiseLevel* level, const NoiseLevel* change) noexcept nogil:
    level.temperature += change.temperature
    level.reduction += change.reduction
    level.sigma += change.sigma


cdef inline void _skip_steps(NoisyChain self, double cost, int64_t steps) noexcept nogil:
    """Accounts for steps whose moves the prefilter rejected.

    Each still observes the current solution, which might lower `observed_best`.
    """
    cdef NoiseLevel level = self.level
    cdef double effort = self.effort, best = self.observed_best
    for _ in range(steps):
        if cost - _MOST_DEVIATIONS * level.sigma < best:
            best = min(best, cost + level.sigma * _error(self.error, &self.rng))
        effort += level.reduction
        _advance(&level, &self.change)
    self.level, self.effort, self.observed_best = level, effort, best


cdef inline void _accept_or_reject(
    NoisyChain self, Neighbourhood search, const Move* move, const NoiseLevel* level
) noexcept nogil:
    """Observes both solutions, and makes the move if the rule accepts what it sees."""
    cdef Rng* rng = &self.rng
    cdef double more, draws = 1, spread = M_SQRT2 * level.sigma
    # The observed costs of the current solution and of its neighbour. They are relative to the
    # current true cost, since adding that would round away a small error.
    cdef double here = level.sigma * _error(self.error, rng)
    cdef double there = move.delta + level.sigma * _error(self.error, rng)
    cdef Acceptance rule = in_force(self.rule.acceptance, spread, level.temperature)
    while rule == SANE and draws < 1e50:
        more = further_draws(there - here, spread, level.temperature, draws)
        if not more:
            break
        here = draws * here + sqrt(more) * level.sigma * _error(self.error, rng)
        there = draws * there + more * move.delta
        there += sqrt(more) * level.sigma * _error(self.error, rng)
        draws += more
        here, there, spread = here / draws, there / draws, level.sigma * sqrt(2 / draws)
        self.effort += more * level.reduction
        search.work_left -= 2
    cdef double cost = search.whole + search.real
    self.observed_best = min(self.observed_best, cost + min(here, there))
    if rule_accepts(rule, there - here, spread, level.temperature, rng):
        search.commit(move.item, move.option, move.delta)
        self.changes += fabs(there - here) > search.tolerance
        if clear_gain(there - here + search.tolerance, spread):
            note_gain(self, here - there, cost + there)
