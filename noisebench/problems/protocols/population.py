"""What a population of cooled solutions needs from a problem: a bath, crossing and a distance."""

import math
from abc import ABC, abstractmethod
from itertools import pairwise
from typing import ClassVar

import numpy as np

from noisebench.kernels.annealing.quantised import QuantisedAnnealer
from noisebench.kernels.clock import Clock
from noisebench.kernels.cpp.annealer import CppAnnealer
from noisebench.kernels.lop.annealer import LopAnnealer
from noisebench.kernels.random import Random
from noisebench.problems.instance import Solution, Value
from noisebench.problems.weights import Weights


class PopulationOps(ABC):
    """Rates are shares of `heat`. The constants belong to the kind of solution, not to any data."""

    reheat: ClassVar[tuple[float, float]]  # the range of rates at which a child's cooling begins
    setting: ClassVar[float]  # below this rate only details change
    frozen: ClassVar[float]  # and below this one nothing, if the weights are all of one size
    founding: ClassVar[float]  # the share of the budget for solutions without parents

    bath: QuantisedAnnealer

    @abstractmethod
    def heat(self, cost: Value) -> float:
        """The rate at which a solution's outline forms, given the cost of any local optimum."""

    @abstractmethod
    def scatter(self) -> Solution:
        """A random solution."""

    @abstractmethod
    def cross(self, first: Solution, second: Solution) -> Solution:
        """A random child that keeps what the parents share."""

    def graft(self, best: Solution, donor: Solution) -> Solution | None:
        """The first solution with independent parts of the second that improve it, if any do."""
        return None

    @abstractmethod
    def traits(self, solution: Solution) -> Solution:
        """The solution in the form that `distance` takes."""

    @abstractmethod
    def distance(self, first: Solution, second: Solution) -> float:
        """Between the traits of two solutions. It is zero only if they are the same."""


class Orders(PopulationOps):
    reheat = (0.12, 0.5)
    setting = 0.07
    frozen = 0.005
    founding = 0.15

    def __init__(self, margins: Weights, clock: Clock, random: Random) -> None:
        self.bath = self._bath = LopAnnealer(margins, clock, random)
        self._margins, self._n, self._random = margins, len(margins), random

    def heat(self, cost: Value) -> float:
        # An item's deltas along a random order stray about as far as the norm of its margins.
        return 0.11 * self._bath.mean_norm

    def scatter(self) -> Solution:
        return self._random.permutation(self._n)

    def cross(self, first: Solution, second: Solution) -> Solution:
        """Each item asks for its place in one parent or the other."""
        heads = self._random.uniforms(self._n) < 0.5
        places = np.where(heads, _places(first), _places(second))
        return np.argsort(places, kind="stable").astype(np.int32)

    def graft(self, best: Solution, donor: Solution) -> Solution | None:
        """Where both orders have the same items before a point, its two sides are independent."""
        reached = np.maximum.accumulate(_places(donor)[best])
        cuts = np.flatnonzero(reached == np.arange(self._n)) + 1
        parts = [(a, b) for a, b in pairwise([0, *cuts.tolist()]) if b - a > 1]
        if len(parts) < 2:
            return None
        child = best.copy()
        for a, b in parts:
            if self._worth(donor[a:b]) > self._worth(best[a:b]):
                child[a:b] = donor[a:b]
        return None if np.array_equal(child, best) else child

    def _worth(self, items: Solution) -> float:
        return float(np.triu(self._margins[items][:, items]).sum(dtype=np.float64))

    def traits(self, solution: Solution) -> Solution:
        return _places(solution)

    def distance(self, first: Solution, second: Solution) -> float:
        """Spearman's footrule."""
        return int(np.abs(first - second).sum())


class Partitions(PopulationOps):
    reheat = (0.65, 1.0)
    setting = 0.38
    frozen = 0.1
    founding = 0.25

    def __init__(self, matrix: Weights, clock: Clock, random: Random) -> None:
        self.bath = CppAnnealer(matrix, clock, random)
        self._n, self._random = len(matrix), random

    def heat(self, cost: Value) -> float:
        # A share of the mean weight that holds a vertex in its cluster.
        return 0.42 * 2 * -cost / self._n

    def scatter(self) -> Solution:
        return (self._random.uniforms(self._n) * math.sqrt(self._n)).astype(np.int32)

    def cross(self, first: Solution, second: Solution) -> Solution:
        """About half the clusters of the second parent are cut out of those of the first."""
        taken = (self._random.uniforms(self._n) < 0.5)[second]
        labels = np.where(taken, second + self._n, first)
        return np.unique(labels, return_inverse=True)[1].astype(np.int32)

    def traits(self, solution: Solution) -> Solution:
        """Each vertex's successor in its cluster, or -1: cluster numbers play no part."""
        vertices = solution.argsort(kind="stable")
        clusters = solution[vertices]
        successors = np.full(self._n, -1, np.int32)
        successors[vertices[:-1]] = np.where(clusters[:-1] == clusters[1:], vertices[1:], -1)
        return successors

    def distance(self, first: Solution, second: Solution) -> float:
        return int(np.count_nonzero(first != second))


def _places(order: Solution) -> Solution:
    places: Solution = np.empty_like(order)
    places[order] = np.arange(len(order))
    return places
