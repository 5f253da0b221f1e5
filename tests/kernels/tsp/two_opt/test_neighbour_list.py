"""2-opt on a two-level tour: over neighbour lists, and over all pairs with no matrix."""

import numpy as np
import pytest

from noisebench.kernels.clock import Clock
from noisebench.kernels.random import Random
from noisebench.kernels.tsp.neighbour_table import NeighbourTable
from noisebench.kernels.tsp.two_opt.neighbour_list import MatrixFreeTwoOpt, NeighbourListTwoOpt
from tests.support.tours import (
    INSTANCE_KINDS,
    all_moves,
    edges_of,
    instance_of,
    neighbours_of,
    reversals_of,
    same_cost,
)


def search_of(tsp, listed, segments=None):
    distances = tsp.kernel_distances if tsp.geometry is None else tsp.geometry.kernel_distances()
    if listed:
        table = NeighbourTable(distances, tsp.nearest)
        search = NeighbourListTwoOpt(table, Clock(), Random(1), segments)
    else:
        search = MatrixFreeTwoOpt(distances, Clock(), Random(1), segments)
    search.randomise()
    return search


@pytest.mark.parametrize("kind", INSTANCE_KINDS)
@pytest.mark.parametrize(("listed", "segments"), [(False, 3), (True, None)])
def test_deltas_and_the_best_tour_follow_the_objective(kind, listed, segments):
    tsp = instance_of(kind, 37)
    search = search_of(tsp, listed, segments)
    best = before = tsp.value(search.solution())
    for _ in range(50):
        move = search.random_move()
        if np.isfinite(delta := search.weigh(*move)):
            search.move(*move)
            after = tsp.value(search.solution())
            assert same_cost(search.cost, after)
            assert delta == pytest.approx(after - before, abs=1e-8)
            best, before = min(best, after), after
            assert same_cost(tsp.value(search.best_solution()), best)


@pytest.mark.parametrize("n", [4, 5, 12])
def test_the_matrix_free_neighbourhood_has_each_reversal_once(n):
    search = search_of(instance_of("real", n), listed=False)
    found = neighbours_of(search)
    assert len(found) == len(set(found)) == search.moves
    assert set(found) == set(reversals_of(search.solution()))


def test_the_listed_neighbourhood_has_only_reversals_that_join_neighbours():
    tsp = instance_of("real", 30)
    search = search_of(tsp, listed=True)
    near = {frozenset((a, b)) for a, row in enumerate(tsp.nearest_lists(10).tolist()) for b in row}
    tour, found = search.solution(), neighbours_of(search)
    new = near - edges_of(tour)
    assert len(found) == 2 * len(new)
    assert set(found) <= {edges for edges in reversals_of(tour) if edges & new}
    assert set().union(*found) >= near


@pytest.mark.parametrize("listed", [False, True])
@pytest.mark.parametrize("exploration", ["systematic", "random", "semi-exhaustive"])
def test_the_number_of_segments_changes_no_result(listed, exploration):
    tsp, tours = instance_of("rounded", 211), []
    for segments in (3, 10, None, 500, 20_000):
        search = search_of(tsp, listed, segments)
        search.walk(40_000, "logarithmic", 30, exploration)
        tours.append((search.solution().tolist(), search.best_solution().tolist()))
    assert tours == tours[:1] * 5
    assert search.best_cost == tsp.value(search.best_solution())


@pytest.mark.parametrize("kind", INSTANCE_KINDS)
@pytest.mark.parametrize("listed", [False, True])
def test_a_descent_leaves_no_improving_move(kind, listed):
    search = search_of(instance_of(kind, 40), listed)
    assert search.descend()
    assert min(search.weigh(*move) for move in all_moves(search)) >= 0


@pytest.mark.parametrize("listed", [False, True])
def test_random_moves_are_uniform(listed):
    search = search_of(instance_of("real", 16), listed)
    moves = all_moves(search)
    drawn = [search.random_move() for _ in range(100 * len(moves))]
    kinds, counts = np.unique(drawn, axis=0, return_counts=True)
    assert list(map(tuple, kinds.tolist())) == moves
    assert ((counts - 100) ** 2).mean() < 140
