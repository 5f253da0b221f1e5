"""Distances, and the k-d tree against a full scan."""

import numpy as np
import pytest

import noisebench as nb
from noisebench.kernels.clock import Clock
from noisebench.kernels.random import Random
from tests.support.tours import GEOMETRIES, INSTANCE_KINDS, instance_of


def without_diagonal(tsp):
    return np.where(np.eye(tsp.n, dtype=bool), np.inf, tsp.matrix)


@pytest.mark.parametrize("kind", GEOMETRIES)
def test_computed_distances_are_those_of_the_matrix(kind):
    tsp = instance_of(kind, 40)
    distances = tsp.geometry.kernel_distances()
    computed = [[distances.between(a, b) for b in range(40)] for a in range(40)]
    np.testing.assert_allclose(computed, tsp.matrix, rtol=1e-12 if kind == "great-circle" else 0)
    assert distances.largest >= tsp.matrix.max()


@pytest.mark.parametrize("kind", INSTANCE_KINDS)
@pytest.mark.parametrize("n", [1, 2, 5, 13, 300])
def test_lists_and_tour_are_those_of_a_full_scan(kind, n):
    tsp = instance_of(kind, n)
    distances = without_diagonal(tsp)
    expected = np.argsort(distances, kind="stable")[:, : min(7, n - 1)]
    assert tsp.kdtree(ties_by_number=True).nearest_lists(7).tolist() == expected.tolist()
    lists = tsp.nearest_lists(7)  # which may choose others among equals
    assert all(len(set(row)) == len(row) for row in lists.tolist())
    nearest = np.take_along_axis(distances, expected, 1)
    assert np.take_along_axis(distances, lists, 1).tolist() == nearest.tolist()
    tour = [0]
    while len(tour) < n:
        distances[:, tour[-1]] = np.inf
        tour.append(int(distances[tour[-1]].argmin()))
    assert tsp.start("nearest", Random(0)).tolist() == tour


@pytest.mark.parametrize(
    ("name", "length"),
    [
        ("rnd8", 93.81),
        ("eil51", 513.61),
        ("st70", 805.53),
        ("rat99", 1564.72),
        ("berlin52", 8980.92),
        ("a280", 3148.11),
        ("gr17", 2187),
        ("gr21", 3333),
        ("gr24", 1553),
        ("bays29", 2258),
    ],
)
def test_nearest_neighbour_tours_have_their_known_lengths(data, name, length):
    tsp = nb.load(name if name == "rnd8" else data / "tsplib" / f"{name}.tsp")
    if tsp.geometry is not None:
        tsp = nb.Tsp.from_points(tsp.geometry.points)
    assert tsp.value(tsp.start("nearest", Random(0))) == pytest.approx(length, abs=0.005)


def spent_clock():
    clock = Clock(seconds=1)
    clock.charge(2)
    return clock


def test_an_unfinished_tree_refuses_queries_but_has_an_order():
    tree = instance_of("real", 300).kdtree(spent_clock())
    assert (tree.finished, sorted(tree.order())) == (False, list(range(300)))
    for query in (lambda: tree.nearest_lists(3), tree.nearest_tour):
        with pytest.raises(RuntimeError, match="unfinished"):
            query()


def test_a_tour_that_runs_out_of_time_is_completed():
    tree = instance_of("real", 300).kdtree()
    whole, hurried = tree.nearest_tour(), tree.nearest_tour(spent_clock())
    assert sorted(hurried) == list(range(300))
    assert hurried[:10].tolist() == whole[:10].tolist()
    assert hurried.tolist() != whole.tolist()
