import itertools
import json
import math
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import noisebench as nb
from noisebench.errors import InputWarning
from noisebench.problems.families.draws import Draws, on_circle
from noisebench.problems.generators import FAMILIES, faults, generate
from noisebench.problems.registry import BUILT_IN

PINNED = json.loads((Path(__file__).parent / "fixtures" / "generated.json").read_text())


def made(kind, **params):
    return generate(kind, params, base=nb.load("rnd8") if kind == "perturb" else None)


@pytest.mark.parametrize("pin", PINNED, ids=lambda pin: pin["name"])
def test_a_seed_gives_the_same_instance_in_every_release(pin):
    instance = made(pin["kind"], **pin["params"])
    assert (instance.name, instance.fingerprint) == (pin["name"], pin["fingerprint"])
    assert pin["kind"] in BUILT_IN[instance.problem].families
    other = made(pin["kind"], **pin["params"] | {"seed": 99})
    assert other.name != instance.name
    assert other.fingerprint != instance.fingerprint


def test_every_family_is_pinned():
    assert {pin["kind"] for pin in PINNED} == set(FAMILIES) - {"code"}  # which draws nothing


@pytest.mark.parametrize("kind", [kind for kind in FAMILIES if kind not in ("perturb", "code")])
@pytest.mark.parametrize("n", [1, 4])
def test_the_smallest_sizes(kind, n):
    assert made(kind, n=n).n == n


def test_the_spelling_of_a_number_does_not_matter():
    plain, other = (
        made("tsp-uniform", n=10, size=20),
        made("tsp-uniform", size=20.0, n=np.float64(10)),
    )
    assert (plain.name, plain.fingerprint) == (other.name, other.fingerprint)


def test_the_draws_follow_their_laws():
    draws = Draws("test", 0)
    assert stats.kstest(draws.uniform("a", 20_000), "uniform").pvalue > 0.001
    assert stats.kstest(draws.normal("b", 20_000), "norm").pvalue > 0.001
    assert stats.chisquare(np.bincount(draws.integers("c", -3, 3, 20_000) + 3)).pvalue > 0.001
    turns = np.linspace(0, 1, 1001)
    exact = np.column_stack((np.cos(math.tau * turns), np.sin(math.tau * turns)))
    assert np.abs(on_circle(turns) - exact).max() < 1e-14


def test_clusters_have_half_normal_radii():
    points = made("tsp-clustered", n=20_000, clusters=1, sigma=0.8, size=20).geometry.points
    radii = np.hypot(*(points - np.median(points, axis=0)).T)
    assert stats.kstest(radii / 0.8, "halfnorm").pvalue > 0.001


def test_perturb_moves_cities_by_a_uniform_distance_and_keeps_the_rule():
    base = made("tsp-uniform", n=5000, size=1e5, rounding="ceil")
    moved = generate("perturb", {"shift": 4}, base=base)
    dx, dy = (moved.geometry.points - base.geometry.points).T
    assert stats.kstest(np.hypot(dx, dy) / 4, "uniform").pvalue > 0.001
    assert stats.kstest(np.arctan2(dy, dx) / math.tau % 1, "uniform").pvalue > 0.001
    assert moved.geometry.rounding == "ceil"
    assert generate("perturb", {"shift": 0}, base=base).fingerprint == base.fingerprint
    with pytest.raises(nb.InputError, match="no coordinates"):
        generate("perturb", {"shift": 1}, base=made("tsp-random", n=5))


@pytest.mark.parametrize("rounding", ["none", "nearest", "ceil"])
@pytest.mark.parametrize(("n", "rows"), [(1, 1), (2, 1), (4, 2), (5, 1), (6, 3), (9, 3)])
def test_the_optimum_of_a_grid_is_that_of_brute_force(n, rows, rounding):
    tsp = made("tsp-grid", n=n, rows=rows, size=300, rounding=rounding)
    tours = np.array([(0, *rest) for rest in itertools.permutations(range(1, n))])
    assert tsp.proved
    assert tsp.best_known == pytest.approx(tsp.matrix[tours, np.roll(tours, 1, 1)].sum(1).min())


