"""The signed-rank test of Wilcoxon (1945), for two methods' differences over many instances.

SciPy's exact test does not allow ties, so the distribution is counted here. The tests hold it to
SciPy's exact, permutation and asymptotic tests.
"""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy import special

from noisebench.analysis.significance.ties import dense_ranks, doubled_mean_ranks

EXACT_LIMIT = 100  # differences; beyond that the normal approximation is used


@dataclass(frozen=True)
class SignedRankTest:
    """Paired differences, reduced to what the signed-rank test needs of them."""

    positive: float  # the sum of the ranks of the positive differences
    ties: tuple[int, ...]  # how many differences share each size, the smallest size first

    @classmethod
    def of(cls, differences: Sequence[float]) -> "SignedRankTest":
        """Ranks the differences by size. Zeros are dropped, as Wilcoxon did."""
        kept = [difference for difference in differences if difference]
        levels = dense_ranks(map(abs, kept))
        ties = tuple(count for _, count in sorted(Counter(levels).items()))
        ranks = doubled_mean_ranks(ties)
        doubled = sum(ranks[level] for level, one in zip(levels, kept, strict=True) if one > 0)
        return cls(doubled / 2, ties)

    @property
    def excess(self) -> float:
        """By how much `positive` exceeds its mean if either sign is as likely as the other."""
        count = sum(self.ties)
        return self.positive - count * (count + 1) / 4

    @property
    def p_value(self) -> float:
        """The two-sided p-value.

        >>> SignedRankTest.of([1, 2, 3, 4, 5, 6, 0]).p_value
        0.03125
        """
        count = sum(self.ties)
        if count <= EXACT_LIMIT:
            lesser = min(self.positive, count * (count + 1) / 2 - self.positive)
            return min(1.0, 2 * float(_distribution(self.ties)[: round(2 * lesser) + 1].sum()))
        tied = sum(size**3 - size for size in self.ties) / 2
        deviation = math.sqrt((count * (count + 1) * (2 * count + 1) - tied) / 24)
        return min(1.0, 2 * float(special.ndtr((0.5 - abs(self.excess)) / deviation)))


def smallest_p(count: int) -> float:
    """The least possible two-sided p-value with so many differences: if all have one sign."""
    return min(1.0, 2 * 0.5**count)


@lru_cache(maxsize=256)
def _distribution(ties: tuple[int, ...]) -> NDArray[np.float64]:
    """The chance of each doubled sum of ranks, if a coin decides whether a rank counts."""
    count = sum(ties)
    ways = np.zeros(count * (count + 1) + 1)
    ways[0], reach = 1, 1
    for size, rank in zip(ties, doubled_mean_ranks(ties), strict=True):
        for _ in range(size):
            ways[rank : rank + reach] += ways[:reach].copy()
            reach += rank
    return ways * 0.5**count
