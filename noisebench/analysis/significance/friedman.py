"""Ranks of several methods over many instances, with the tests of Friedman and of Nemenyi.

A table has a row for each instance and a column for each method, and less is better. Importing
SciPy's statistics would double the time of a small report, so Friedman's formula and the
distribution of a range are written out here, and the tests hold them to SciPy's.
"""

import math
from collections import Counter
from collections.abc import Sequence
from functools import cache

import numpy as np
from scipy import special

from noisebench.analysis.significance.ties import doubled_mean_ranks

Table = Sequence[Sequence[float]]


def mean_ranks(table: Table) -> list[float]:
    """Each method's mean rank, from 1. Methods that tie on an instance share their ranks.

    >>> mean_ranks([[5, 7, 7], [1, 0, 2]])
    [1.5, 1.75, 2.75]
    """
    return [sum(column) / len(table) for column in zip(*map(_ranks, table), strict=True)]


def p_value(table: Table) -> float | None:
    """The p-value of the test of Friedman (1937) that all methods rank alike, corrected for ties.

    It is None for fewer than three methods or two instances.
    """
    instances, methods = len(table), len(table[0])
    if instances < 2 or methods < 3:
        return None
    middle = (methods + 1) / 2
    within = sum((rank - middle) ** 2 for row in table for rank in _ranks(row))
    if not within:
        return 1.0
    between = sum((instances * (mean - middle)) ** 2 for mean in mean_ranks(table))
    return float(special.chdtrc(methods - 1, (methods - 1) * between / within))


@cache
def critical_difference(methods: int, instances: int, alpha: float) -> float:
    """The least difference of mean ranks that is significant in the test of Nemenyi (1963).

    The formula is that of Demšar (2006).
    """
    low, high = 0.0, 50.0
    while low < (spread := (low + high) / 2) < high:
        low, high = (spread, high) if _range_exceeds(spread, methods) > alpha else (low, spread)
    return spread * math.sqrt(methods * (methods + 1) / (12 * instances))


def _range_exceeds(spread: float, count: int) -> float:
    """The chance that the range of so many standard normal numbers exceeds `spread`.

    It is an integral over the largest of them, for which the trapezoidal rule is exact to rounding.
    """
    largest, step = np.linspace(-12, 12, 961, retstep=True)
    density = np.exp(-(largest**2) / 2) / math.sqrt(2 * math.pi)
    below = special.ndtr(largest)
    within = below - special.ndtr(largest - spread)
    return float(count * step * (density * (below ** (count - 1) - within ** (count - 1))).sum())


def _ranks(row: Sequence[float]) -> list[float]:
    counts = dict(sorted(Counter(row).items()))
    doubled = dict(zip(counts, doubled_mean_ranks(list(counts.values())), strict=True))
    return [doubled[value] / 2 for value in row]
