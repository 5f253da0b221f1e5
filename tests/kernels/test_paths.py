"""Portable, vector and pruned code make the same moves."""

import os
import subprocess
import sys

import numpy as np
import pytest

import noisebench as nb
from noisebench.kernels.clock import Clock
from noisebench.kernels.cpp.transfer import Transfer
from noisebench.kernels.random import Random
from noisebench.kernels.tsp.two_opt.matrix import TwoOpt
from tests.support.twins import instance_of, random_instance


def tour_instance(kind, n):
    generator = np.random.default_rng(n)
    points = generator.random((n, 2)) * 1000
    if kind == "clustered":
        points = points / 50 + generator.integers(0, 3, (n, 2)) * 1000
    if kind in ("rounded", "clustered", "real"):
        return nb.Tsp.from_points(points, rounding="none" if kind == "real" else "nearest")
    matrix = generator.integers(0, 300, (n, n))
    forbidden = generator.random((n, n)) < 0.1
    weights = {
        "negative": matrix - 200,
        "tied": matrix // 100 * 50,
        "huge": matrix + 2**52,
        "forbidden edges": np.where(forbidden, 1e12, matrix + 0.1),
    }
    return instance_of("tsp", weights[kind])


def course(search, sweep):
    search.randomise()
    stops = []
    for law, rate, exploration in [
        ("uniform", 150, "systematic"),
        ("uniform", 20, "systematic"),
        ("logarithmic", 15, "systematic"),
        ("logarithmic", 15, "random"),
        ("gaussian", 20, "systematic"),
        ("data", 10, "systematic"),
        ("uniform", 40, "semi-exhaustive"),
        ("threshold", 9, "systematic"),
        ("ties", 0, "systematic"),
        ("logistic", 9, "exhaustive"),
    ]:
        search.walk(1.3 * sweep, law, rate, exploration)
        stops.append(search.solution().tolist())
        if law in ("gaussian", "data"):
            search.descend()
        if law == "data":
            search.restore_best()
    return stops, search.best_solution().tolist(), search.clock.trials, search.clock.accepted


@pytest.mark.parametrize("n", [4, 5, 33, 65, 81, 128, 129, 256, 410])
@pytest.mark.parametrize(
    "kind", ["rounded", "real", "clustered", "negative", "tied", "huge", "forbidden edges"]
)
def test_two_opt_paths_give_identical_tours(kind, n):
    tsp = tour_instance(kind, n)
    size = tsp.neighbourhood_size("2-opt")
    plain = course(TwoOpt(tsp.compact, None, Clock(), Random(1), "portable"), size)
    for path in ("vector", "bytewise", "pruned", None):
        assert (
            course(TwoOpt(tsp.compact, tsp.quantised_distances, Clock(), Random(1), path), size)
            == plain
        )


def test_pruning_spans_several_groups_of_blocks():
    tsp = nb.Tsp(tour_instance("rounded", 4200).matrix)
    tours = []
    for coarse in (None, tsp.quantised_distances):
        search = TwoOpt(tsp.compact, coarse, Clock(), Random(1))
        search.load(tsp.start("nearest", Random(1)))
        search.walk(search.moves // 2, "uniform", 10)
        tours.append(search.solution().tolist())
    assert tours[0] == tours[1]


@pytest.mark.parametrize("n", [2, 7, 33, 100])
def test_transfer_paths_give_identical_partitions(n):
    cpp = random_instance("cpp", n)
    narrow, portable, wide = (
        course(Transfer(matrix, Clock(), Random(1), path), 8 * n)
        for matrix, path in ((cpp.compact, None), (cpp.compact, "portable"), (cpp.matrix, None))
    )
    assert narrow == portable == wide


def test_a_processor_without_avx2_gives_the_same_run():
    script = (
        "import numpy as np, noisebench as nb; from noisebench.kernels.cpu import simd;"
        "points = np.random.default_rng(0).random((300, 2));"
        "print(simd(), nb.solve(nb.Tsp.from_points(points), 'noising2', budget='60NS').solution)"
    )
    usual, portable = (
        subprocess.check_output([sys.executable, "-c", script], env=os.environ | more, text=True)
        for more in ({}, {"NOISEBENCH_SIMD": "portable"})
    )
    assert portable.startswith("portable ")
    assert usual.split()[1:] == portable.split()[1:]
