"""Noises that are drawn many at a time follow their laws, and are the same on every processor."""

from fractions import Fraction
from math import comb, factorial

import numpy as np
import pytest
from scipy import stats

from noisebench.kernels.bulk.noises import BulkNoise
from noisebench.kernels.random import Random

CDFS = {
    "uniform": stats.uniform(-1, 2).cdf,
    "logarithmic": lambda x: np.exp(np.minimum(x, 0)),
    "logistic": stats.logistic.cdf,
    "gaussian": stats.norm.cdf,
}
TAIL = [0, 1e-5, 1e-4, 1e-3]
LEVELS = np.array([*TAIL, *np.linspace(0.01, 0.99, 50), *(1 - x for x in reversed(TAIL))])


def source(path=None):
    return BulkNoise(Random(0), 1, path)


def sum_cdf(x, terms):
    """The exact law of Irwin and Hall, for uniform numbers from -1 to 1."""
    y = (Fraction(float(x)) + terms) / 2
    total = sum((-1) ** k * comb(terms, k) * (y - k) ** terms for k in range(int(y) + 1))
    return float(total / factorial(terms))


@pytest.mark.parametrize("law", CDFS)
def test_noises_follow_their_law_and_are_independent(law):
    noises = source().sample(law, 1_000_000).astype(float)
    levels = CDFS[law](noises)
    counts, _ = np.histogram(levels, LEVELS)
    assert stats.chisquare(counts, np.diff(LEVELS) * len(levels)).pvalue > 1e-4
    # Neighbours share a random word, and Gaussian noises a row apart share a radius.
    for lag in (1, 16):
        pairs, _, _ = np.histogram2d(levels[:-lag], levels[lag:], 6, [(0, 1), (0, 1)])
        assert stats.chisquare(pairs.ravel()).pvalue > 1e-4


@pytest.mark.parametrize("terms", [1, 2, 11, 12, 40])
def test_sums_follow_their_law_beside_sums_of_other_lengths(terms):
    sums = source().sample_sums(np.tile([terms, 0, 5], 100_000))
    assert not sums[1::3].any()
    edges = np.sqrt(terms / 3) * np.linspace(-1.7, 1.7, 20)
    counts = np.bincount(np.searchsorted(edges, sums[::3]))
    chances = np.diff([0, *(sum_cdf(edge, terms) for edge in edges), 1])
    assert stats.chisquare(counts, chances * counts.sum()).pvalue > 1e-4


@pytest.mark.parametrize(("terms", "error"), [(12, 2.3e-6), (50, 3e-7)])
def test_a_long_sum_has_the_quantile_of_the_normal_number_that_it_is_made_from(terms, error):
    normals, sums = source().sample("gaussian", 256), source().sample_sums([terms] * 256)
    levels = [sum_cdf(x, terms) for x in sums]
    assert levels == pytest.approx(stats.norm.cdf(normals.astype(float)), abs=error)


@pytest.mark.parametrize("path", ["portable", "avx2"])
def test_each_instruction_set_gives_the_same_noises(path):
    def noises(bulk):
        sums = bulk.sample_sums(np.arange(2000) % 37 * (np.arange(2000) // 100 % 3))
        return np.concatenate([sums, *(bulk.sample(law, 3000) for law in CDFS)]).tobytes()

    assert noises(source(path)) == noises(source())
