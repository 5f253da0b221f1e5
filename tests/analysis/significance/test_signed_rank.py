import math

import numpy as np
import pytest
from scipy import stats

from noisebench.analysis.significance.signed_rank import SignedRankTest, smallest_p


@pytest.mark.parametrize(("size", "method"), [(4, "exact"), (40, "exact"), (150, "approx")])
def test_without_ties_it_is_scipys_test(size, method):
    differences = np.random.default_rng(size).normal(0.3, size=size)
    expected = stats.wilcoxon(differences, method=method, correction=True).pvalue
    assert SignedRankTest.of(differences.tolist()).p_value == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(4))
def test_ties_and_zeros_give_scipys_permutation_p_values(seed):
    differences = np.random.default_rng(seed).integers(-2, 5, size=8)
    every = stats.PermutationMethod(n_resamples=10**6)
    expected = stats.wilcoxon(differences[differences != 0], method=every).pvalue
    assert SignedRankTest.of(differences.tolist()).p_value == pytest.approx(expected)


def test_many_ties_give_scipys_approximation():
    differences = np.random.default_rng(0).integers(-3, 5, size=300)
    expected = stats.wilcoxon(differences, method="approx", correction=True).pvalue
    assert SignedRankTest.of(differences.tolist()).p_value == pytest.approx(expected)


def test_an_infinite_difference_is_the_largest_and_no_more():
    assert SignedRankTest.of([1, 2, -math.inf]) == SignedRankTest.of([1, 2, -3])
    assert SignedRankTest.of([math.inf, -math.inf]).excess == 0


def test_the_extremes():
    assert SignedRankTest.of([0, 0]).p_value == 1
    assert SignedRankTest.of([-1, -2, -2, -5, -9]).p_value == smallest_p(5) == 1 / 16
