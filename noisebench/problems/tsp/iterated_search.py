"""The operators with which `auto` solves a symmetric TSP: chained Lin-Kernighan and EAX."""

from collections.abc import Callable

from noisebench.kernels.clock import Clock
from noisebench.kernels.random import Random
from noisebench.kernels.tsp.candidate_set.graph import CandidateGraph
from noisebench.kernels.tsp.candidate_set.greedy_tour import greedy_tour
from noisebench.kernels.tsp.candidate_set.one_tree import OneTree
from noisebench.kernels.tsp.chained_lk import ChainedLK
from noisebench.kernels.tsp.eax import EaxPopulation, most_members
from noisebench.kernels.tsp.kdtree import KdTree
from noisebench.kernels.tsp.metric import Distances
from noisebench.problems.solutions import Solution

CANDIDATES = 10  # in each city's candidate set
ASCENT_STEPS = 300  # of the subgradient ascent behind the α-nearness
ASCENT_SHARE = 0.08  # of the budget, at most
GREEDY_NOISE = 0.5


class TspIteratedSearchOps:
    """The `IteratedSearchOps` of a tour.

    Tours are built by the greedy heuristic and improved by Lin-Kernighan moves over α-nearest
    candidates. The kick is a double bridge, and the crossover is edge assembly (EAX).

    Args:
        distances: The distances between the cities.
        kdtree: Builds an index of the cities within a budget.
        has_points: Whether the cities have coordinates, which make a nearest-neighbour tour cheap.
        clock: The run's budget.
        random: The run's random numbers.
    """

    def __init__(
        self,
        distances: Distances,
        kdtree: Callable[[Clock], KdTree],
        has_points: bool,
        clock: Clock,
        random: Random,
    ) -> None:
        self._distances, self._kdtree, self._has_points = distances, kdtree, has_points
        self._n, self._clock, self._random = len(distances), clock, random
        self._ready = False
        self._step_began = self._step_seconds = 0.0

    def _end_step(self) -> None:
        now = self._clock.seconds
        self._step_began, self._step_seconds = now, now - self._step_began

    def _has_time(self, factor: float) -> bool:
        """Whether there is time for a step of the set-up that takes `factor` times the last one.

        These steps cannot stop half way, so each is begun only if it fits.
        """
        return not self._clock.timed or self._clock.left > factor * self._step_seconds

    def construct(self) -> Solution:
        self._step_began = self._clock.seconds
        kdtree = self._kdtree(self._clock)
        self._end_step()
        if self._n <= 3 or not kdtree.finished:
            return kdtree.order()
        if self._clock.exhausted or (self._has_points and not self._has_time(20)):
            # Evaluating the tour will take about a third of what the tree did.
            with self._clock.share(self._clock.left - self._step_seconds / 3):
                return kdtree.nearest_tour(self._clock)
        self._graph = CandidateGraph(kdtree, self._clock)
        self._end_step()
        if not self._has_time(0.3):
            return kdtree.order()
        tour = greedy_tour(self._graph, self._random)
        self._graph.add_tour(tour)
        self._end_step()
        self._ready = True
        return tour

    def search(self) -> ChainedLK | None:
        if not self._ready or not self._has_time(12):
            return None
        clock, tree = self._clock, OneTree(self._graph)
        # An ascent of only a few steps does more harm than good, since the first ones are long.
        if self._has_time(60) and clock.limit - clock.trials > 150 * self._n:
            with clock.share(ASCENT_SHARE * clock.left):
                tree.ascend(clock, ASCENT_STEPS)
        self._penalties, self._candidates = tree.penalties, tree.candidates(CANDIDATES, clock)
        if clock.timed and clock.exhausted:
            return None
        self._search = ChainedLK(
            self._distances, self._candidates, tree.penalties, clock, self._random
        )
        return self._search

    def local_search(self) -> None:
        self._search.local_search()

    def kick(self, rate: float) -> None:
        self._search.kick(rate * self._graph.unit)

    def construct_randomised(self) -> Solution:
        # A built tour counts as n trials.
        self._clock.trials = min(self._clock.limit, self._clock.trials + self._n)
        return greedy_tour(self._graph, self._random, GREEDY_NOISE, self._penalties)

    def breeding_cost(self) -> float:
        # Making a member and a generation of it both take O(n), and the generations grow in number.
        return 0.6 + self._n / 9000

    def largest_population(self) -> int:
        return min(self._n, most_members(self._n))

    def population(self, capacity: int) -> EaxPopulation:
        return EaxPopulation(self._distances, self._candidates, capacity, self._clock, self._random)
