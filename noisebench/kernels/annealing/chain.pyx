"""What exact and noisy simulated annealing share: batches, a stop on stagnation, samples of deltas.
"""

import numpy as np

from libc.math cimport isfinite
from libc.stdint cimport INT64_MAX

from noisebench.kernels.arrays cimport address
from noisebench.kernels.clock cimport Clock, wall_time
from noisebench.kernels.neighbourhood cimport Move, require_solution

from noisebench.kernels.annealing.cooling import ENDLESS


cdef class MarkovChain:
    """A random walk at the temperatures of a cooling curve. See chain.pxd.

    Args:
        search: The neighbourhood to walk in, which must have a solution.
        patience: The chain stagnates when so many steps in a row gain too little; None for never.
        tolerance: Too little is at most this share of the cost, in all.
    """

    def __init__(self, Neighbourhood search not None, patience=None, double tolerance=0):
        require_solution(search)
        self.search = search
        self.patience = self.stagnant = min(patience or ENDLESS, ENDLESS)
        self.tolerance = tolerance

    @property
    def clock(self):
        """The budget of the search."""
        return self.search.clock

    @property
    def stagnated(self):
        """Whether the last `patience` steps gained too little."""
        return self.steps >= self.stagnant

    def begin(self):
        """Starts a repetition from the current solution."""
        self.steps, self.stagnant, self.gained = 0, self.patience, 0

    def follow(self, CoolingCurve curve not None):
        """Takes steps to the end of a cooling curve or of the budget, or until it stagnates.

        Args:
            curve: The temperature of each step, counted from this call.

        Returns:
            Whether it could go on: it has not stagnated, and the solution has moves.
        """
        cdef Neighbourhood search = self.search
        cdef Clock clock = search.clock
        cdef double began = 0
        cdef int64_t stop, end = self.steps + min(curve.steps, clock.limit - clock.trials)
        self.curve, self.origin = curve, self.steps
        while search.moves and self.steps < min(end, self.stagnant) and search.next_batch(began):
            stop = min(end, self.before_batch())
            began = wall_time()
            with nogil:
                self.run_batch(stop)
        search.check()
        if self.steps > self.origin:
            self.temperature = curve.at(self.steps - self.origin - 1)
        return bool(search.moves) and not self.stagnated

    def sample(self, Neighbourhood spare not None, int count, double reduction=1):
        """The deltas of random moves of random solutions, as this chain would observe them.

        Each move is a trial. Those that cannot be made are left out.

        Args:
            spare: Another search on the same instance, so that the chain stays where it is.
            count: How many moves to draw, if the budget allows.
            reduction: By how much averaging divides the variance of the observations' errors.
        """
        cdef Clock clock = spare.clock
        cdef Move move
        cdef int drawn, found = 0
        result = np.empty(max(count, 0))
        cdef double* deltas = <double*>address(result)
        for drawn in range(count):
            clock.poll_signals()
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
                deltas[found] = move.delta + self.evaluation_noise(reduction)
                found += 1
        return result[:found]

    cdef int64_t before_batch(self) except -1:
        return INT64_MAX

    cdef void run_batch(self, int64_t stop) noexcept nogil:
        pass

    cdef double evaluation_noise(self, double reduction) noexcept nogil:
        return 0
