"""Simulated annealing on true costs, under a temperature that may change at every step.

See Kirkpatrick, Gelatt and Vecchi 1983, "Optimization by simulated annealing".

A neighbourhood's fast loop, `sample_until_accepted`, runs at one temperature. So the chain uses
thinning. The loop proposes moves by Metropolis's rule at the first and hottest temperature of a
block of steps. A proposal is then kept with the ratio of its true chance of acceptance to its
chance of being proposed. That ratio is at most 1 under both Metropolis's and Glauber's rule, so the
law of each step is exact.
"""

from libc.math cimport exp, fabs
from libc.stdint cimport int64_t

from noisebench.kernels.annealing.chain cimport MarkovChain, note_gain
from noisebench.kernels.neighbourhood cimport Move, Neighbourhood
from noisebench.kernels.noise cimport Noise, noise_of
from noisebench.kernels.random cimport uniform

cdef enum:
    BLOCK = 512  # steps whose moves are proposed at one temperature


cdef class ExactChain(MarkovChain):
    """The Markov chain of simulated annealing, on costs without errors.

    Args:
        search: The neighbourhood to walk in, which must have a solution.
        law: "logarithmic" for Metropolis's acceptance rule, or "logistic" for Glauber's.
        patience: As for `MarkovChain`.
        tolerance: As for `MarkovChain`.
    """

    cdef bint glauber
    cdef Noise own, proposing  # the chain's law and that of the proposals, both at rate 1

    def __init__(self, Neighbourhood search, str law, patience=None, double tolerance=0):
        super().__init__(search, patience, tolerance)
        self.glauber = {"logarithmic": False, "logistic": True}[law]
        self.own = noise_of(law, 1, 0, 0)
        self.proposing = noise_of("logarithmic", 1, 0, 0)

    cdef void run_batch(self, int64_t stop) noexcept nogil:
        cdef int64_t along, block
        cdef Noise noise
        while self.search.work_left > 0 and self.steps < min(stop, self.stagnant):
            along = self.steps - self.origin
            block = along - along % BLOCK
            noise = self.own if self.curve.flat else self.proposing
            noise.rate = self.curve.at(block)
            noise.max_delta *= noise.rate
            _walk(
                self, self.search, &noise,
                stop if self.curve.flat else min(stop, self.origin + block + BLOCK),
            )


cdef inline void _walk(
    ExactChain self, Neighbourhood search, const Noise* noise, int64_t stop
) noexcept nogil:
    """Takes steps up to `stop`, with moves proposed by one noise."""
    cdef Move move
    cdef int64_t span
    while search.work_left > 0 and self.steps < min(stop, self.stagnant):
        span = search.sample_until_accepted(
            noise, min(search.work_left, min(stop, self.stagnant) - self.steps), &move
        )
        self.steps += span
        search.clock.trials += span
        search.decisions += span
        search.work_left -= span
        if move.item >= 0 and (self.curve.flat or _proposal_kept(self, move.delta, noise.rate)):
            search.commit(move.item, move.option, move.delta)
            self.changes += fabs(move.delta) > search.tolerance
            if move.delta < -search.tolerance:
                note_gain(self, -move.delta, search.whole + search.real)


cdef inline bint _proposal_kept(ExactChain self, double delta, double hottest) noexcept nogil:
    """Whether a move that was proposed at temperature `hottest` is accepted at its own step's."""
    if delta <= 0 and not self.glauber:
        return True
    cdef double temperature = self.curve.at(self.steps - self.origin - 1)
    cdef double chance = exp(delta / hottest - delta / temperature) if delta > 0 else 1
    if self.glauber:
        chance /= 1 + exp(-fabs(delta) / temperature)
    return uniform(&self.search.random.rng) < chance
