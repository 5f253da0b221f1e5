"""Clique partitioning as an integer program (Grötschel and Wakabayashi 1989)."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from noisebench.problems.protocols.formulation import Formulation, Point, Row, worst_pairs
from noisebench.problems.solutions import Solution, Value
from noisebench.problems.weights import Weights


class CppFormulation(Formulation):
    """The formulation with triangle inequalities. A variable says if i and j share a cluster."""

    def __init__(self, matrix: Weights) -> None:
        super().__init__(len(matrix))
        self.matrix = matrix

    def objective(self) -> tuple[Value, NDArray[Any]]:
        return 0, -self.matrix[self.pairs]

    def cuts(self, x: Point) -> list[Row]:
        """Violated triangle inequalities: x(i, j) + x(i, k) - x(j, k) ≤ 1."""
        together, rows = self.square(x), []
        for i in range(self.n):
            mates = np.flatnonzero(together[i] > 0)
            near = together[i, mates]
            total = near[:, None] + near - together[np.ix_(mates, mates)]
            for a, b in worst_pairs(np.triu(total - 1, 1), i):
                j, k = mates[a], mates[b]
                rows.append(Row(self.variable[[i, i, j], [j, k, k]], (1, 1, -1), most=1))
        return rows

    def encode(self, solution: Solution) -> NDArray[np.bool_]:
        return np.asarray(solution[self.pairs[0]] == solution[self.pairs[1]])

    def decode(self, x: Point) -> Solution:
        """Rounds a point: each unplaced vertex takes the unplaced ones with x above 1/2."""
        together, cluster = self.square(x) > 0.5, np.full(self.n, -1, np.int32)
        for vertex in range(self.n):
            if cluster[vertex] < 0:
                cluster[together[vertex] & (cluster < 0)] = vertex
                cluster[vertex] = vertex
        return cluster
