"""The operators with which `auto` anneals a population of partitions."""

import math

import numpy as np

from noisebench.kernels.clock import Clock
from noisebench.kernels.cpp.annealer import CppAnnealer
from noisebench.kernels.random import Random
from noisebench.problems.crossovers import cross_partitions
from noisebench.problems.penalties import LEAST_JUMP, sampled_rows, without_penalties
from noisebench.problems.protocols.population import PopulationOps
from noisebench.problems.solutions import Solution, Value
from noisebench.problems.weights import Weights


class CppOps(PopulationOps):
    """Annealing by transfers, a crossover of whole clusters, and a Hamming distance."""

    reheat_shares = (0.85, 1)
    t_mid_share = 0.4
    t_end_share = 0.1
    init_share = 0.25

    def __init__(self, matrix: Weights, clock: Clock, random: Random) -> None:
        self.annealer = CppAnnealer(matrix, clock, random)
        self._matrix, self._n, self._random = matrix, len(matrix), random

    def t_start(self, optimum: Solution, cost: Value) -> float:
        # A share of the mean weight that holds a vertex in its cluster.
        return 0.43 * 2 * self._ordinary_value(optimum, -cost) / self._n

    def _ordinary_value(self, partition: Solution, value: Value) -> Value:
        """A partition's value without the huge weights that force two vertices together."""
        matrix = self._matrix
        largest = LEAST_JUMP * float(without_penalties(np.abs(matrix[sampled_rows(self._n)])).max())
        if not 0 < largest < matrix.max():
            return value
        members = (np.flatnonzero(partition == cluster) for cluster in np.unique(partition))
        inside = (matrix[np.ix_(own, own)] for own in members)
        ordinary = sum(float(own.sum(where=own <= largest, dtype=np.float64)) for own in inside) / 2
        return ordinary if ordinary > 0 else value

    def random_solution(self) -> Solution:
        return (self._random.uniforms(self._n) * math.sqrt(self._n)).astype(np.int32)

    def cross(self, first: Solution, second: Solution) -> Solution:
        """Cuts about half the clusters of the second parent out of those of the first."""
        return cross_partitions(second, first, self._random)

    def features(self, solution: Solution) -> Solution:
        """Each vertex's successor in its cluster, or -1, so that cluster numbers play no part."""
        vertices = solution.argsort(kind="stable")
        clusters = solution[vertices]
        successors = np.full(self._n, -1, np.int32)
        successors[vertices[:-1]] = np.where(clusters[:-1] == clusters[1:], vertices[1:], -1)
        return successors

    def distance(self, first: Solution, second: Solution) -> float:
        return int(np.count_nonzero(first != second))
