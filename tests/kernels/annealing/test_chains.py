"""The chains' frequencies against laws that are worked out here."""

import itertools
import math
from collections import Counter

import numpy as np
import pytest
from scipy import stats

import noisebench as nb
from noisebench.kernels.annealing.cooling import CoolingCurve
from noisebench.kernels.annealing.exact_chain import ExactChain
from noisebench.kernels.annealing.noisy_acceptance import AcceptanceRule
from noisebench.kernels.annealing.noisy_chain import NoisyChain
from noisebench.kernels.clock import Clock
from noisebench.kernels.random import Random

FIVE = nb.Tsp.from_points([(0, 0), (9, 1), (12, 8), (5, 13), (3, 6)])
TWO = nb.Lop([[0, 3], [0, 0]])  # its one move costs 3 from [0, 1]


def search_of(instance):
    search = instance.neighbourhood(instance.neighbourhoods()[0], Clock(), Random(1))
    search.load(range(instance.n))
    return search


def noisy(instance, acceptance, sigma, error="normal", control="temperature"):
    chain = NoisyChain(search_of(instance), sigma, error)
    chain.rule = AcceptanceRule(acceptance, sigma, control, 0, 1, 1)
    return chain


def fit_to_boltzmann(chain, temperature, samples=20_000):
    """The p-value of the tours' frequencies."""
    lengths = {round(FIVE.value([0, *rest]), 6) for rest in itertools.permutations(range(1, 5))}
    assert len(lengths) == 12
    curve, seen = CoolingCurve(temperature, steps=100), Counter()
    for _ in range(samples):
        chain.follow(curve)
        seen[round(chain.search.cost, 6)] += 1
    weights = np.exp(-np.array(sorted(lengths)) / temperature)
    expected = samples * weights / weights.sum()
    return stats.chisquare([seen[length] for length in sorted(lengths)], expected).pvalue


def test_ceperley_dewing_samples_the_boltzmann_law_under_noise():
    assert fit_to_boltzmann(noisy(FIVE, "ceperley-dewing", 4), 4) > 0.01


def test_metropolis_does_so_only_without_noise():
    assert fit_to_boltzmann(noisy(FIVE, "metropolis", 4), 4) < 1e-50
    assert fit_to_boltzmann(noisy(FIVE, "metropolis", 0), 4) > 0.01


def share_moved(chain, curve, runs=20_000):
    moved = 0
    for _ in range(runs):
        chain.search.load([0, 1])
        chain.follow(curve)
        moved += chain.search.cost == 0
    return moved / runs


def glauber(x):
    return 1 / (1 + math.exp(x))


@pytest.mark.parametrize(
    ("make", "chance"),
    [
        (lambda: ExactChain(search_of(TWO), "logarithmic"), lambda x: min(1, math.exp(-x))),
        (lambda: ExactChain(search_of(TWO), "logistic"), glauber),
        (lambda: noisy(TWO, "glauber", 0), glauber),
    ],
)
def test_each_step_has_its_own_temperature(make, chance):
    up = 0.0
    for temperature in (8, 5, 2):
        up = up * (1 - chance(-3 / temperature)) + (1 - up) * chance(3 / temperature)
    assert share_moved(make(), CoolingCurve(8, "linear", -3, steps=3)) == pytest.approx(
        up, abs=0.012
    )


def test_fink_follows_equation_3_5():
    # 2 σ² / n = 8 T² / π is the variance of the delta that it sees.
    chain = noisy(TWO, "fink", 30, control="fink")
    expected = stats.norm.cdf(-3 / (2 * math.sqrt(8 / math.pi)))
    assert share_moved(chain, CoolingCurve(2, steps=1)) == pytest.approx(expected, abs=0.01)
    assert chain.effort / 20_000 == pytest.approx(math.pi * 2 * 30**2 / (8 * 2**2))


def test_sane_comes_near_glauber_with_fewer_draws_than_fink():
    chain = noisy(TWO, "sane", 30)
    assert share_moved(chain, CoolingCurve(2, steps=1)) == pytest.approx(glauber(1.5), abs=0.04)
    assert 10 < chain.effort / 20_000 < math.pi * 2 * 30**2 / (8 * 2**2)


def test_sane_is_ceperley_dewing_under_a_small_noise():
    sane, plain = noisy(TWO, "sane", 2), noisy(TWO, "ceperley-dewing", 2)
    assert share_moved(sane, CoolingCurve(2, steps=1), 2000) == share_moved(
        plain, CoolingCurve(2, steps=1), 2000
    )
    assert sane.effort == 2000


@pytest.mark.parametrize(
    ("error", "kurtosis"), [("normal", 0), ("uniform", -1.2), ("triangular", -0.6)]
)
def test_errors_have_their_shape_and_deviation(error, kurtosis):
    flat = nb.Tsp(np.zeros((50, 50), int))
    seen = noisy(flat, "metropolis", 6, error).sample(search_of(flat), 100_000, 4)
    assert seen.mean() == pytest.approx(0, abs=0.05)
    assert seen.var() == pytest.approx(2 * 36 / 4, rel=0.02)
    assert stats.kurtosis(seen) == pytest.approx(kurtosis / 2, abs=0.05)
