"""Means with their uncertainty, and what they let one conclude."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import StrEnum
from statistics import fmean, variance

from scipy import special

ALPHA = 0.05


class Verdict(StrEnum):
    """What the runs say about a claim."""

    HOLDS = "holds"
    UNDECIDED = "undecided"
    FAILS = "does not reproduce"


@dataclass(frozen=True)
class Estimate:
    """A weighted sum of the means of independent samples, with its uncertainty."""

    value: float
    parts: tuple[tuple[float, int], ...] = ()  # each mean's variance and degrees of freedom

    @classmethod
    def of(cls, sample: Sequence[float]) -> "Estimate":
        """The mean of a sample. That of a single value has an infinite margin."""
        if len(sample) < 2:
            return cls(fmean(sample), ((math.inf, 1),))
        return cls(fmean(sample), ((variance(sample) / len(sample), len(sample) - 1),))

    def __mul__(self, factor: float) -> "Estimate":
        return Estimate(self.value * factor, tuple((v * factor**2, df) for v, df in self.parts))

    def __add__(self, other: "Estimate") -> "Estimate":
        return Estimate(self.value + other.value, self.parts + other.parts)

    def __sub__(self, other: "Estimate") -> "Estimate":
        return self + other * -1

    def margin(self, alpha: float = ALPHA) -> float:
        """Half the width of the confidence interval at the level 1 - `alpha` (Welch, 1947)."""
        total = sum(v for v, _ in self.parts)
        if total in (0, math.inf):
            return total
        freedom = 1 / sum((v / total) ** 2 / df for v, df in self.parts)
        return float(special.stdtrit(freedom, 1 - alpha / 2)) * math.sqrt(total)

    def __format__(self, sign: str) -> str:
        """The value ± its margin, in the decimals that it justifies. The format is `+` or empty."""
        margin = self.margin()
        if not 1e-9 * abs(self.value) < margin < math.inf:
            return f"{self.value:{sign}.5g}"
        decimals = max(0, -math.floor(math.log10(margin / 2.5)))
        return f"{self.value:{sign}.{decimals}f} ± {margin:.{decimals}f}"


def average(estimates: Iterable[Estimate]) -> Estimate:
    """The mean of independent estimates."""
    terms = list(estimates)
    return sum(terms, Estimate(0)) * (1 / len(terms))


def between(
    estimates: Iterable[Estimate], low: float = -math.inf, high: float = math.inf
) -> Verdict:
    """Whether all the true values lie strictly between two bounds.

    Holding needs every interval inside, which takes no correction for their number. One interval
    outside is enough to fail, so that side has Bonferroni's.
    """
    terms = list(estimates)
    if not terms:
        raise ValueError("there is nothing to judge")
    if all(
        low < each.value - each.margin() and each.value + each.margin() < high for each in terms
    ):
        return Verdict.HOLDS
    wide = [(each.value, each.margin(ALPHA / len(terms))) for each in terms]
    outside = any(value + margin < low or value - margin > high for value, margin in wide)
    return Verdict.FAILS if outside else Verdict.UNDECIDED


def positive(*estimates: Estimate) -> Verdict:
    """Whether all the true values are above 0."""
    return between(estimates, low=0)


def share_above(hits: int, runs: int, least: float) -> Verdict:
    """Whether a chance exceeds `least`, by the exact interval of Clopper and Pearson (1934)."""
    if hits and special.betaincinv(hits, runs - hits + 1, ALPHA / 2) > least:
        return Verdict.HOLDS
    if hits < runs and special.betaincinv(hits + 1, runs - hits, 1 - ALPHA / 2) < least:
        return Verdict.FAILS
    return Verdict.UNDECIDED


def at_worst_open(verdict: Verdict) -> Verdict:
    """The verdict, with a failure weakened to undecided.

    It is for a claim about longer runs than ours, which these can confirm but not refute.
    """
    return Verdict.UNDECIDED if verdict is Verdict.FAILS else verdict


def exactly(true: bool) -> Verdict:
    """The verdict on a fact that no seed changes."""
    return Verdict.HOLDS if true else Verdict.FAILS