def test_the_grids_of_the_papers():
    large, small = made("tsp-grid", n=2500), made("tsp-grid", n=1024)
    assert np.unique(large.geometry.points) == pytest.approx(0.01 + 0.02 * np.arange(50))
    assert (large.best_known, small.best_known, np.ptp(small.geometry.points)) == (50, 32, 0.96875)


@pytest.mark.parametrize(
    ("kind", "sign"), [("tsp-banded", 1), ("lop-banded", 1), ("cpp-banded", -1)]
)
def test_banded_weights_are_strictly_ordered_both_ways_around_the_ring(kind, sign):
    matrix = made(kind, n=21, width=3).matrix
    weights = sign * (matrix + matrix.T)
    for i, way in itertools.product(range(21), (1, -1)):
        assert (np.diff(weights[i, (i + way * np.arange(1, 11)) % 21]) > 0).all()


def test_tournaments_have_one_arc_a_pair():
    pairs = np.triu_indices(200, 1)
    slater, weighted = made("lop-slater", n=200).matrix, made("lop-random", n=200).matrix
    assert ((slater + slater.T)[pairs] == 1).all()
    assert slater[pairs].mean() == pytest.approx(0.5, abs=0.02)
    assert not (weighted * weighted.T).any()
    assert set((weighted + weighted.T)[pairs]) == set(range(1, 101))


def test_bias_leads_from_random_ballots_to_unanimity():
    random, unanimous = (made("lop-votes", n=12, voters=401, bias=bias) for bias in (0, 1))
    assert set((random.matrix + random.matrix.T).flat) == {0, 401}
    assert np.abs(random.margins).max() < 100
    assert unanimous.details(np.argsort(-unanimous.matrix.sum(1)))["disagreements"] == 0


def test_weights_on_a_circle_and_a_torus_are_a_constant_minus_the_distance():
    circle = made("cpp-circle", n=6, threshold=1.5, placement="regular").matrix
    torus = made("cpp-torus", n=9, threshold=0.4, placement="regular").matrix
    assert sorted(circle[0, 1:]) == pytest.approx(1.5 - np.sqrt([4, 3, 3, 1, 1]))
    assert sorted(torus[0, 1:]) == pytest.approx(0.4 - np.sqrt([2] * 4 + [1] * 4) / 3)


def test_all_faults_are_found_without_generating():
    found = dict(
        faults("tsp-clustered", {"n": 10**9, "sigam": 1, "rounding": "neares", "seed": True})
    )
    assert "from 1 to 10,000,000" in found["n"]
    assert "did you mean 'sigma'" in found["sigam"]
    assert "did you mean 'nearest'" in found["rounding"]
    assert "whole number" in found["seed"]
    assert faults("cpp-random", {"n": 20_000}) == []


@pytest.mark.parametrize(
    ("kind", "params", "cause"),
    [
        ("tsp-unifrom", {}, "did you mean 'tsp-uniform'"),
        ("lop-slater", {}, "needs n"),
        ("lop-slater", {"n": 2.5}, "whole number"),
        ("tsp-uniform", {"n": 5, "size": math.nan}, "size must be"),
        ("tsp-grid", {"n": 10}, "such as 9 or 16"),
        ("tsp-grid", {"n": 10, "rows": 3}, "rows must divide n"),
        ("tsp-random", {"n": 5, "low": 200}, "must not be above"),
        ("cpp-torus", {"n": 5, "placement": "regular"}, "square"),
    ],
)
def test_bad_parameters(kind, params, cause):
    with pytest.raises(nb.InputError, match=cause):
        generate(kind, params)


def test_rounding_in_the_unit_square_gets_a_warning():
    with pytest.warns(InputWarning, match="rounding collapses"):
        made("tsp-uniform", n=50, rounding="nearest")
