"""No method gains from the order in which a file lists its items.

Each instance has many ties, and hides a very good solution that is 0, 1, 2, ... as stored. A method
must do as well, over many such instances, when the items are shuffled.
"""

from functools import cache

import numpy as np
import pytest

import noisebench as nb
from noisebench.methods.registry import all_methods

pytestmark = pytest.mark.slow

INSTANCES = 12
SIZES = {"tsp": 150, "grid": 144, "atsp": 100, "lop": 60, "cpp": 80}


def planted(kind, n, random):
    """The matrix, or for a grid the points."""
    items = np.arange(n)

    def coins(chance):
        return (random.random((n, n)) < chance).astype(int)

    if kind == "grid":  # up and down the columns, and back along the first row
        side = round(n**0.5)
        snake = [(x, side - y if x % 2 else y) for x in range(side) for y in range(1, side)]
        return 10.0 * np.array([*snake, *((x, 0) for x in reversed(range(side)))])
    if kind == "lop":
        return np.triu(coins(0.06), 1) + coins(0.02)
    if kind == "cpp":
        upper = (items[:, None] // 8 == items // 8) * coins(0.6) + coins(0.06) - coins(0.15)
    else:
        upper = 2 - coins(15 / n)
        upper[items, np.roll(items, -1)] = upper[0, -1] = 1
    return upper if kind == "atsp" else np.triu(upper, 1) + np.triu(upper, 1).T


@cache
def pairs(kind, n, count):
    """Instances as they are planted, each with a shuffled copy."""
    random = np.random.default_rng(0)

    def instance(data, order):
        if kind == "grid":
            return nb.Tsp.from_points(data[order], rounding="nearest")
        return getattr(nb, kind.title())(data[np.ix_(order, order)])

    tables = [planted(kind, n, random) for _ in range(count)]
    return [
        (instance(each, np.arange(n)), instance(each, random.permutation(n))) for each in tables
    ]


def assert_no_gain(instances, method, budget, **params):
    differences = [
        nb.solve(stored, method, budget, seed, **params).value
        - nb.solve(shuffled, method, budget, seed, **params).value
        for seed, (stored, shuffled) in enumerate(instances)
    ]
    # Five standard errors, which chance exceeds once in 2,500 tests of 12 instances.
    error = np.std(differences, ddof=1) / len(differences) ** 0.5
    assert abs(np.mean(differences)) <= 5 * error + 1e-9, differences


@pytest.mark.parametrize(
    ("method", "kind"),
    [
        (name, kind)
        for name, method in all_methods().items()
        for kind in SIZES
        if not method.needs_time and (not method.problems or kind in ("tsp", "grid"))
    ],
)
def test_every_method(method, kind):
    for budget in (1, "12NS"):
        assert_no_gain(pairs(kind, SIZES[kind], INSTANCES), method, budget)


@pytest.mark.parametrize("method", ["descent", "noising2", "sa", "noising-data"])
@pytest.mark.parametrize("neighbourhood", ["nearest", "or-opt"])
@pytest.mark.parametrize("kind", ["tsp", "grid"])
def test_neighbour_lists(kind, neighbourhood, method):
    instances = pairs(kind, SIZES[kind], INSTANCES)
    assert_no_gain(instances, method, "20NS", neighbourhood=neighbourhood)


@pytest.mark.parametrize(("method", "budget"), [("stnm-v", "20NS"), ("auto", 1)])
def test_the_methods_that_restrict_their_moves_on_a_large_tour(method, budget):
    assert_no_gain(pairs("tsp", 1200, 8), method, budget)


@pytest.mark.parametrize(
    ("kind", "n", "count", "budget", "neighbourhood"),
    [
        ("tsp", 1200, 8, "30NS", "or-opt"),
        ("grid", 3600, 6, "30NS", "regions"),
        ("grid", 3600, 6, "0.1NS", "2-opt"),
        ("lop", 400, 24, "1NS", "shift"),
    ],
)
def test_the_order_of_a_sweep(kind, n, count, budget, neighbourhood):
    assert_no_gain(pairs(kind, n, count), "descent", budget, neighbourhood=neighbourhood)


def test_the_start_of_christofides():
    assert_no_gain(pairs("tsp", 90, INSTANCES), "descent", 1, start="christofides")


def test_neighbour_lists_do_not_favour_low_numbers_or_the_next_city():
    lists = nb.Tsp(np.ones((400, 400))).nearest_lists(10)
    assert np.bincount(lists.ravel()).max() < 30
    assert (lists == np.arange(1, 401)[:, None]).sum() < 30
