"""The tests of claims, and the number of seeds that each test needs."""

import math
from collections.abc import Iterable
from enum import StrEnum
from typing import NamedTuple

from scipy import special

from benchmarks.reproduce.estimates import ALPHA, Estimate

_POWER = 0.9
_Z_ALPHA = float(special.ndtri(1 - ALPHA / 2))
# A true value is told from a bound with that power if it lies so many standard errors away.
_Z_POWER = _Z_ALPHA + float(special.ndtri(_POWER))
# No number of seeds can decide a value that lies on its bound. The seeds are made to suffice for
# one that is this share of the margin away from it.
_RESOLUTION = 1 / 3


class Verdict(StrEnum):
    """What the runs say about a claim."""

    HOLDS = "holds"
    NEGLIGIBLE = "below the margin"
    FAILS = "does not reproduce"
    INCONSISTENT = "contradicts itself"
    UNDECIDED = "undecided"
    NOT_COUNTED = "not counted"


class Finding(NamedTuple):
    """A verdict, and how many times as many seeds would give one with a chance of 90%."""

    verdict: Verdict
    seeds_needed: float = 0


# For a row that shows figures, but tests nothing that the paper claims.
NOT_COUNTED = Finding(Verdict.NOT_COUNTED)


def leads(estimates: Iterable[Estimate], margin: float) -> Finding:
    """Whether all the true values are above 0, as when one method beats others.

    If none is shown to be negative, and those that are not shown to be positive are shown to be
    below the margin, the lead is too small to matter.
    """
    terms = _some(estimates)
    unshown = [each for each in terms if each.value - each.half_width() <= 0]
    if not unshown:
        verdict = Verdict.HOLDS
    elif _any_outside(terms, 0, math.inf):
        verdict = Verdict.FAILS
    elif all(each.value + each.half_width() < margin for each in unshown):
        verdict = Verdict.NEGLIGIBLE
    else:
        verdict = Verdict.UNDECIDED

    def seeds_needed(each: Estimate) -> float:
        # A lead of half the margin is the hardest. An interval within the margin decides any.
        distance = margin / 2 + max(abs(each.value - margin / 2) - each.standard_error, 0)
        return (each.standard_error / max(distance / _Z_POWER, margin / 2 / _Z_ALPHA)) ** 2

    return Finding(verdict, max(map(seeds_needed, terms)))


def within(estimates: Iterable[Estimate], margin: float) -> Finding:
    """Whether all the true values lie between -margin and margin."""
    return _between(_some(estimates), -margin, margin)


def at_most(estimates: Iterable[Estimate], margin: float) -> Finding:
    """Whether all the true values lie below a margin, which is positive."""
    return _between(_some(estimates), -math.inf, margin)


def share_above(hits: int, runs: int, least: float) -> Finding:
    """Whether a chance exceeds `least`, by the exact interval of Clopper and Pearson (1934)."""
    verdict = Verdict.UNDECIDED
    if hits and special.betaincinv(hits, runs - hits + 1, ALPHA / 2) > least:
        verdict = Verdict.HOLDS
    elif hits < runs and special.betaincinv(hits + 1, runs - hits, 1 - ALPHA / 2) < least:
        verdict = Verdict.FAILS
    misses = Estimate(1 - hits / runs, ((least * (1 - least) / runs, runs),))
    return Finding(verdict, at_most([misses], 1 - least).seeds_needed)


def consistent(agree: bool) -> Finding:
    """The finding on whether a paper's figures follow from its own formulas. No seed changes it."""
    return Finding(Verdict.HOLDS if agree else Verdict.INCONSISTENT)


def _between(terms: list[Estimate], low: float, high: float) -> Finding:
    if all(low + each.half_width() < each.value < high - each.half_width() for each in terms):
        verdict = Verdict.HOLDS
    else:
        verdict = Verdict.FAILS if _any_outside(terms, low, high) else Verdict.UNDECIDED

    def seeds_needed(each: Estimate) -> float:
        # The true value may lie a standard error nearer to the bound than this estimate does.
        distance = min(abs(each.value - low), abs(each.value - high)) - each.standard_error
        return (_Z_POWER * each.standard_error / max(distance, _RESOLUTION * high)) ** 2

    # One value outside decides the claim, whereas it takes all of them to show that it holds.
    outside = [each for each in terms if not low < each.value < high]
    needed = min(map(seeds_needed, outside)) if outside else max(map(seeds_needed, terms))
    return Finding(verdict, needed)


def _any_outside(terms: list[Estimate], low: float, high: float) -> bool:
    """Whether an interval lies wholly outside the bounds, after Bonferroni's correction."""
    wide = [(each.value, each.half_width(ALPHA / len(terms))) for each in terms]
    return any(value + width < low or value - width > high for value, width in wide)


def _some(estimates: Iterable[Estimate]) -> list[Estimate]:
    if terms := list(estimates):
        return terms
    raise ValueError("there is nothing to judge")
