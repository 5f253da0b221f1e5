"""What other programs are handed: whole weights that rank solutions as the true ones do."""

import sys
from pathlib import Path

import numpy as np
import pytest

import noisebench as nb
from noisebench.formats import solver_input, standard_suffix
from noisebench.formats.solver_input import LARGEST_DISTANCE, for_solvers, write_for_solvers
from noisebench.problems.generators import generate

ROOT = Path(__file__).parents[2]
RANDOM = np.random.default_rng(0)
PLANE, SPACE, REALS = RANDOM.random((30, 2)), RANDOM.random((30, 3)), RANDOM.random((30, 30))
FORBIDDEN = np.where(RANDOM.random((30, 30)) < 0.1, 1e9, 0)
# The types that both LKH and Concorde read.
TYPES = {"EUC_2D", "EUC_3D", "CEIL_2D", "MAN_2D", "MAX_2D", "ATT", "GEO", "EXPLICIT"}

points = nb.Tsp.from_points
TOURS = {
    "unit square": generate("tsp-uniform", {"n": 30}),
    "europe": nb.load(ROOT / "instances" / "europe.csv"),
    "one town": points(48 + PLANE / 100, metric="great-circle"),
    "kilometres": nb.Atsp(np.round(REALS + 0.1, 2)),
    "far from the origin": points(1e9 + PLANE),
    "tiny": points(PLANE * 1e-100),
    "huge": points(PLANE * 1e12, rounding="nearest"),
    "space": points(SPACE),
    "manhattan": points(PLANE, metric="manhattan"),
    "manhattan in space": points(SPACE, metric="manhattan"),
    "maximum, rounded up": points(PLANE * 99, metric="maximum", rounding="ceil"),
    "att, not rounded": points(PLANE, metric="att"),
    "geo, not rounded": points(PLANE * 40, metric="geo"),
    "whole matrix": generate("tsp-random", {"n": 30}),
    "real matrix": nb.Tsp(REALS + REALS.T),
    "negative": nb.Tsp(np.rint(100 * (REALS + REALS.T)) - 150),
    "large integers": nb.Atsp(np.rint(REALS * 1e15)),
    "real with penalties": nb.Tsp(REALS + REALS.T + FORBIDDEN + FORBIDDEN.T),
    "whole with penalties": nb.Atsp(np.rint(100 * REALS) + FORBIDDEN),
}


@pytest.mark.parametrize("name", TOURS)
def test_a_tour_gets_whole_numbers_in_a_common_type(name, tmp_path):
    write_for_solvers(TOURS[name], path := tmp_path / "instance.tsp")
    head, _, numbers = path.read_text().partition("_SECTION\n")
    (kind,) = (line.split()[-1] for line in head.splitlines() if "EDGE_WEIGHT_TYPE" in line)
    assert kind in TYPES
    assert all(word.isdecimal() for word in numbers.removesuffix("EOF\n").split())
    assert nb.load(path).matrix.max() <= LARGEST_DISTANCE


@pytest.mark.parametrize("name", TOURS)
def test_lkh_finds_the_optimum_of_the_true_distances(name):
    pytest.importorskip("elkai")
    solver = ROOT / "examples" / "external" / "lkh_solver.py"
    command = [sys.executable, str(solver), "{instance}", "{output}", "{seconds}", "{seed}"]
    found = nb.solve(TOURS[name], "external", "10min", command=command).value
    best = min(nb.solve(TOURS[name], "auto", 1_000_000, seed).value for seed in range(3))
    assert found <= best + 1e-5 * abs(best)


@pytest.mark.parametrize("name", ["europe", "one town", "manhattan in space"])
def test_a_large_tour_keeps_to_coordinates(name, monkeypatch):
    monkeypatch.setattr(solver_input, "_MOST_TABULATED", 10)
    tsp = TOURS[name]
    handed = for_solvers(tsp)
    assert (handed.geometry.rounding, handed.geometry.on_globe) == ("nearest", False)
    tour = nb.solve(handed, "auto", 1_000_000).solution
    assert tsp.value(tour) == pytest.approx(nb.solve(tsp, "auto", 1_000_000).value, rel=1e-4)


@pytest.mark.parametrize(
    "instance",
    [nb.Lop(REALS), nb.Cpp(REALS + REALS.T - 1), nb.Lop(REALS + FORBIDDEN), nb.Lop(REALS * 1e-90)],
    ids=["order", "partition", "penalties", "tiny"],
)
def test_real_weights_become_whole_in_proportion(instance, tmp_path):
    path = tmp_path / f"instance{standard_suffix(instance)}"
    write_for_solvers(instance, path)
    whole = nb.load(path, problem=instance.problem).matrix
    assert whole.dtype.kind == "i"
    unit = np.median(np.abs(instance.matrix))
    scaled = whole * unit / np.median(np.abs(whole))
    assert scaled == pytest.approx(instance.matrix, rel=1e-3, abs=1e-3 * unit)


@pytest.mark.parametrize(
    "instance",
    [
        points(PLANE * 1000, rounding="nearest"),
        points(PLANE * 1000, metric="att", rounding="ceil"),
        points(PLANE * 40, metric="geo", rounding="nearest"),
        generate("atsp-random", {"n": 9}),
        generate("cpp-random", {"n": 9}),
        generate("code", {"n": 5, "d": 3}),
    ],
    ids=lambda instance: instance.name,
)
def test_what_solvers_can_read_is_left_alone(instance):
    assert for_solvers(instance) is instance
