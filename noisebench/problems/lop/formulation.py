"""The linear ordering problem as an integer program (Grötschel, Jünger and Reinelt 1984)."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from noisebench.problems.protocols.formulation import Formulation, Point, Row, worst_pairs
from noisebench.problems.solutions import Solution, Value
from noisebench.problems.ties import scrambled
from noisebench.problems.weights import Weights


class LopFormulation(Formulation):
    """The formulation with 3-cycle inequalities. A variable says whether i comes before j."""

    def __init__(self, matrix: Weights) -> None:
        super().__init__(len(matrix))
        self.matrix = matrix

    def objective(self) -> tuple[Value, NDArray[Any]]:
        backward = self.matrix.T[self.pairs]
        return -backward.sum().item(), backward - self.matrix[self.pairs]

    def cuts(self, x: Point) -> list[Row]:
        """Violated 3-cycle inequalities: 0 ≤ x(i, j) + x(j, k) - x(i, k) ≤ 1 if i < j < k."""
        before, rows = self.square(x), []
        for j in range(1, self.n - 1):
            total = before[:j, j, None] + before[j, j + 1 :] - before[:j, j + 1 :]
            for i, past in worst_pairs(np.maximum(total - 1, -total), j):
                k = j + 1 + past
                rows.append(Row(self.variable[[i, j, i], [j, k, k]], (1, 1, -1), most=1, least=0))
        return rows

    def encode(self, solution: Solution) -> NDArray[np.bool_]:
        place = np.argsort(solution)
        return np.asarray(place[self.pairs[0]] < place[self.pairs[1]])

    def decode(self, x: Point) -> Solution:
        """Sorts the items by how many come before them."""
        first, second = self.pairs
        earlier = np.bincount(second, x, self.n) + np.bincount(first, 1 - x, self.n)
        return np.lexsort((scrambled(self.n), earlier)).astype(np.int32)
