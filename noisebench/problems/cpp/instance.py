"""The clique partitioning problem."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from noisebench.problems.crossovers import cross_partitions
from noisebench.problems.instance import Solution, Value
from noisebench.problems.matrix_instance import MatrixInstance
from noisebench.problems.noised_data import NoisedDescent, NoisedMatrix, NoiseKind
from noisebench.problems.solutions import partition
from noisebench.problems.weights import Weights, narrowed

if TYPE_CHECKING:
    from noisebench.kernels.clock import Clock
    from noisebench.kernels.neighbourhood import Neighbourhood
    from noisebench.kernels.random import Random
    from noisebench.problems.protocols.formulation import Formulation
    from noisebench.problems.protocols.population import PopulationOps


class Cpp(MatrixInstance):
    """Split the vertices of a weighted graph into clusters to maximise the weight inside them.

    >>> Cpp([[0, 4, -1], [4, 0, -2], [-1, -2, 0]]).value([0, 0, 1])
    4
    """

    problem = "cpp"
    sense = "max"
    symmetric = True

    def check(self, solution: ArrayLike) -> Solution:
        return partition(solution, self.n)

    def value(self, solution: ArrayLike) -> Value:
        cluster = self.check(solution)
        twice: Value = (self.matrix * (cluster[:, None] == cluster)).sum().item()
        return twice // 2 if isinstance(twice, int) else twice / 2

    def details(self, solution: Solution) -> dict[str, Any]:
        return {"clusters": len(np.unique(solution))}

    @cached_property
    def compact(self) -> Weights:
        """The matrix in the narrowest type that holds a vertex's weight to any cluster."""
        return narrowed(self.matrix, self.n)

    @cached_property
    def _usual_clusters(self) -> int:
        """The k in NS = n(k + 1). One descent with a fixed seed makes it a fact of the instance."""
        from noisebench.kernels.clock import Clock
        from noisebench.kernels.random import Random

        search = self.neighbourhood("transfer", Clock(), Random(0, self.fingerprint))
        search.randomise()
        search.descend()
        return len(np.unique(search.solution()))

    def prepare(self) -> None:
        _ = self._usual_clusters

    def neighbourhoods(self) -> tuple[str, ...]:
        return ("transfer",)

    def neighbourhood(self, name: str, clock: Clock, random: Random) -> Neighbourhood:
        from noisebench.kernels.cpp.transfer import Transfer

        return Transfer(self.compact, clock, random)

    def neighbourhood_size(self, name: str) -> int:
        return self.n * (self._usual_clusters + 1)

    def perturbation(self, kind: NoiseKind, name: str, search: Neighbourhood) -> NoisedDescent:
        from noisebench.kernels.cpp.transfer import Transfer

        return NoisedMatrix(search, kind, self.compact, "symmetric", self.n, Transfer)

    def recombine(self, first: Solution, second: Solution, random: Random) -> Solution:
        return cross_partitions(first, second, random)

    def formulation(self) -> Formulation:
        from noisebench.problems.cpp.formulation import Partitions

        return Partitions(self.matrix)

    def strategy(self) -> str:
        return "population"

    def breeding(self, clock: Clock, random: Random) -> PopulationOps:
        from noisebench.problems.protocols.population import Partitions

        return Partitions(self.compact, clock, random)
