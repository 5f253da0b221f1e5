"""The Wilcoxon-Mann-Whitney rank-sum test, on one instance or stratified over several.

The test is that of Wilcoxon (1945) and of Mann and Whitney (1947), and its stratified form that of
van Elteren (1960).

Good methods end on the same optimum again and again, so ties are the rule. SciPy's exact test
ignores ties, and its normal approximation gives p-values that are too small when most runs tie. So
the permutation distribution of the rank sum is counted here. The tests hold it to SciPy's
permutation test.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate, groupby, pairwise

import numpy as np
from numpy.typing import NDArray
from scipy import special

from noisebench.analysis.references import same
from noisebench.experiment.record import Number

# P-values are exact while the number of all runs times the smaller sample's is at most this.
# That allows 32 runs against 32.
EXACT_LIMIT = 2048


@dataclass(frozen=True)
class RankSumTest:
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
        pooled = sorted([*first, *second], reverse=True)
        rank = {pooled[0]: 0}
        for worse, better in pairwise(pooled):
            rank[better] = rank[worse] + (not same(worse, better))
        second_ranks = sorted(rank[cost] for cost in second)
        twice = sum(
            bisect_left(second_ranks, rank[c]) + bisect_right(second_ranks, rank[c]) for c in first
        )
        ties = tuple(len(list(run)) for _, run in groupby(pooled, rank.get))
        return cls(len(first), len(second), twice / 2, ties)

    @property
    def effect(self) -> float:
        """The chance that a run of the first sample beats one of the second, a tie counting half.

        It is the effect size A of Vargha and Delaney (2000).
        """
        return self.wins / (self.first * self.second)

    @property
    def variance(self) -> float:
        """The variance of `wins` if both samples have one distribution, corrected for ties."""
        total = self.first + self.second
        tied = sum(size**3 - size for size in self.ties) / (total * (total - 1))
        return self.first * self.second * (total + 1 - tied) / 12


def one_sided_p_values(tests: Sequence[RankSumTest]) -> tuple[float, float]:
    """The one-sided p-values for "the first is better" and "the second is better".

    There is a test for each instance. Those in which all runs tie say nothing, and are left out. A
    single small one gets exact p-values. Otherwise the statistics are summed with van Elteren's
    weights, and the normal approximation is used, though never below `smallest_p`.
    """
    informative = [test for test in tests if len(test.ties) > 1]
    if not informative:
        return 1.0, 1.0
    first, second = informative[0].first, informative[0].second
    if len(informative) == 1 and (first + second) * min(first, second) <= EXACT_LIMIT:
        return _exact_p_values(informative[0])
    excess = variance = step = 0.0
    for test in informative:
        weight = 1 / (test.first + test.second + 1)
        excess += weight * (test.wins - test.first * test.second / 2)
        variance += weight**2 * test.variance
        # Ties widen the steps of the statistic, and the correction for continuity with them.
        step = max(step, weight * min(a + b for a, b in pairwise(test.ties)) / 2)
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
    return math.prod(1 / math.comb(first + second, first) for first, second in sizes)


def holm(p_values: Sequence[float], family: int | None = None) -> list[float]:
    """The p-values, adjusted for multiple testing by the step-down procedure of Holm (1979).

    Args:
        p_values: The raw p-values.
        family: The number of hypotheses, if it is larger. Those not tested count as p = 1.

    >>> holm([0.04, 0.01, 0.03]), holm([0.01], family=3)
    ([0.06, 0.03, 0.06], [0.03])
    """
    size = family or len(p_values)
    order = sorted(range(len(p_values)), key=p_values.__getitem__)
    scaled = (min(1.0, (size - rank) * p_values[index]) for rank, index in enumerate(order))
    adjusted = dict(zip(order, accumulate(scaled, max), strict=True))
    return [adjusted[index] for index in range(len(p_values))]


def _exact_p_values(test: RankSumTest) -> tuple[float, float]:
    """Both one-sided p-values, from the permutation distribution given the ties."""
    if test.first > test.second:
        losses = test.first * test.second - test.wins
        worse, better = _exact_p_values(RankSumTest(test.second, test.first, losses, test.ties))
        return better, worse
    distribution = _rank_sum_distribution(test.ties, test.first)
    seen = round(2 * test.wins) + test.first * (test.first + 1)
    return min(1.0, float(distribution[seen:].sum())), min(
        1.0, float(distribution[: seen + 1].sum())
    )


@lru_cache(maxsize=1024)
def _rank_sum_distribution(ties: tuple[int, ...], drawn: int) -> NDArray[np.float64]:
    """The chance of each doubled rank sum, among `drawn` runs taken at random from all.

    Tied runs share their mean rank, which doubling makes whole. The subsets are counted by dynamic
    programming: `ways[k, s]` is the number of those with k runs and the sum s.
    """
    total = sum(ties)
    ways = np.zeros((drawn + 1, drawn * (2 * total - drawn + 1) + 2 * total))
    ways[0, 0] = 1
    for size, end in zip(ties, accumulate(ties), strict=True):
        doubled_rank = 2 * end - size + 1
        for _ in range(size):
            ways[1:, doubled_rank:] += ways[:-1, :-doubled_rank].copy()
    distribution: NDArray[np.float64] = ways[drawn] / math.comb(total, drawn)
    return distribution
