"""Annealing on costs to which simulated errors are added (Abodinar 2017, chapter 6).

Each step observes both solutions afresh. An error is drawn once, at the variance that a mean of
many evaluations would have, and the effort counts those evaluations. True costs serve only to make
observations, and to skip drawing errors that could change nothing.
"""

from libc.float cimport DBL_MAX, DBL_MIN
from libc.math cimport INFINITY, M_SQRT2, fabs, sqrt
from libc.stdint cimport int64_t

from noisebench.kernels.annealing.chain cimport MarkovChain, note_gain
from noisebench.kernels.neighbourhood cimport Move, Neighbourhood
from noisebench.kernels.noise cimport Noise, noise_of
from noisebench.kernels.annealing.noisy_acceptance cimport (
    FINK, SANE, Acceptance, AcceptanceRule, clear_gain, further_draws, in_force, passes,
)
from noisebench.kernels.random cimport Random, Rng, bits, normal, signed_uniform

cdef enum Error:
    NORMAL
    RECTANGULAR
    TRIANGULAR

cdef struct Level:
    double temperature
    double reduction
    double sigma  # of one observation

# A logarithm and a power cost more than the rest of a step. So levels are exact at the ends of a
# block of steps and linear between. They change by at most this share in a block, which leaves
# them right to about six digits.
cdef double _DRIFT = 1.0 / 512
# No error exceeds so many standard deviations: a normal one does with a chance of 1e-23.
cdef double _WIDEST = 10


cdef class NoisyChain(MarkovChain):
    """Set `rule` before following a curve. `trace` has (trials, seconds, true cost, effort)."""

    cdef public AcceptanceRule rule
    cdef Error error
    cdef double sigma
    cdef Rng rng  # errors have their own stream, or batches would reorder the draws
    cdef Noise sieve  # lets through the moves that have a chance in this block
    cdef readonly double effort, observed_best
    cdef readonly list trace
    cdef int64_t next_mark  # in trials

    cdef Level level, change  # at the next step, and from one step to the next
    cdef int64_t block, block_end

    def __init__(
        self, Neighbourhood search, double sigma, str error, patience=None, double tolerance=0
    ):
        super().__init__(search, patience, tolerance)
        self.error = {"normal": NORMAL, "uniform": RECTANGULAR, "triangular": TRIANGULAR}[error]
        self.sigma = sigma
        self.rng = (<Random>Random(bits(&search.random.rng))).rng
        self.sieve = noise_of("threshold", 1, 0, 0)
        self.observed_best = INFINITY
        self.trace = []

    def follow(self, curve):
        if self.rule is None:
            raise RuntimeError("the chain has no rule yet")
        self.block, self.block_end = 16, self.steps
        return super().follow(curve)

    def mark(self):
        """Adds the present state to the course."""
        clock = self.search.clock
        self.trace.append((clock.trials, clock.seconds, self.search.cost, self.effort))
        self.next_mark = clock.trials + 1 + clock.trials // 16

    cdef int64_t pause(self) except -1:
        if self.search.clock.trials >= self.next_mark:
            self.mark()
        return self.steps + self.next_mark - self.search.clock.trials

    cdef double misreading(self, double reduction) noexcept nogil:
        cdef Rng* rng = &self.rng
        cdef double first = _error(self.error, rng)
        self.effort += reduction
        return self.sigma / sqrt(reduction) * (_error(self.error, rng) - first)

    cdef void batch(self, int64_t stop) noexcept nogil:
        while self.search.fuel > 0 and self.steps < min(stop, self.stagnant):
            if self.steps == self.block_end:
                _open_block(self)
            _walk(self, self.search, min(stop, self.block_end))


cdef inline double _error(Error error, Rng* rng) noexcept nogil:
    """With mean 0 and standard deviation 1."""
    if error == NORMAL:
        return normal(rng)
    cdef double first = signed_uniform(rng)
    if error == RECTANGULAR:
        return sqrt(3) * first
    return sqrt(1.5) * (first + signed_uniform(rng))


cdef Level _level(NoisyChain self, int64_t step) noexcept nogil:
    cdef double temperature = self.curve.at(step - self.origin)
    cdef double reduction = self.rule.reduction_at(step, temperature)
    return Level(temperature, reduction, self.sigma / sqrt(reduction))


cdef void _open_block(NoisyChain self) noexcept nogil:
    cdef Level last, first = _level(self, self.steps)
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
    self.sieve.rate = max(_reach(self.rule.acceptance, &first), _reach(self.rule.acceptance, &last))
    self.sieve.reach = self.sieve.rate
    cdef double gaps = max(size - 1, 1)
    self.level, self.block, self.block_end = first, size, self.steps + size
    self.change.temperature = (last.temperature - first.temperature) / gaps
    self.change.reduction = (last.reduction - first.reduction) / gaps
    self.change.sigma = (last.sigma - first.sigma) / gaps


cdef double _reach(Acceptance rule, const Level* level) noexcept nogil:
    """From this delta on, a move fails at the first look, whatever is drawn."""
    cdef double reach = 2 * _WIDEST * level.sigma
    if rule == FINK:
        return reach + DBL_MIN
    if rule == SANE:
        reach += 4 * level.sigma * level.sigma / level.temperature
    return min(reach + 40 * level.temperature, DBL_MAX)


cdef inline void _walk(NoisyChain self, Neighbourhood search, int64_t stop) noexcept nogil:
    cdef Move move
    cdef int64_t span
    while search.fuel > 0 and self.steps < min(stop, self.stagnant):
        span = min(search.fuel, min(stop, self.stagnant) - self.steps)
        span = search.seek(&self.sieve, span, &move)
        self.steps += span
        search.clock.trials += span
        search.fuel -= span
        _pass_over(self, search.whole + search.real, span - (move.item >= 0))
        if move.item >= 0:
            _judge(self, search, &move, &self.level)
            self.effort += self.level.reduction
            _advance(&self.level, &self.change)


cdef inline void _advance(Level* level, const Level* change) noexcept nogil:
    level.temperature += change.temperature
    level.reduction += change.reduction
    level.sigma += change.sigma


cdef inline void _pass_over(NoisyChain self, double cost, int64_t steps) noexcept nogil:
    """Steps whose moves were out of reach. The current solution might still set a record."""
    cdef Level level = self.level
    cdef double effort = self.effort, best = self.observed_best
    for _ in range(steps):
        if cost - _WIDEST * level.sigma < best:
            best = min(best, cost + level.sigma * _error(self.error, &self.rng))
        effort += level.reduction
        _advance(&level, &self.change)
    self.level, self.effort, self.observed_best = level, effort, best


cdef inline void _judge(
    NoisyChain self, Neighbourhood search, const Move* move, const Level* level
) noexcept nogil:
    """Observes both solutions, and makes the move if the rule takes what it sees."""
    cdef Rng* rng = &self.rng
    cdef double more, draws = 1, spread = M_SQRT2 * level.sigma
    # Both are counted from the current true cost, which would swallow the digits of small ones.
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
        search.fuel -= 2
    cdef double cost = search.whole + search.real
    self.observed_best = min(self.observed_best, cost + min(here, there))
    if passes(rule, there - here, spread, level.temperature, rng):
        search.commit(move.item, move.option, move.delta)
        self.changes += fabs(there - here) > search.tolerance
        if clear_gain(there - here + search.tolerance, spread):
            note_gain(self, here - there, cost + there)
