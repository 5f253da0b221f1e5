"""Or-opt against a plain enumeration of its moves."""

import numpy as np
import pytest

from noisebench.kernels.clock import Clock
from noisebench.kernels.random import Random
from tests.support.tours import edges_of, instance_of, neighbours_of, reversals_of, same_cost


def search_of(tsp):
    search = tsp.neighbourhood("or-opt", Clock(), Random(2))
    search.randomise()
    return search


def shifts_of(tour):
    for turn in range(len(tour)):
        turned = np.roll(tour, turn).tolist()
        for size in (1, 2, 3):
            segment, rest = turned[:size], turned[size:]
            for at in range(1, len(rest)):
                for way in (segment, segment[::-1]):
                    yield frozenset(edges_of(rest[:at] + way + rest[at:]))


@pytest.mark.parametrize("n", [4, 5, 6, 10])
def test_with_all_cities_as_neighbours_the_moves_are_all_shifts_and_reversals(n):
    tsp = instance_of("real", n)
    search = search_of(tsp)
    tour = search.solution()
    expected = {*shifts_of(tour), *reversals_of(tour)} - {frozenset(edges_of(tour))}
    assert search.moves == tsp.neighbourhood_size("or-opt")
    assert set(neighbours_of(search)) == expected


@pytest.mark.parametrize("kind", ["real", "rounded", "negative", "huge", "tied"])
@pytest.mark.parametrize("n", [5, 30])
def test_deltas_and_the_best_tour_follow_the_objective(kind, n):
    tsp = instance_of(kind, n)
    search = search_of(tsp)
    values = [tsp.value(search.solution())]
    for move in [search.random_move() for _ in range(200)]:
        if np.isfinite(delta := search.weigh(*move)):
            search.move(*move)
            values.append(tsp.value(search.solution()))
            assert delta == pytest.approx(values[-1] - values[-2], abs=1e-8)
            assert same_cost(search.cost, values[-1])
    assert len(values) > 20
    assert same_cost(tsp.value(search.best_solution()), min(values))
