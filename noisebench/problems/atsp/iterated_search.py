"""The operators with which `auto` solves an asymmetric TSP: patching, segment swaps and EAX."""

import numpy as np

from noisebench.kernels.atsp.assignment import Assignment
from noisebench.kernels.atsp.chained_swaps import ChainedSwaps
from noisebench.kernels.clock import Clock
from noisebench.kernels.random import Random
from noisebench.kernels.tsp.eax import EaxPopulation, most_members
from noisebench.kernels.tsp.metric import Distances
from noisebench.problems.solutions import Solution

CANDIDATES = 10  # successors in each city's candidate set
ASSIGNMENT_SHARE = PATCHING_SHARE = 0.15  # of the budget, at most
NEAREST_NOISE = 0.5  # on the arcs of a nearest-neighbour tour, in typical reduced lengths


class AtspIteratedSearchOps:
    """The `IteratedSearchOps` of an asymmetric tour.

    The assignment relaxation gives the candidates and the first tour. Other tours are built by the
    nearest-neighbour heuristic, and all are improved by segment swaps. The kick is a double bridge,
    and the crossover is edge assembly (EAX) on directed tours.

    Args:
        distances: The matrix, of at least four cities.
        clock: The run's budget.
        random: The run's random numbers.
    """

    def __init__(self, distances: Distances, clock: Clock, random: Random) -> None:
        self._distances, self._n = distances, len(distances)
        self._clock, self._random = clock, random

    def construct(self) -> Solution:
        clock = self._clock
        self._assignment = Assignment(self._distances, clock, self._random)
        plain = self._assignment.nearest_tour()
        with clock.share(ASSIGNMENT_SHARE * clock.left):
            is_solved = self._assignment.solve()
        self._candidates = self._assignment.candidates(min(CANDIDATES, self._n - 1))
        if self._candidates is None:
            return plain
        potentials = self._assignment.potentials
        self._search = ChainedSwaps(
            self._distances, self._candidates, potentials, clock, self._random
        )
        # A typical reduced length: by how much a city's third candidate is behind its first.
        heads = self._candidates[:, [0, 2]]
        lengths = np.take_along_axis(self._distances.array, heads, axis=1) - potentials[heads]
        self._unit = float(np.median(np.diff(lengths)))
        if is_solved:
            with clock.share(PATCHING_SHARE * clock.left):
                patched = self._assignment.patched_tour()
                if not clock.exhausted:
                    return patched
        return self._search.nearest_tour(0)

    def search(self) -> ChainedSwaps | None:
        return None if self._candidates is None else self._search

    def local_search(self) -> None:
        self._search.local_search()

    def kick(self, rate: float) -> None:
        self._search.kick(rate * self._unit)

    def construct_randomised(self) -> Solution:
        # A built tour counts as n trials.
        self._clock.trials = min(self._clock.limit, self._clock.trials + self._n)
        return self._search.nearest_tour(NEAREST_NOISE * self._unit)

    def breeding_cost(self) -> float:
        # A member is cheap here, and the generations grow in number with the cities.
        return 4 + self._n / 40

    def largest_population(self) -> int:
        return min(2 * self._n, most_members(self._n))

    def population(self, capacity: int) -> EaxPopulation:
        assert self._candidates is not None, "there is a search"
        return EaxPopulation(
            self._distances, self._candidates, capacity, self._clock, self._random, directed=True
        )
