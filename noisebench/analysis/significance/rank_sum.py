"""The Wilcoxon-Mann-Whitney rank-sum test, on one instance or stratified over several.

The test is that of Wilcoxon (1945) and of Mann and Whitney (1947), and its stratified form that of
van Elteren (1960).

Good methods end on the same optimum again and again, so ties are the rule. SciPy's exact test
ignores ties, and its normal approximation gives p-values that are too small when most runs tie. So
the permutation distribution of the rank sum is counted here. The tests hold it to SciPy's
permutation test.
"""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache, reduce
from itertools import accumulate, chain, islice, pairwise, starmap
from operator import add, mul, neg

import numpy as np
from msgspec import Struct
from numpy.typing import NDArray
from scipy import special

from noisebench.analysis.significance.ties import dense_ranks, doubled_mean_ranks
from noisebench.experiment.record import Number
from noisebench.kernels.results.rank_sums import subsets_by_sum

# P-values are exact while, on each instance, the number of all runs times the smaller sample's is
# at most this, which allows 32 runs against 32; and while no more pairs of runs than this are
# compared in all, which allows 20 instances with 10 runs against 10.
EXACT_LIMIT = 2048


class RankSumTest(Struct, frozen=True, dict=True):
    """Two samples of costs on one instance, reduced to what a rank-sum test needs of them.

    `wins` is Mann and Whitney's statistic U.
    """

    first: int  # the sizes of the samples
    second: int
    wins: float  # pairs in which the first sample's run is the better, a tie counting half
    ties: tuple[int, ...]  # how many runs share each cost, worst cost first

    @classmethod
    def of(cls, first: Sequence[Number], second: Sequence[Number]) -> "RankSumTest":
        """Ranks two samples of costs together. Reals that differ only by rounding are tied."""
        return rank_sum_tests([first, second])[0, 1]

    @property
    def effect(self) -> float:
        """The chance that a run of the first sample beats one of the second, a tie counting half.

        It is the effect size A of Vargha and Delaney (2000).
        """
        return self.wins / (self.first * self.second)

    @property
    def excess(self) -> float:
        """By how much `wins` exceeds its mean if both samples have one distribution."""
        return self.wins - self.first * self.second / 2

    @cached_property
    def variance(self) -> float:
        """The variance of `wins` if both samples have one distribution, corrected for ties."""
        total = self.first + self.second
        cubes: int = sum(map(mul, self.ties, map(mul, self.ties, self.ties)))
        tied = (cubes - total) / (total * (total - 1))
        return self.first * self.second * (total + 1 - tied) / 12

    @cached_property
    def step(self) -> float:
        """The least change of `wins` that an exchange of two runs brings. Ties widen it."""
        sizes: Iterator[int] = map(add, self.ties, self.ties[1:])
        return min(sizes) / 2


def rank_sum_tests(samples: Sequence[Sequence[Number]]) -> dict[tuple[int, int], RankSumTest]:
    """The test of each sample against each later one, by their positions."""
    levels = np.array(dense_ranks(map(neg, chain(*samples))))
    ends = [0, *accumulate(map(len, samples))]
    # A row for each sample, and a column for each cost from the worst to the best.
    width = levels.max() + 1
    counts = np.array([np.bincount(levels[a:b], minlength=width) for a, b in pairwise(ends)])
    doubled_wins = (counts @ (2 * counts.cumsum(axis=1) - counts).T).tolist()
    tests = {}
    for a, sample in enumerate(samples[:-1]):
        pooled = counts[a] + counts[a + 1 :]  # a row for each later sample
        present = pooled > 0
        sizes = iter(pooled[present].tolist())
        for b, groups in enumerate(present.sum(axis=1).tolist(), a + 1):
            ties = tuple(islice(sizes, groups))
            tests[a, b] = RankSumTest(len(sample), len(samples[b]), doubled_wins[a][b] / 2, ties)
    return tests


def van_elteren_excess(tests: Sequence[RankSumTest]) -> float:
    """Van Elteren's statistic less its mean. It is positive if the first samples are the better."""
    return math.fsum(test.excess / (test.first + test.second + 1) for test in tests)


