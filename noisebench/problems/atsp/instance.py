"""Instances of the asymmetric travelling salesman problem."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Literal

import numpy as np
from numpy.typing import NDArray

from noisebench.problems.atsp.candidate_set import likely_successors
from noisebench.problems.compatibility import ReleasedMembers
from noisebench.problems.crossovers import cross_tours
from noisebench.problems.noised_data import NoisedDescent, NoisedMatrix, NoiseKind
from noisebench.problems.routes.instance import RouteInstance
from noisebench.problems.solutions import Solution
from noisebench.problems.weights import Weights, narrowed

if TYPE_CHECKING:
    from noisebench.kernels.clock import Clock
    from noisebench.kernels.neighbourhood import Neighbourhood
    from noisebench.kernels.random import Random
    from noisebench.kernels.tsp.metric import Distances
    from noisebench.problems.atsp.iterated_search import AtspIteratedSearchOps

SUCCESSORS = 8  # in each city's candidate set
_TERMS = 6  # arcs in a move's delta


class Atsp(RouteInstance, ReleasedMembers):
    """An instance of the asymmetric travelling salesman problem (ATSP).

    The aim is the shortest closed tour through all cities. A solution lists the cities 0 to n - 1
    in the order of the visit. For a path or fixed arcs, use `with_route`.

    Args:
        matrix: Square. `matrix[a][b]` is the distance from a to b. The diagonal is ignored.
            Infinity, NaN, None or a masked entry is a missing road, which no solution may use.
        name: What reports call the instance.
        names: A name for each city.
        best_known: The value from which gaps are measured.

    >>> one_way = Atsp([[0, 1, 9], [9, 0, 1], [1, 9, 0]])
    >>> one_way.value([0, 1, 2]), one_way.value([2, 1, 0])
    (3, 27)
    """

    problem = "atsp"
    sense = "min"

    def _longest_sum(self) -> int:
        return max(self.n, _TERMS)

    @cached_property
    def _tables(self) -> tuple[Weights, NDArray[np.int32]]:
        """What the kernel reads: the matrix in its narrowest type, and the candidate sets."""
        return narrowed(self.matrix, _TERMS), likely_successors(self.matrix, SUCCESSORS)

    def prepare(self) -> None:
        self.neighbourhood_size("segments")
        _ = self._distances

    def neighbourhoods(self) -> tuple[str, ...]:
        return ("segments",)

    def neighbourhood(self, name: str, clock: Clock, random: Random) -> Neighbourhood:
        return self._search(self._tables[0], clock, random)

    def _search(self, matrix: Weights, clock: Clock, random: Random) -> Neighbourhood:
        from noisebench.kernels.atsp.segment_swap import SegmentSwap

        return SegmentSwap(matrix, self._tables[1], clock, random)

    def neighbourhood_size(self, name: str) -> int:
        from noisebench.kernels.atsp.segment_swap import SHORT_SEGMENTS

        width = min(SUCCESSORS, self.n - 1) if self.n > 2 else 0
        return self.n * width * (width + SHORT_SEGMENTS)

    @cached_property
    def _distances(self) -> Distances:
        from noisebench.kernels.tsp.metric import Distances

        return Distances(self._tables[0])

    def iterated_search_ops(self, clock: Clock, random: Random) -> AtspIteratedSearchOps | None:
        """Segment swaps and EAX, unless the cities are too few, or their integers too large."""
        from noisebench.problems.atsp.iterated_search import AtspIteratedSearchOps

        if self.strategy() != "kicks":
            return None
        return AtspIteratedSearchOps(self._distances, clock, random)

    def strategy(self) -> str:
        return "kicks" if self.n >= 4 and self._distances.doubles_suffice else "general"

    def starts(self) -> tuple[str, ...]:
        return ("nearest",)

    def start(self, name: str, random: Random) -> Solution:
        """The "nearest" start is the nearest-neighbour tour from the first city."""
        if name != "nearest":
            return super().start(name, random)
        tour, left = [0], np.arange(1, self.n)
        while len(left):
            tour.append(left[self.matrix[tour[-1], left].argmin()])
            left = left[left != tour[-1]]
        return np.array(tour, np.int32)

    def noised_descent(
        self, kind: NoiseKind, neighbourhood: str, search: Neighbourhood
    ) -> NoisedDescent:
        return NoisedMatrix(search, kind, self.matrix, "asymmetric", _TERMS, self._search)

    def threshold_exploration(self) -> Literal["random"]:
        # With a systematic scan it does no better than repeated descents.
        return "random"

    def recombine(self, first: Solution, second: Solution, random: Random) -> Solution:
        return cross_tours(first, second, random)
