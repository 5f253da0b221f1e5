"""Simulated annealing on true costs, under a temperature that may change at every step.

A neighbourhood's `seek` runs at one temperature. So it proposes moves by Metropolis's rule at the
first, hottest temperature of a block of steps, and a proposal is kept with the ratio of its true
chance to that one. Neither rule ever exceeds the proposal's, so the law of each step is exact.
"""

from libc.math cimport exp, fabs
from libc.stdint cimport int64_t

from noisebench.kernels.annealing.chain cimport MarkovChain, note_gain
from noisebench.kernels.neighbourhood cimport Move, Neighbourhood
from noisebench.kernels.noise cimport Noise, noise_of
from noisebench.kernels.random cimport uniform

cdef enum:
    BLOCK = 512


cdef class ExactChain(MarkovChain):
    cdef bint glauber
    cdef Noise own, proposing  # both at rate 1

    def __init__(self, Neighbourhood search, str law, patience=None, double tolerance=0):
        super().__init__(search, patience, tolerance)
        self.glauber = {"logarithmic": False, "logistic": True}[law]
        self.own = noise_of(law, 1, 0, 0)
        self.proposing = noise_of("logarithmic", 1, 0, 0)

    cdef void batch(self, int64_t stop) noexcept nogil:
        cdef int64_t along, block
        cdef Noise noise
        while self.search.fuel > 0 and self.steps < min(stop, self.stagnant):
            along = self.steps - self.origin
            block = along - along % BLOCK
            noise = self.own if self.curve.flat else self.proposing
            noise.rate = self.curve.at(block)
            noise.reach *= noise.rate
            _walk(
                self, self.search, &noise,
                stop if self.curve.flat else min(stop, self.origin + block + BLOCK),
            )


cdef inline void _walk(
    ExactChain self, Neighbourhood search, const Noise* noise, int64_t stop
) noexcept nogil:
    cdef Move move
    cdef int64_t span
    while search.fuel > 0 and self.steps < min(stop, self.stagnant):
        span = search.seek(noise, min(search.fuel, min(stop, self.stagnant) - self.steps), &move)
        self.steps += span
        search.clock.trials += span
        search.decisions += span
        search.fuel -= span
        if move.item >= 0 and (self.curve.flat or _kept(self, move.delta, noise.rate)):
            search.commit(move.item, move.option, move.delta)
            self.changes += fabs(move.delta) > search.tolerance
            if move.delta < -search.tolerance:
                note_gain(self, -move.delta, search.whole + search.real)


cdef inline bint _kept(ExactChain self, double delta, double hottest) noexcept nogil:
    if delta <= 0 and not self.glauber:
        return True
    cdef double temperature = self.curve.at(self.steps - self.origin - 1)
    cdef double chance = exp(delta / hottest - delta / temperature) if delta > 0 else 1
    if self.glauber:
        chance /= 1 + exp(-fabs(delta) / temperature)
    return uniform(&self.search.random.rng) < chance
