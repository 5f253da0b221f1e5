"""Christofides' tour and its two exact parts."""

from functools import cache

import networkx
import numpy as np
import pytest
from scipy.sparse.csgraph import minimum_spanning_tree

import noisebench as nb
from noisebench.errors import InputError
from noisebench.problems.tsp.christofides import christofides, minimum_matching, spanning_tree


def uniform(n, seed=0, **options):
    return nb.Tsp.from_points(np.random.default_rng(seed).random((n, 2)) * 100, **options)


def least_matching(weights):
    """By dynamic programming, in exact arithmetic if the weights are integers."""

    @cache
    def least(left):
        options = (
            weights[left[0]][left[k]] + least(left[1:k] + left[k + 1 :])
            for k in range(1, len(left))
        )
        return min(options, default=0)

    return least(tuple(range(len(weights))))


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize(("base", "step"), [(0, 1), (-50, 1), (2**60, 1), (1.0, 2.0**-52)])
def test_the_matching_is_least_to_the_last_bit(base, step, seed):
    steps = np.random.default_rng(seed).integers(0, 50, (12, 12))
    steps = steps + steps.T
    pairs = minimum_matching(base + step * steps)
    assert sorted(np.ravel(pairs)) == list(range(12))
    assert sum(steps[pair] for pair in pairs) == least_matching(steps.tolist())


def test_the_matching_agrees_with_networkx_on_real_distances():
    matrix = uniform(60).matrix
    theirs = networkx.max_weight_matching(networkx.from_numpy_array(1000 - matrix), True)
    assert minimum_matching(matrix) == sorted(tuple(sorted(pair)) for pair in theirs)


def test_the_tree_is_least_even_with_repeated_points():
    once = uniform(40)
    twice = nb.Tsp.from_points(np.tile(once.geometry.points, (2, 1)))
    length = sum(twice.matrix[edge] for edge in spanning_tree(twice.n, twice.distances))
    assert length == pytest.approx(minimum_spanning_tree(once.matrix).sum())


def zigzag(n):
    """Two staggered rows, on which the ratio tends to 3/2."""
    return nb.Tsp.from_points([(0.501 * k, 0.86 * (k % 2)) for k in range(n)])


@pytest.mark.parametrize(
    ("tsp", "at_least"),
    [
        *((uniform(n, n), 1) for n in (1, 2, 3, 4, 5, 9, 20, 35)),
        (uniform(25, metric="manhattan"), 1),
        (nb.Tsp.from_points([(k % 5, k // 5 % 4) for k in range(30)]), 1),
        (zigzag(41), 1.4),
    ],
)
def test_the_tour_is_within_three_halves_of_the_optimum(tsp, at_least):
    optimum = nb.solve(tsp, "exact", budget="1min")
    assert optimum.details["proved"]
    length = tsp.value(christofides(tsp.n, tsp.distances).tour)
    assert at_least * optimum.value - 1e-9 <= length <= 1.5 * optimum.value


def test_a_search_starts_from_it_and_pays_for_it():
    tsp = uniform(400)  # large enough for the matching to get a process of its own
    seconds = tsp.prepare_start("christofides")
    timed = nb.solve(tsp, "descent", budget="10min", start="christofides")
    assert timed.trace.seconds[0] >= timed.details["start_seconds"] == round(seconds, 6) > 0
    assert timed.trace.value[0] == pytest.approx(tsp.value(christofides(tsp.n, tsp.distances).tour))
    assert timed.value < timed.trace.value[0]


def test_too_many_cities_are_refused():
    with pytest.raises(InputError, match="use start: nearest"):
        nb.solve(uniform(5001), "rls", budget=1, start="christofides")
