"""What exact and noisy annealing share: batches, the stop on stagnation, and samples of deltas."""

import numpy as np

from libc.math cimport isfinite
from libc.stdint cimport INT64_MAX

from noisebench.kernels.clock cimport Clock, wall_time
from noisebench.kernels.neighbourhood cimport Move

from noisebench.kernels.annealing.cooling import ENDLESS


cdef class MarkovChain:
    """It stagnates when `patience` steps together gain at most `tolerance` times the cost."""

    def __init__(self, Neighbourhood search not None, patience=None, double tolerance=0):
        if not search.loaded:
            raise RuntimeError("the search has no solution yet: load or randomise it first")
        self.search = search
        self.patience = self.stagnant = min(patience or ENDLESS, ENDLESS)
        self.tolerance = tolerance

    @property
    def clock(self):
        return self.search.clock

    @property
    def stagnated(self):
        return self.steps >= self.stagnant

    def begin(self):
        """Starts a repetition from the current solution."""
        self.steps, self.stagnant, self.gained = 0, self.patience, 0

    def follow(self, CoolingCurve curve not None):
        """Walks to the end of the curve or of the budget. Says whether it could go on."""
        cdef Neighbourhood search = self.search
        cdef Clock clock = search.clock
        cdef double began = 0
        cdef int64_t stop, end = self.steps + min(curve.steps, clock.limit - clock.trials)
        self.curve, self.origin = curve, self.steps
        while search.moves and self.steps < min(end, self.stagnant) and search.refuel(began):
            stop = min(end, self.pause())
            began = wall_time()
            with nogil:
                self.batch(stop)
        search.check()
        if self.steps > self.origin:
            self.temperature = curve.at(self.steps - self.origin - 1)
        return bool(search.moves) and not self.stagnated

    def sample(self, Neighbourhood spare not None, int count, double reduction=1):
        """The deltas, as this chain sees them, of up to `count` random moves of random solutions.

        Each is a trial. `spare` is a search of its own, so that the chain stays where it is.
        """
        cdef Clock clock = spare.clock
        cdef Move move
        cdef int drawn, found = 0
        cdef double[::1] deltas = np.empty(max(count, 1))
        for drawn in range(count):
            clock.attend()
            if clock.over():
                break
            # A new solution costs at least as much as `length` moves, so these share one.
            if drawn % spare.length == 0:
                spare.randomise()
            if not spare.moves:
                break
            spare.draw(&move)
            move.delta = spare.delta(move.item, move.option)
            spare.check()
            clock.trials += 1
            if isfinite(move.delta):
                deltas[found] = move.delta + self.misreading(reduction)
                found += 1
        return np.asarray(deltas)[:found]

    cdef int64_t pause(self) except -1:
        return INT64_MAX

    cdef void batch(self, int64_t stop) noexcept nogil:
        pass

    cdef double misreading(self, double reduction) noexcept nogil:
        return 0
