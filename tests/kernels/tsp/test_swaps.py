"""The seven tour moves against a plain reading of Abodinar (2017, §4.3)."""

import itertools
import math
from collections import Counter

import numpy as np
import pytest
from scipy import stats

import noisebench as nb
from noisebench.kernels.clock import Clock
from noisebench.kernels.random import Random
from noisebench.kernels.tsp.swaps import SWAPS


def swaps_of(name, n, i, j=1, k=1):
    """The pairs of places that a move swaps, or None if it is forbidden. Place 0 is home."""
    before, after_i, after_j, after_k = (
        (p - 1) % (n - 1) + 1 for p in (i - 1, i + 1, j + 1, k + 1)
    )
    allowed, swaps = {
        "1-random-opt": (i < j, [(i, j)]),
        "1-previous-opt": (True, [(i, before)]),
        "1-next-opt": (True, [(i, after_i)]),
        "2-1-opt": (j not in (i, before), [(before, j), (i, after_j)]),
        "2-2-opt": (i != j and before != after_j, [(i, j), (before, after_j)]),
        "3-1-opt": (
            i != k and before != after_j and j != after_k,
            [(before, after_j), (i, k), (j, after_k)],
        ),
        "3-2-opt": (True, [(before, after_j), (i, after_k), (j, k)]),
    }[name]
    return swaps if allowed else None


def swapped(tour, swaps):
    tour = list(tour)
    for p, q in swaps:
        tour[p], tour[q] = tour[q], tour[p]
    return tuple(tour)


def search_of(instance, name):
    search = instance.neighbourhood(name, Clock(), Random(0))
    search.load(np.arange(instance.n))
    return search


def moves_of(search):
    every = ((i, o) for i in range(search.items) for o in range(search.count_options(i)))
    return [move for move in every if math.isfinite(search.weigh(*move))]


def neighbours(instance, name):
    """How often each tour is reached. On the way it checks every delta."""
    search, start, found = search_of(instance, name), np.arange(instance.n), Counter()
    assert sum(map(search.count_options, range(search.items))) == search.moves
    assert search.moves == instance.neighbourhood_size(name)
    for move in moves_of(search):
        delta = search.weigh(*move)
        search.move(*move)
        value = instance.value(search.solution())
        assert search.cost == (value if isinstance(value, int) else pytest.approx(value))
        assert delta == pytest.approx(value - instance.value(start), abs=1e-9)
        found[tuple(search.solution())] += 1
        search.load(start)
    return found


@pytest.mark.parametrize(
    ("name", "cities", "result"),
    [
        ("1-random-opt", (5, 8), "12348675"),
        ("1-previous-opt", (8,), "12345687"),
        ("1-next-opt", (8,), "18345672"),
        ("2-1-opt", (6, 7), "12347856"),
        ("2-2-opt", (6, 7), "12348765"),
        ("3-1-opt", (3, 5, 7), "16748235"),
        ("3-2-opt", (3, 4, 6), "15762438"),
    ],
)
def test_the_examples_of_the_thesis(name, cities, result):
    tour = tuple(int(digit) - 1 for digit in result)
    assert swapped(range(8), swaps_of(name, 8, *(city - 1 for city in cities))) == tour
    assert tour in neighbours(nb.load("rnd8"), name)


@pytest.mark.parametrize("n", [4, 5, 8])
def test_the_mixed_move_is_the_best_of_the_seven_at_its_places(n):
    upper = np.triu(np.random.default_rng(n).integers(0, 99, (n, n)), 1)
    instance, expected = nb.Tsp(upper + upper.T), Counter()
    for i, j, k in itertools.product(range(1, n), repeat=3):
        picks = [swaps_of(SWAPS[0], n, *sorted((i, j)))]
        picks += [swaps_of(name, n, i, j, k) for name in SWAPS[1:7]]
        tours = [swapped(range(n), swaps) for swaps in picks if swaps]
        expected[min(tours, key=instance.value)] += 1
    assert neighbours(instance, "best-of-7") == expected


@pytest.mark.parametrize("name", SWAPS[:7])
@pytest.mark.parametrize(("n", "scale"), [(4, 2**59), (5, 0.1), (6, 1), (7, 2**57), (8, 1)])
def test_every_move_where_places_touch_and_wrap(name, n, scale):
    upper = np.triu(np.random.default_rng(n).integers(-3, 4, (n, n)), 1) * scale
    upper += np.triu(np.random.default_rng(0).integers(0, 99, (n, n)), 1)
    places = 2 if name == "1-random-opt" else int(name[0])
    picks = (swaps_of(name, n, *p) for p in itertools.product(range(1, n), repeat=places))
    expected = Counter(swapped(range(n), swaps) for swaps in picks if swaps)
    assert neighbours(nb.Tsp(upper + upper.T), name) == expected


@pytest.mark.parametrize("name", SWAPS)
def test_draws_are_uniform(name):
    search = search_of(nb.load("rnd8"), name)
    moves = moves_of(search)
    drawn = Counter(search.random_move() for _ in range(30 * len(moves)))
    assert set(drawn) == set(moves)
    assert stats.chisquare(list(drawn.values())).pvalue > 0.001


@pytest.mark.parametrize("name", SWAPS)
@pytest.mark.parametrize("exploration", ["systematic", "random", "semi-exhaustive", "exhaustive"])
def test_every_exploration_descends_to_a_local_optimum(name, exploration):
    instance = nb.load("rnd8")
    search = search_of(instance, name)
    search.walk(2000, "logarithmic", 20, exploration)
    assert search.descend(exploration)
    assert search.cost == pytest.approx(instance.value(search.solution()))
    assert min(search.weigh(*move) for move in moves_of(search)) >= 0


@pytest.mark.parametrize("name", SWAPS)
def test_many_points_and_few(name):
    points = np.random.default_rng(0).integers(0, 10**6, (70_000, 2))
    instance = nb.Tsp.from_points(points, rounding="nearest")
    search = search_of(instance, name)
    before = search.cost
    search.walk(300, "threshold", 0, "random")
    move = search.random_move()
    expected = search.cost + search.weigh(*move)
    search.move(*move)
    assert instance.value(search.solution()) == search.cost == expected
    assert search.best_cost < before
    for n in (1, 2, 3):
        assert nb.solve(nb.Tsp.from_points(points[:n]), "sa", budget=9, move=name).trials == 0
