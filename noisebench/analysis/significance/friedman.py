"""Ranks of several methods over many instances, with the tests of Friedman and of Nemenyi.

A table has a row for each instance and a column for each method, and less is better. SciPy's
statistics are slow to import and the gate does without them, so each function imports them.
"""

import math
from collections.abc import Sequence
from functools import cache

import numpy as np

Table = Sequence[Sequence[float]]


def mean_ranks(table: Table) -> list[float]:
    """Each method's mean rank, from 1. Methods that tie on an instance share their ranks.

    >>> mean_ranks([[5, 7, 7], [1, 0, 2]])
    [1.5, 1.75, 2.75]
    """
    from scipy import stats

    return [float(mean) for mean in stats.rankdata(np.array(table), axis=1).mean(axis=0)]


def p_value(table: Table) -> float | None:
    """The p-value of the test of Friedman (1937) that all methods rank alike.

    It is None for fewer than three methods or two instances.
    """
    from scipy import stats

    if len(table) < 2 or len(table[0]) < 3:
        return None
    if all(len(set(row)) == 1 for row in table):
        return 1.0
    return float(stats.friedmanchisquare(*np.transpose(table)).pvalue)


@cache
def critical_difference(methods: int, instances: int, alpha: float) -> float:
    """The least difference of mean ranks that is significant in the test of Nemenyi (1963).

    The formula is that of Demšar (2006).
    """
    from scipy import stats

    spread = float(stats.studentized_range.ppf(1 - alpha, methods, np.inf))
    return spread * math.sqrt(methods * (methods + 1) / (12 * instances))
