"""Random numbers and acceptance follow their laws, tails included."""

import math

import numpy as np
import pytest
from scipy import stats

import noisebench as nb
from noisebench.kernels.random import Random
from tests.support.twins import search_on


@pytest.mark.parametrize(
    ("name", "law"),
    [("uniform", stats.uniform), ("normal", stats.norm), ("exponential", stats.expon)],
)
def test_draws_follow_their_law(name, law):
    draw = getattr(Random(0), name)
    levels = law.cdf([draw() for _ in range(400_000)])
    edges = np.array([0, 1e-4, 3e-4, *np.linspace(0.001, 0.999, 50), 1 - 3e-4, 1 - 1e-4, 1])
    counts, _ = np.histogram(levels, edges)
    assert stats.chisquare(counts, np.diff(edges) * len(levels)).pvalue > 1e-4


def test_the_stream_depends_on_seed_and_context_alone():
    def first(*arguments):
        return Random(*arguments).uniform()

    assert first(1, "a") == first(1, "a")
    assert len({first(1, "a"), first(2, "a"), first(1, "b")}) == 3


CHANCES = {
    "uniform": lambda x: min(1, max(0, (1 - x) / 2)),
    "logarithmic": lambda x: min(1, math.exp(-x)),
    "logistic": lambda x: 1 / (1 + math.exp(x)),
    "gaussian": lambda x: stats.norm.cdf(-x),
    "data": lambda x: min(1, max(0, (1 - x) / 2)),
}


@pytest.mark.parametrize("exploration", ["systematic", "random", "semi-exhaustive"])
@pytest.mark.parametrize(
    ("law", "x"),
    [
        *((law, x) for law in CHANCES for x in (0.3, 0.9)),
        ("logarithmic", 6.5),
        ("logarithmic", 7.5),
        ("logistic", 7.5),
        ("gaussian", 2.9),
        ("gaussian", 3.3),
    ],
)
def test_moves_pass_at_their_laws_rate(law, x, exploration):
    # Two items have two orders, a delta of x rates apart, so the walk is a two-state chain.
    trials = 200_000 if x < 1 else 2_000_000
    search = search_on(nb.Lop([[0, 100], [0, 0]]), trials=trials)
    search.walk(None, law, 100 / x, exploration)
    up, down = CHANCES[law](x), CHANCES[law](-x)
    expected = trials * 2 * up * down / (up + down)
    assert abs(search.clock.accepted - expected) < 5 * math.sqrt(2 * expected)


def test_a_threshold_is_strict_and_ties_are_accepted_only_when_asked():
    def accepted(weight, law, rate):
        search = search_on(nb.Lop([[0, weight], [0, 0]]))
        search.load([0, 1])
        search.walk(10, law, rate)
        return search.clock.accepted

    assert (accepted(5, "threshold", 5), accepted(5, "threshold", 5.01)) == (0, 10)
    assert (accepted(0, "uniform", 0), accepted(0, "ties", 0), accepted(1, "ties", 0)) == (0, 10, 0)


@pytest.mark.parametrize("rate", [-1, math.nan, math.inf])
def test_a_senseless_rate_is_refused(rate):
    with pytest.raises(ValueError, match="noise rate"):
        search_on(nb.Lop([[0, 1], [0, 0]])).walk(1, "uniform", rate)
