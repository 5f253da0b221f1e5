import math
from itertools import combinations

import numpy as np
import pytest
from scipy import stats

from noisebench.analysis.significance.rank_sum import (
    RankSumTest,
    one_sided_p_values,
    two_sided_p_value,
)


@pytest.mark.parametrize("seed", range(12))
def test_ties_give_scipys_permutation_p_values(seed):
    random = np.random.default_rng(seed)
    a, b = (random.integers(4, size=random.integers(2, 7)).tolist() for _ in range(2))
    every = stats.PermutationMethod(n_resamples=10**6)
    expected = [
        stats.mannwhitneyu(a, b, alternative=side, method=every).pvalue
        for side in ("less", "greater")
    ]
    assert one_sided_p_values([RankSumTest.of(a, b)]) == pytest.approx(expected)


@pytest.mark.parametrize(("size", "method"), [(3, "exact"), (30, "exact"), (80, "asymptotic")])
def test_without_ties_it_is_scipys_test(size, method):
    random = np.random.default_rng(size)
    a, b = random.normal(size=size).tolist(), random.normal(0.5, size=size + 1).tolist()
    expected = stats.mannwhitneyu(b, a, method=method)
    test = RankSumTest.of(a, b)
    assert two_sided_p_value([test]) == pytest.approx(expected.pvalue)
    assert test.effect == pytest.approx(expected.statistic / (size * (size + 1)))


def test_many_runs_on_two_values_come_close_to_fishers_test():
    exact = stats.fisher_exact([[100, 0], [97, 3]], alternative="greater").pvalue
    assert one_sided_p_values([RankSumTest.of([0] * 100, [0] * 97 + [1] * 3)])[0] == pytest.approx(
        exact, rel=0.1
    )


def test_single_runs_on_many_instances_come_close_to_the_sign_test():
    tests = (
        [RankSumTest.of([0], [1])] * 15
        + [RankSumTest.of([1], [0])] * 5
        + [RankSumTest.of([1], [1])] * 9
    )
    assert two_sided_p_value(tests) == pytest.approx(stats.binomtest(15, 20).pvalue, rel=0.1)


def test_rounding_is_a_tie_and_a_unit_in_a_huge_integer_is_not():
    assert RankSumTest.of([0.1 + 0.2] * 8, [0.3] * 8).effect == 0.5
    assert RankSumTest.of([2**60] * 8, [2**60 + 1] * 8).effect == 1


@pytest.mark.parametrize(
    "sizes", [[(3, 3), (3, 3), (3, 3)], [(2, 4), (3, 2), (4, 3)], [(1, 1)] * 7]
)
def test_strata_give_the_p_values_of_every_permutation_within_them(sizes):
    random = np.random.default_rng(len(sizes))
    strata = [(random.integers(5, size=a), random.integers(1, 6, size=b)) for a, b in sizes]
    seen, sums = 0.0, np.zeros(1)
    for a, b in strata:
        scores = stats.rankdata([*a, *b]) / (len(a) + len(b) + 1)
        seen += scores[: len(a)].sum()
        sums = np.add.outer(sums, [sum(c) for c in combinations(scores, len(a))]).ravel()
    tests = [RankSumTest.of(a.tolist(), b.tolist()) for a, b in strata]
    expected = np.mean(sums <= seen + 1e-9), np.mean(sums >= seen - 1e-9)
    assert one_sided_p_values(tests) == pytest.approx(expected)


def test_many_strata_give_the_normal_approximation_from_scipys_statistics():
    random = np.random.default_rng(0)
    strata = [(random.normal(size=a), random.normal(0.2, size=20)) for a in range(10, 30)]
    excess = variance = 0
    for a, b in strata:
        weight, pairs = 1 / (len(a) + len(b) + 1), len(a) * len(b)
        excess += weight * (stats.mannwhitneyu(b, a).statistic - pairs / 2)
        variance += weight * pairs / 12
    tests = [RankSumTest.of(a.tolist(), b.tolist()) for a, b in strata]
    expected = 2 * stats.norm.sf(excess / variance**0.5)
    assert two_sided_p_value(tests) == pytest.approx(expected, rel=0.02)


def test_samples_that_do_not_overlap_get_the_least_p_value():
    apart = RankSumTest.of([1, 1, 2], [3, 3, 3, 9])
    assert one_sided_p_values([apart, apart]) == pytest.approx((1 / 35**2, 1))
    assert one_sided_p_values([RankSumTest.of([3, 3, 3, 9], [1, 1, 2])]) == (1, 1 / 35)


def test_failures_tie_with_each_other_below_every_cost():
    assert RankSumTest.of([1, math.inf], [1e300, math.inf]) == RankSumTest.of([1, 9], [5, 9])
