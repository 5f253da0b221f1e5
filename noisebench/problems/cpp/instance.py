"""Instances of the clique partitioning problem."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from noisebench.kernels.cpp.narrow_weights import NarrowWeights, narrow_weights
from noisebench.problems.compatibility import ReleasedMembers
from noisebench.problems.cpp.formulation import CppFormulation
from noisebench.problems.crossovers import cross_partitions
from noisebench.problems.matrix_instance import MatrixInstance
from noisebench.problems.noised_data import NoisedDescent, NoisedMatrix, NoiseKind
from noisebench.problems.solutions import Solution, Value, partition
from noisebench.problems.weights import Weights, narrowed

if TYPE_CHECKING:
    from noisebench.kernels.clock import Clock
    from noisebench.kernels.neighbourhood import Neighbourhood
    from noisebench.kernels.random import Random
    from noisebench.problems.protocols.formulation import Formulation
    from noisebench.problems.protocols.population import PopulationOps


class Cpp(MatrixInstance, ReleasedMembers):
    """An instance of the clique partitioning problem (CPP), also known as correlation clustering.

    The aim is to split the vertices of a weighted graph into any number of clusters so as to
    maximise the weight inside them. A solution gives the cluster number of each vertex.

    Args:
        matrix: Square and symmetric, with weights of both signs. The diagonal is ignored.
        name: What reports call the instance.
        names: A name for each vertex.
        best_known: The value from which gaps are measured.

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
        """The number of `clusters` of a partition."""
        return {"clusters": len(np.unique(solution))}

    @cached_property
    def compact(self) -> Weights:
        """The matrix in the narrowest type that holds a vertex's weight to any cluster."""
        return narrowed(self.matrix, self.n)

    @cached_property
    def _narrow(self) -> NarrowWeights | None:
        return narrow_weights(self.compact)

    @cached_property
    def _usual_clusters(self) -> int:
        """The number of clusters k in NS = n(k + 1), from one descent with a fixed seed."""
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

        return Transfer(self.compact, clock, random, narrow=self._narrow)

    def neighbourhood_size(self, name: str) -> int:
        return self.n * (self._usual_clusters + 1)

    def noised_descent(
        self, kind: NoiseKind, neighbourhood: str, search: Neighbourhood
    ) -> NoisedDescent:
        from noisebench.kernels.cpp.transfer import Transfer

        return NoisedMatrix(search, kind, self.compact, "symmetric", self.n, Transfer)

    def threshold_exploration(self) -> Literal["semi-exhaustive"]:
        # A systematic scan leaves a vertex in the last cluster below the threshold, not the best.
        return "semi-exhaustive"

    def recombine(self, first: Solution, second: Solution, random: Random) -> Solution:
        return cross_partitions(first, second, random)

    def formulation(self) -> Formulation:
        return CppFormulation(self.matrix)

    def population_ops(self, clock: Clock, random: Random) -> PopulationOps:
        from noisebench.problems.cpp.population import CppOps

        return CppOps(self.compact, clock, random)
