"""The operators with which `auto` anneals a population of linear orders."""

from itertools import pairwise

import numpy as np

from noisebench.kernels.clock import Clock
from noisebench.kernels.lop.annealer import LopAnnealer
from noisebench.kernels.lop.windows import WindowAnnealer
from noisebench.kernels.random import Random
from noisebench.problems.protocols.population import PopulationOps
from noisebench.problems.solutions import Solution, Value
from noisebench.problems.weights import Weights


class LopOps(PopulationOps):
    """Annealing by shifts, a crossover of positions, and Spearman's footrule as the distance."""

    reheat_shares = (0.2, 0.6)
    t_mid_share = 0.06
    t_end_share = 0.005
    init_share = 0.15
    polish_share = 0.15

    annealer: LopAnnealer

    def __init__(self, margins: Weights, clock: Clock, random: Random) -> None:
        self.annealer = LopAnnealer(margins, clock, random)
        self._windows = WindowAnnealer(margins, clock, random)
        self._margins, self._n, self._random = margins, len(margins), random

    def t_start(self, optimum: Solution, cost: Value) -> float:
        # An item's deltas along a random order stray about as far as the norm of its margins.
        return 0.13 * self.annealer.mean_norm

    def random_solution(self) -> Solution:
        return self._random.permutation(self._n)

    def polish(self, solution: Solution) -> Solution:
        return self._windows.improve(solution)

    def cross(self, first: Solution, second: Solution) -> Solution:
        """Sorts the items by their position in one parent or the other, drawn for each item."""
        from_first = self._random.uniforms(self._n) < 0.5
        positions = np.where(from_first, _positions(first), _positions(second))
        # At most two items want one position, and the first parent's gets it.
        return np.argsort(2 * positions - from_first, kind="stable").astype(np.int32)

    def block_crossover(self, best: Solution, donor: Solution) -> Solution | None:
        """Cuts both orders wherever they have the same items before the cut.

        The value of a block between two cuts does not depend on the others, so the child takes
        the better version of each.
        """
        reached = np.maximum.accumulate(_positions(donor)[best])
        cuts = np.flatnonzero(reached == np.arange(self._n)) + 1
        blocks = [(a, b) for a, b in pairwise([0, *cuts.tolist()]) if b - a > 1]
        if len(blocks) < 2:
            return None
        child = best.copy()
        for a, b in blocks:
            if self._block_value(donor[a:b]) > self._block_value(best[a:b]):
                child[a:b] = donor[a:b]
        return None if np.array_equal(child, best) else child

    def _block_value(self, items: Solution) -> float:
        return float(np.triu(self._margins[items][:, items]).sum(dtype=np.float64))

    def features(self, solution: Solution) -> Solution:
        return _positions(solution)

    def distance(self, first: Solution, second: Solution) -> float:
        return int(np.abs(first - second).sum())


def _positions(order: Solution) -> Solution:
    positions: Solution = np.empty_like(order)
    positions[order] = np.arange(len(order))
    return positions
