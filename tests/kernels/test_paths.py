"""Portable, vector and pruned code make the same moves."""

import os
import subprocess
import sys
from functools import cache
from itertools import product

import numpy as np
import pytest

import noisebench as nb
from noisebench.kernels.clock import Clock
from noisebench.kernels.cpp.narrow_weights import narrow_weights
from noisebench.kernels.cpp.transfer import Transfer
from noisebench.kernels.cpu import simd
from noisebench.kernels.lop.grouped_margins import GroupedMargins
from noisebench.kernels.lop.shift import Shift
from noisebench.kernels.random import Random
from noisebench.kernels.tsp.two_opt.matrix import TwoOpt
from tests.support.twins import instance_of, needs_avx2, random_instance

LAWS = ["uniform", "logarithmic", "logistic", "gaussian", "threshold", "data"]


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


def trajectory(search, sweep):
    """The solutions along a fixed sequence of walks and descents, and the counts at its end."""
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


@cache
def two_opt_trajectory(kind, n, path):
    tsp = tour_instance(kind, n)
    quantised = None if path == "portable" else tsp.quantised_distances
    search = TwoOpt(tsp.compact, quantised, Clock(), Random(1), path)
    return trajectory(search, search.moves)


# The default path is pruned from 101 cities on, unless AVX2 makes it bytewise up to 256.
@pytest.mark.parametrize(
    ("path", "n"),
    [
        pytest.param(path, n, marks=[] if portable else [needs_avx2])
        for n in (4, 5, 33, 65, 81, 128, 129, 256, 410)
        for path, portable in [
            ("vector", False),
            ("bytewise", False),
            ("pruned", True),
            (None, n > 100),
        ]
    ],
)
@pytest.mark.parametrize(
    "kind", ["rounded", "real", "clustered", "negative", "tied", "huge", "forbidden edges"]
)
def test_two_opt_paths_give_identical_tours(kind, path, n):
    assert two_opt_trajectory(kind, n, path) == two_opt_trajectory(kind, n, "portable")


def test_pruning_spans_several_groups_of_blocks():
    tsp = nb.Tsp(tour_instance("rounded", 4200).matrix)
    tours = []
    for quantised in (None, tsp.quantised_distances):
        search = TwoOpt(tsp.compact, quantised, Clock(), Random(1))
        search.load(tsp.start("nearest", Random(1)))
        search.walk(search.moves // 2, "uniform", 10)
        tours.append(search.solution().tolist())
    assert tours[0] == tours[1]


def walks(search, sweep):
    """As `trajectory`, and then through hot and cold walks of the other two explorations."""
    stops = [trajectory(search, sweep)]
    for exploration, law, rate in product(["semi-exhaustive", "random"], LAWS, [300, 30, 3]):
        search.walk(2 * sweep, law, rate, exploration)
        stops.append(search.solution().tolist())
    return stops, search.cost, search.clock.accepted


@pytest.mark.parametrize("n", [2, 7, 33, 100])
@pytest.mark.parametrize("factor", [1, 3, 300, 10**4, 2**40, 0.37])
def test_each_instruction_set_and_narrow_weights_give_identical_partitions(n, factor):
    matrix = nb.Cpp(random_instance("cpp", n).matrix * factor).compact
    narrow = narrow_weights(matrix)
    assert (narrow is None) == (factor not in (1, 3, 300))
    plain = walks(Transfer(matrix, Clock(), Random(1), "portable"), 8 * n)
    for path in (None, "avx2", "portable"):
        assert walks(Transfer(matrix, Clock(), Random(1), path, narrow), 8 * n) == plain


@pytest.mark.parametrize("weight", [127, -128, 32767, -32767])
@pytest.mark.parametrize("n", [2, 3, 259, 260])
def test_sums_at_the_edge_of_16_bits_are_exact(n, weight):
    search = nb.Cpp(np.full((n, n), weight)).neighbourhood("transfer", Clock(), Random(0))
    search.load([0] * n)
    assert (search.cost, search.weigh(0, 0)) == (-weight * n * (n - 1) // 2, weight * (n - 1))


@pytest.mark.parametrize("n", [2, 17, 21, 64])
@pytest.mark.parametrize("factor", [1, 2**40, 0.37])
def test_vector_code_and_the_table_of_sums_give_identical_orders(n, factor):
    lop = nb.Lop(random_instance("lop", n).matrix * factor)
    grouped = GroupedMargins(lop.margins, np.arange(n))
    plain, fast = (
        walks(Shift(lop.matrix, lop.margins, Clock(), Random(1), path, grouped), n * n)
        for path in ("portable", None)
    )
    assert fast == plain


@needs_avx2
def test_each_instruction_set_gives_the_same_runs():
    # `auto` covers the two-level tour, whose code only the process's own choice can switch.
    script = (
        "import numpy as np, noisebench as nb; from noisebench.kernels.cpu import simd;"
        "tsp = nb.Tsp.from_points(np.random.default_rng(0).random((300, 2)));"
        "print(simd(), [nb.solve(tsp, m, budget='60NS').solution for m in ('noising2', 'auto')])"
    )
    runs = set()
    for name in {simd(), "avx2", "portable"}:
        environment = os.environ | {"NOISEBENCH_SIMD": name}
        said = subprocess.check_output([sys.executable, "-c", script], env=environment, text=True)
        used, solutions = said.split(maxsplit=1)
        assert used == name
        runs.add(solutions)
    assert len(runs) == 1