def one_sided_p_values(tests: Sequence[RankSumTest]) -> tuple[float, float]:
    """The one-sided p-values for "the first is better" and "the second is better".

    There is a test for each instance. Those in which all runs tie say nothing, and are left out.
    The statistics of the others are summed with van Elteren's weights. Beyond `EXACT_LIMIT` the
    normal approximation is used, though never below `smallest_p`.
    """
    informative = [test for test in tests if len(test.ties) > 1]
    if not informative:
        return 1.0, 1.0
    if weights := _whole_weights(informative):
        return _exact_p_values(informative, weights)
    excess, variance, step = van_elteren_excess(informative), 0.0, 0.0
    for test in informative:
        weight = 1 / (test.first + test.second + 1)
        variance += weight**2 * test.variance
        step = max(step, weight * test.step)  # for the correction for continuity
    floor = smallest_p([(test.first, test.second) for test in informative])
    better, worse = (special.ndtr((step / 2 - x) / math.sqrt(variance)) for x in (excess, -excess))
    return max(floor, float(better)), max(floor, float(worse))


def two_sided_p_value(tests: Sequence[RankSumTest]) -> float:
    """The p-value for "the two differ": twice the smaller one-sided one."""
    return min(1.0, 2 * min(one_sided_p_values(tests)))


def smallest_p(sizes: Sequence[tuple[int, int]]) -> float:
    """The least possible one-sided p-value, given the two sample sizes on each instance.

    It is reached when every run of one sample beats every run of the other, without ties.

    >>> smallest_p([(3, 3)])
    0.05
    """
    return math.prod(starmap(_chance_of_one_order, sizes))


@lru_cache(maxsize=1024)
def _chance_of_one_order(first: int, second: int) -> float:
    return 1 / math.comb(first + second, first)


def _whole_weights(tests: Sequence[RankSumTest]) -> list[int] | None:
    """Whole numbers in the ratios of van Elteren's weights, or None if counting would be slow."""
    if any((t.first + t.second) * min(t.first, t.second) > EXACT_LIMIT for t in tests):
        return None
    divisors = [test.first + test.second + 1 for test in tests]
    common = math.lcm(*divisors)
    weights = [common // divisor for divisor in divisors]
    pairs = sum(weight * t.first * t.second for weight, t in zip(weights, tests, strict=True))
    return weights if pairs <= EXACT_LIMIT else None


def _exact_p_values(tests: Sequence[RankSumTest], weights: Sequence[int]) -> tuple[float, float]:
    """Both one-sided p-values, from the permutation distribution given the ties.

    Runs are permuted within each instance, so the distribution of the weighted sum is the
    convolution of the instances' own.
    """
    if van_elteren_excess(tests) > 0:  # the lower tail is the shorter one to add up
        turned = [
            RankSumTest(t.second, t.first, t.first * t.second - t.wins, t.ties) for t in tests
        ]
        worse, better = _from_lower_tail(turned, weights)
        return better, worse
    return _from_lower_tail(tests, weights)


def _from_lower_tail(tests: Sequence[RankSumTest], weights: Sequence[int]) -> tuple[float, float]:
    """Both one-sided p-values, from the chances of the statistic's values up to the one seen."""
    seen = sum(weight * round(2 * t.wins) for t, weight in zip(tests, weights, strict=True))
    parts = []
    for test, weight in zip(tests, weights, strict=True):
        part = _distribution(test.ties, test.first)
        if weight > 1:
            part = np.kron(part, np.arange(weight) == 0)  # spreads its values by that factor
        parts.append(part[: seen + 1])
    chances = reduce(lambda a, b: np.convolve(a, b)[: seen + 1], parts)
    below = float(chances[:seen].sum())
    return 1 - below, min(1.0, below + float(chances[seen]))


@lru_cache(maxsize=1024)
def _distribution(ties: tuple[int, ...], drawn: int) -> NDArray[np.float64]:
    """The chance of each doubled number of wins, for `drawn` runs taken at random from all."""
    total = sum(ties)
    if 2 * drawn > total:
        return _distribution(ties, total - drawn)[::-1]
    groups = zip(doubled_mean_ranks(ties), ties, strict=True)
    ways = subsets_by_sum([rank for rank, size in groups for _ in range(size)], drawn)
    possible = ways[drawn * (drawn + 1) :]  # from the doubled sum of the lowest ranks: no win
    chances = np.zeros(2 * drawn * (total - drawn) + 1)
    chances[: len(possible)] = possible / float(math.comb(total, drawn))
    return chances
