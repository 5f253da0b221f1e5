"""Crossover operators for tours, orders and partitions. Each keeps what the cost depends on."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from noisebench.kernels.random import Random
    from noisebench.problems.solutions import Solution


def cross_tours(first: Solution, second: Solution, random: Random) -> Solution:
    """Order crossover (OX; Davis 1985), which keeps edges and their directions.

    A segment of the first tour is followed by the other cities, in the order in which the second
    tour visits them from the end of that segment.
    """
    n = len(first)
    begin, length = random.below(n), 1 + n // 4 + random.below(1 + (n - 1) // 2)
    segment = np.concatenate((first[begin:], first[:begin]))[:length]
    free = np.ones(n, bool)
    free[segment] = False
    end = int((second == segment[-1]).argmax())
    rest = np.concatenate((second[end:], second[:end]))
    return np.concatenate((segment, rest[free[rest]]))


def cross_orders(first: Solution, second: Solution, random: Random) -> Solution:
    """Order-based crossover (Syswerda 1991), which keeps precedences.

    About half of the items keep the set of positions that they have in the first order, and fill
    them in the order that they have in the second.
    """
    chosen = random.uniforms(len(first)) < 0.5
    child = first.copy()
    child[chosen[first]] = second[chosen[second]]
    return child


def cross_partitions(first: Solution, second: Solution, random: Random) -> Solution:
    """A crossover that keeps clusters.

    About half of the first parent's clusters stay whole. The other vertices are grouped as in the
    second parent.
    """
    n = len(first)
    whole = random.uniforms(n) < 0.5
    labels = np.where(whole[first], first, second + n)
    used = np.zeros(2 * n, np.int32)
    used[labels] = 1
    child: Solution = (np.cumsum(used, dtype=np.int32) - 1)[labels]
    return child
