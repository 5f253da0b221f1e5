"""The tools with which `auto` solves a symmetric tour problem (see kit.py)."""

from __future__ import annotations

from typing import TYPE_CHECKING

from noisebench.kernels.tsp.candidate_set.graph import CandidateGraph
from noisebench.kernels.tsp.candidate_set.greedy_tour import greedy_tour
from noisebench.kernels.tsp.candidate_set.one_tree import OneTree
from noisebench.kernels.tsp.chained_lk import ChainedLK
from noisebench.kernels.tsp.eax import EaxPopulation

if TYPE_CHECKING:
    from noisebench.kernels.clock import Clock
    from noisebench.kernels.random import Random
    from noisebench.problems.instance import Solution
    from noisebench.problems.tsp.instance import Tsp

CANDIDATES = 10
ASCENT_STEPS = 300
ASCENT_SHARE = 0.08
GREEDY_NOISE = 0.5
MOST_MEMBERS = 300
MOST_POOLED_CITIES = 4_000_000  # 16 bytes each


class TspIteratedSearchOps:
    """Greedy tours, Lin-Kernighan chains over α-nearest roads, double bridges and edge assembly."""

    def __init__(self, tsp: Tsp, clock: Clock, random: Random) -> None:
        self._tsp, self._clock, self._random = tsp, clock, random
        self._ready = False
        self._lap_began, self._lap = clock.seconds, 0.0

    def _end_lap(self) -> None:
        now = self._clock.seconds
        self._lap_began, self._lap = now, now - self._lap_began

    def _has_time(self, laps: float) -> bool:
        """A step that cannot stop half way is sized by the step before, and begun if it fits."""
        return not self._clock.timed or self._clock.left > laps * self._lap

    def construct(self) -> Solution:
        atlas = self._tsp.kdtree(self._clock)
        self._end_lap()
        if self._tsp.n <= 3 or not self._has_time(4):
            return atlas.order()
        if self._tsp.geometry is not None and not self._has_time(14):
            return atlas.nearest_tour()
        self._roads = CandidateGraph(atlas, self._clock)
        self._end_lap()
        if not self._has_time(0.15):
            return atlas.order()
        tour = greedy_tour(self._roads, self._random)
        self._roads.add_tour(tour)
        self._end_lap()
        self._ready = True
        return tour

    def search(self) -> ChainedLK | None:
        if not self._ready or not self._has_time(9):
            return None
        clock, tree = self._clock, OneTree(self._roads)
        # A few steps do more harm than good, since the first ones are long.
        if self._has_time(60) and clock.limit - clock.trials > 150 * self._tsp.n:
            with clock.share(ASCENT_SHARE * clock.left):
                tree.ascend(clock, ASCENT_STEPS)
        self._penalties, self._candidates = tree.penalties, tree.candidates(CANDIDATES)
        self._search = ChainedLK(
            self._tsp.kernel_distances, self._candidates, tree.penalties, clock, self._random
        )
        return self._search

    def local_search(self) -> None:
        self._search.local_search()

    def kick(self, rate: float) -> None:
        self._search.kick(rate * self._roads.unit)

    def vary(self) -> Solution:
        # A built tour counts as n trials.
        self._clock.trials = min(self._clock.limit, self._clock.trials + self._tsp.n)
        return greedy_tour(self._roads, self._random, GREEDY_NOISE, self._penalties)

    def breeding_cost(self) -> float:
        # A member takes O(n) to make, and then O(n) generations of O(n) each.
        return 0.4 + self._tsp.n / 1500

    def largest_pool(self) -> int:
        return min(self._tsp.n, MOST_MEMBERS, MOST_POOLED_CITIES // self._tsp.n)

    def pool(self, room: int) -> EaxPopulation:
        return EaxPopulation(
            self._tsp.kernel_distances, self._candidates, room, self._clock, self._random
        )
