import numpy as np
import pytest

import noisebench as nb
from noisebench.kernels.random import Random
from noisebench.problems.tsp.instance import MATRIX_LIMIT
from noisebench.problems.tsp.regions import Regions
from tests.support.tours import GEOMETRIES, instance_of


def lattice(side):
    return np.indices((side, side)).reshape(2, -1).T.astype(float)


def test_partners_are_the_cities_of_the_same_and_of_touching_squares():
    points = np.random.default_rng(0).random((200, 2)) * (3, 1)
    regions = Regions(points)
    scaled = (points - points.min(axis=0)) / np.ptp(points, axis=0) * regions.shape
    squares = np.floor(scaled * (1 - 1e-12))
    neighbour_lists = regions.neighbour_lists
    for city in range(200):
        touching = np.flatnonzero(np.abs(squares - squares[city]).max(axis=1) <= 1)
        listed = neighbour_lists.members[neighbour_lists.begin[city] :][
            : neighbour_lists.counts[city] + 1
        ]
        assert sorted(listed) == touching.tolist()
        assert listed[neighbour_lists.own[city]] == city


def test_the_grid_is_that_of_the_paper():
    assert Regions(lattice(50)).shape == (28, 28)


def test_the_start_goes_from_square_to_touching_square():
    points = lattice(30)
    tour = Regions(points).tour(Random(0))
    assert np.abs(points[tour] - points[np.roll(tour, 1)]).max() <= 3


@pytest.mark.parametrize("kind", ["real", "coincident", "collinear"])
@pytest.mark.parametrize("n", [1, 2, 3, 4, 9, 60])
@pytest.mark.parametrize("name", ["regions", "nearest"])
def test_every_size_and_shape_is_solved(kind, n, name):
    tsp = instance_of(kind, n)
    result = nb.solve(tsp, "noising1", budget="20NS", neighbourhood=name, start=name)
    assert result.value <= tsp.value(tsp.start(name, Random(0, tsp.fingerprint))) + 1e-9


@pytest.mark.parametrize("kind", ["matrix", "geo", "space"])
def test_regions_need_points_in_the_plane(kind):
    with pytest.raises(nb.InputError, match="has no neighbourhood 'regions'"):
        nb.solve(instance_of(kind, 9), "descent", budget=10, neighbourhood="regions")


@pytest.mark.parametrize("kind", GEOMETRIES)
@pytest.mark.parametrize("name", ["2-opt", "nearest"])
def test_large_tours_build_no_matrix(kind, name):
    tsp = instance_of(kind, MATRIX_LIMIT + 1)
    result = nb.solve(tsp, "descent", budget=50_000, neighbourhood=name, start="nearest")
    assert result.value < tsp.value(tsp.start("nearest", Random(0)))
    assert "matrix" not in vars(tsp)


def test_only_large_instances_are_restricted():
    even = lattice(40)
    clustered = np.concatenate((even, even + 1000))
    chosen = [
        nb.Tsp.from_points(p).restricted_neighbourhood() for p in (even[:99], even, clustered)
    ]
    assert chosen == ["2-opt", "regions", "nearest"]
