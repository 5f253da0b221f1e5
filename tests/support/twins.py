"""Naive twins of the three neighbourhoods: each move rebuilds a list, each cost is summed anew."""

from fractions import Fraction
from itertools import combinations, permutations

import numpy as np
import pytest
from hypothesis import strategies as st

import noisebench as nb
from noisebench.kernels.clock import Clock
from noisebench.kernels.cpu import simd
from noisebench.kernels.random import Random

# Without AVX2, a kernel that is asked for vector code runs its portable twin. A test of one against
# the other would then compare the twin with itself.
needs_avx2 = pytest.mark.skipif(
    simd() == "portable",
    reason="needs AVX2, which the processor lacks or NOISEBENCH_SIMD turns off",
)


def exact(weight):
    return weight.item() if weight.dtype.kind == "i" else Fraction(weight.item())


class TwoOptTwin:
    @staticmethod
    def cost(matrix, tour):
        return sum(exact(matrix[a, b]) for a, b in zip(tour, tour[1:] + tour[:1], strict=True))

    @staticmethod
    def neighbours(tour):
        n = len(tour)
        for i, j in combinations(range(n), 2):
            if j > i + 1 and (i, j) != (0, n - 1):
                yield (i, j - i - 2), tour[: i + 1] + tour[j:i:-1] + tour[j + 1 :]

    @staticmethod
    def solutions(n):
        return ([0, *rest] for rest in permutations(range(1, n)))

    canonical = staticmethod(list)


class ShiftTwin:
    @staticmethod
    def cost(matrix, order):
        return -sum(exact(matrix[a, b]) for a, b in combinations(order, 2))

    @staticmethod
    def neighbours(order):
        for item in range(len(order)):
            others = [other for other in order if other != item]
            places = [place for place in range(len(order)) if place != order.index(item)]
            for option, place in enumerate(places):
                yield (item, option), [*others[:place], item, *others[place:]]

    @staticmethod
    def solutions(n):
        return map(list, permutations(range(n)))

    canonical = staticmethod(list)


class TransferTwin:
    @staticmethod
    def cost(matrix, cluster):
        pairs = combinations(range(len(cluster)), 2)
        return -sum(exact(matrix[a, b]) for a, b in pairs if cluster[a] == cluster[b])

    @staticmethod
    def neighbours(cluster):
        count = max(cluster) + 1
        for vertex, own in enumerate(cluster):
            for option in range(count):
                if option != own or cluster.count(own) > 1:
                    target = count if option == own else option
                    yield (vertex, option), [*cluster[:vertex], target, *cluster[vertex + 1 :]]

    @classmethod
    def solutions(cls, n):
        if n == 1:
            return [[0]]
        return [[*rest, last] for rest in cls.solutions(n - 1) for last in range(max(rest) + 2)]

    @staticmethod
    def canonical(cluster):
        return [cluster.index(number) for number in cluster]


TWINS = {"tsp": TwoOptTwin, "lop": ShiftTwin, "cpp": TransferTwin}
CLASSES = {"tsp": nb.Tsp, "lop": nb.Lop, "cpp": nb.Cpp}

WEIGHTS = {
    "zeros": st.just(0),
    "ties": st.integers(0, 2),
    "signed": st.integers(-100, 100),
    "edge of 32 bits": st.sampled_from([-(2**29) + 1, 0, 1, 2**29 - 1]),
    "huge": st.builds(
        lambda sign, small: sign * 2**55 + small, st.integers(-1, 1), st.integers(0, 9)
    ),
    "real": st.floats(-10, 10),
}


def instance_of(problem, matrix):
    if problem != "lop":
        matrix = np.triu(matrix, 1) + np.triu(matrix, 1).T
    return CLASSES[problem](matrix)


@st.composite
def instances(draw, largest=9):
    n = draw(st.integers(1, largest))
    weights = WEIGHTS[draw(st.sampled_from(list(WEIGHTS)))]
    cells = draw(st.lists(weights, min_size=n * n, max_size=n * n))
    return instance_of(draw(st.sampled_from(list(CLASSES))), np.array(cells).reshape(n, n))


def random_instance(problem, n, seed=0, real=False):
    generator = np.random.default_rng(seed)
    matrix = generator.integers(-100 if problem == "cpp" else 1, 100, (n, n))
    return instance_of(problem, matrix + generator.random((n, n)) if real else matrix)


def search_on(instance, seed=0, **budget):
    search = instance.neighbourhood(instance.neighbourhoods()[0], Clock(**budget), Random(seed))
    search.randomise()
    return search


def optimum(instance):
    twin = TWINS[instance.problem]
    lowest = min(twin.cost(instance.matrix, solution) for solution in twin.solutions(instance.n))
    return float(lowest) * (1 if instance.sense == "min" else -1)
