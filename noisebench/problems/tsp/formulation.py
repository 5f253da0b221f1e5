"""The travelling salesman problem as an integer program (Dantzig, Fulkerson and Johnson 1954)."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
import rustworkx
from numpy.typing import NDArray

from noisebench.problems.protocols.formulation import VIOLATED, Formulation, Point, Row
from noisebench.problems.solutions import Solution, Value
from noisebench.problems.ties import scrambled
from noisebench.problems.tsp.geometry import DistanceFunction


class TspFormulation(Formulation):
    """The subtour elimination formulation. A variable says whether the tour takes an edge.

    It needs at least three cities.
    """

    def __init__(self, n: int, distances: DistanceFunction) -> None:
        super().__init__(n)
        self._distances = distances

    def objective(self) -> tuple[Value, NDArray[Any]]:
        return 0, self._distances(*self.pairs)

    def rows(self) -> Iterator[Row]:
        for city in range(self.n):
            yield Row(np.delete(self.variable[city], city), 1, most=2, least=2)

    def cuts(self, x: Point) -> list[Row]:
        """Violated subtour constraints: no proper subset of k cities holds over k - 1 edges."""
        # The components of the heavier edges give many cuts at once. A minimum cut misses none.
        for floor in (1e-7, 0.34, 0.51, 0.99):
            parts = rustworkx.connected_components(self._support(x, floor))
            if rows := [row for part in parts for row in self._subtour(x, list(part))]:
                return rows
        cut = rustworkx.stoer_wagner_min_cut(self._support(x, 1e-7), float)
        return list(self._subtour(x, list(cut[1]))) if cut else []

    def _support(self, x: Point, floor: float) -> rustworkx.PyGraph[int, float]:
        graph: rustworkx.PyGraph[int, float] = rustworkx.PyGraph()
        graph.add_nodes_from(range(self.n))
        used = np.flatnonzero(x > floor)
        graph.add_edges_from([(self.pairs[0][k], self.pairs[1][k], x[k]) for k in used])
        return graph

    def _subtour(self, x: Point, cities: list[int]) -> Iterator[Row]:
        side = np.array(sorted(cities))
        if 2 * len(side) > self.n:  # the other side gives the same cut with fewer terms
            side = np.setdiff1d(np.arange(self.n), side)
        inside = self.variable[np.ix_(side, side)][np.triu_indices(len(side), 1)]
        if len(side) > 2 and x[inside].sum() > len(side) - 1 + VIOLATED:
            yield Row(inside, 1, most=len(side) - 1)

    def encode(self, solution: Solution) -> NDArray[np.bool_]:
        x = np.zeros(self.variables, np.bool_)
        x[self.variable[solution, np.roll(solution, 1)]] = True
        return x

    def decode(self, x: Point) -> Solution:
        """Follows the heaviest edge to a new city, or the shortest if none has any weight."""
        weights, tour, left = self.square(x), [0], 1 + scrambled(self.n - 1)
        while len(left):
            ahead = weights[tour[-1], left]
            k = (
                ahead.argmax()
                if ahead.max() > VIOLATED
                else self._distances(tour[-1], left).argmin()
            )
            tour.append(left[k])
            left = np.delete(left, k)
        return np.array(tour, np.int32)
