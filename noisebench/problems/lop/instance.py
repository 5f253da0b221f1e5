"""Instances of the linear ordering problem."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from noisebench.kernels.lop.grouped_margins import GroupedMargins
from noisebench.problems.compatibility import ReleasedMembers
from noisebench.problems.crossovers import cross_orders
from noisebench.problems.lop.formulation import LopFormulation
from noisebench.problems.matrix_instance import MatrixInstance
from noisebench.problems.noised_data import NoisedDescent, NoisedMatrix, NoiseKind
from noisebench.problems.penalties import sampled_rows
from noisebench.problems.solutions import Solution, Value, permutation
from noisebench.problems.ties import scrambled
from noisebench.problems.weights import Weights, WeightScale, narrowed, scale_of

if TYPE_CHECKING:
    from noisebench.kernels.clock import Clock
    from noisebench.kernels.neighbourhood import Neighbourhood
    from noisebench.kernels.random import Random
    from noisebench.problems.protocols.formulation import Formulation
    from noisebench.problems.protocols.population import PopulationOps


class Lop(MatrixInstance, ReleasedMembers):
    """An instance of the linear ordering problem (LOP).

    The aim is to order the rows and columns of a matrix so as to maximise the weight above its
    diagonal. A solution lists the items 0 to n - 1 from first to last.

    Args:
        matrix: Square. `matrix[a][b]` is gained if a comes before b. The diagonal is ignored.
        name: What reports call the instance.
        names: A name for each item.
        best_known: The value from which gaps are measured.

    >>> Lop([[0, 1], [5, 0]]).value([1, 0])
    5
    """

    problem = "lop"
    sense = "max"

    def check(self, solution: ArrayLike) -> Solution:
        return permutation(solution, self.n, "item")

    def value(self, solution: ArrayLike) -> Value:
        return self._forward(self.check(solution))

    def details(self, solution: Solution) -> dict[str, Any]:
        """The `remoteness` of an order: the weight below the diagonal."""
        return {"remoteness": self._forward(solution[::-1])}

    def _forward(self, order: Solution) -> Value:
        place = np.argsort(order)
        total: Value = (self.matrix * (place[:, None] < place)).sum().item()
        return total

    @cached_property
    def margins(self) -> Weights:
        """The antisymmetric matrix of what is gained if the row's item precedes the column's."""
        return narrowed(self.matrix - self.matrix.T, self.n)

    @cached_property
    def _grouped_margins(self) -> GroupedMargins:
        return GroupedMargins(self.margins, scrambled(self.n))

    def prepare(self) -> None:
        _ = self._grouped_margins

    def neighbourhoods(self) -> tuple[str, ...]:
        return ("shift",)

    def neighbourhood(self, name: str, clock: Clock, random: Random) -> Neighbourhood:
        return self._search(self.margins, clock, random, self._grouped_margins)

    def _search(
        self, margins: Weights, clock: Clock, random: Random, grouped: GroupedMargins | None = None
    ) -> Neighbourhood:
        from noisebench.kernels.lop.shift import Shift

        search = Shift(self.matrix, margins, clock, random, grouped=grouped)
        search.set_scan_order(scrambled(self.n))
        return search

    def neighbourhood_size(self, name: str) -> int:
        return (self.n - 1) ** 2

    def noised_descent(
        self, kind: NoiseKind, neighbourhood: str, search: Neighbourhood
    ) -> NoisedDescent:
        return NoisedMatrix(search, kind, self.margins, "antisymmetric", self.n, self._search)

    def threshold_exploration(self) -> Literal["random"]:
        # A systematic scan lets an item creep far, by many steps that are each below the threshold.
        return "random"

    def recombine(self, first: Solution, second: Solution, random: Random) -> Solution:
        return cross_orders(first, second, random)

    def formulation(self) -> Formulation:
        return LopFormulation(self.matrix)

    def uphill_moves_per_item(self) -> float:
        # Shifts by a few places are cheap, and undone by the next sweep. The ways out are longer.
        return max(1.0, self.n / 8)

    def population_ops(self, clock: Clock, random: Random) -> PopulationOps:
        from noisebench.problems.lop.population import LopOps

        return LopOps(self.margins, clock, random)

    def _weight_sample(self) -> Weights:
        sample: Weights = self.margins[sampled_rows(self.n), :: 1 + self.n // 1000]
        return sample

    def weight_scale(self, kind: WeightScale) -> float:
        # The papers weigh one arc a pair, which is the margin.
        return scale_of(self.margins, kind)
