"""Calibrated rates, and what a record says when calibration took the whole budget."""

from statistics import mean, median

import numpy as np
import pytest

import noisebench as nb
from noisebench.plugin import method
from noisebench.problems.generators import generate

UNIFORM = generate("tsp-uniform", {"n": 120})
CALIBRATED = ["noising", "noising1", "noising2", "sa", "threshold", "noising-data"]
PREPARED = [*CALIBRATED, "noising-forget", "stnm-v", "stnm-d", "memetic"]


def rows_of_holes():
    """A drilling pattern: short rows of close points, far apart."""
    corners = np.random.default_rng(1).random((16, 2)) * 1000
    return nb.Tsp.from_points([(x + 2 * k, y) for x, y in corners for k in range(8)])


def mean_value(instance, name, **params):
    return mean(nb.solve(instance, name, "300NS", seed, **params).value for seed in range(10))


def test_the_rate_rises_with_the_spread_of_local_optima_only_on_uneven_instances():
    def rise(instance):
        # The shorter budget has room for one descent, and so only for the uphill deltas.
        low, high = (
            median(nb.solve(instance, "noising1", b, seed).details["r_max"] for seed in range(7))
            for b in ("30NS", "300NS")
        )
        return high / low

    assert rise(UNIFORM) < 1.5
    assert rise(rows_of_holes()) > 4


@pytest.mark.parametrize("name", CALIBRATED)
def test_defaults_beat_repeated_descents_on_a_clustered_library_tour(data, name):
    pr226 = nb.load(data / "tsplib" / "pr226.tsp")
    assert mean_value(pr226, name) < 1.005 * mean_value(pr226, "repeated-descent")


def test_the_search_goes_on_from_its_start_after_the_descents_that_measure():
    @method("measuring")
    def measuring(run):
        search = run.search()
        search.descend()
        before = search.solution().tolist()
        search.rates("uniform")
        run.details.update(same=search.solution().tolist() == before, trials=run.trials)

    details = nb.solve(UNIFORM, measuring, "300NS", start="nearest").details
    assert details["same"]
    assert 15 < details["trials"] / UNIFORM.neighbourhood_size("2-opt") < 60


@pytest.mark.parametrize(
    ("family", "n", "exploration"),
    [("lop-random", 60, "random"), ("cpp-random", 120, "semi-exhaustive")],
)
def test_threshold_accepting_beats_the_papers_scan_and_descents(family, n, exploration):
    instance = generate(family, {"n": n})
    assert nb.solve(instance, "threshold", "20NS").details["exploration"] == exploration
    default = mean_value(instance, "threshold")
    assert default > mean_value(instance, "threshold", exploration="systematic")
    assert default > mean_value(instance, "repeated-descent")


def test_threshold_accepting_keeps_the_papers_scan_on_tours():
    assert nb.solve(UNIFORM, "threshold", "20NS").details["exploration"] == "systematic"


@pytest.mark.parametrize("name", PREPARED)
def test_a_run_that_never_got_past_its_preparation_says_so(name):
    assert nb.solve(UNIFORM, name, "2NS").details["preparation_only"] is True
    assert "preparation_only" not in nb.solve(UNIFORM, name, "3000NS").details


def test_ten_descents_are_only_the_preparation_of_a_self_tuned_method():
    details = nb.solve(UNIFORM, "stnm-v", "30NS").details
    assert (details["preparation_only"], details["rates"]) == (True, [])


def test_a_given_rate_needs_no_preparation():
    assert "preparation_only" not in nb.solve(UNIFORM, "noising1", "2NS", r_max=0.1).details


def test_a_share_that_ends_is_not_the_end_of_the_budget():
    @method("hasty")
    def hasty(run):
        search = run.search()
        with run.share(0.001):
            search.rates("uniform")

    assert "preparation_only" not in nb.solve(UNIFORM, hasty, "100NS").details


@pytest.mark.parametrize("name", ["noising-data", "noising-forget"])
def test_the_last_rate_on_data_is_a_third_of_the_first(name):
    details = nb.solve(UNIFORM, name, "100NS").details
    assert details["r_min"] == pytest.approx(details["r_max"] / 3)
