"""Tells ordinary weights from penalties: the huge weights by which people forbid or force a choice.

A mean over both says nothing about either, so whatever sizes a noise must leave penalties out.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

LEAST_JUMP = 20  # between the largest ordinary size and the smallest penalty
_LEAST_COUNT = 8  # among fewer sizes than this, the smallest are that far apart by chance
_SAMPLED_ROWS = 32


def largest_ordinary(sizes: NDArray[Any], least_share: float = 0.25) -> float:
    """The size above which there are only penalties, or infinity if there are none.

    Penalties are what lies above the first wide jump in the sorted sizes.

    Args:
        sizes: Absolute weights or deltas, in any shape. Zeros are ignored.
        least_share: The share of the sizes that must lie below the jump. It keeps a few tiny sizes,
            as between points that almost coincide, from making penalties of all the rest.

    >>> largest_ordinary(np.array([*range(1, 30), 10**9])), largest_ordinary(np.arange(30))
    (29.0, inf)
    """
    rising = np.sort(sizes[sizes > 0]).astype(np.float64)
    if len(rising) and not np.array_equal(rising, np.rint(rising)):
        rising = rising[rising > 1e-14 * rising[-1]]  # the others are zeros that were rounded
    first = max(min(_LEAST_COUNT, len(rising) // 2), math.ceil(least_share * len(rising)), 1)
    jumps = np.flatnonzero(rising[first:] / LEAST_JUMP > rising[first - 1 : -1])
    return float(rising[first - 1 + jumps[0]]) if len(jumps) else math.inf


def without_penalties(sizes: NDArray[Any], least_share: float = 0.25) -> NDArray[Any]:
    """The sizes up to `largest_ordinary`, as a flat array."""
    ordinary: NDArray[Any] = sizes[sizes <= largest_ordinary(sizes, least_share)]
    return ordinary


def sampled_rows(n: int) -> NDArray[np.intp]:
    """A few evenly spaced rows of a matrix of n, which stand for all where n² would be too slow."""
    return np.linspace(0, n - 1, min(n, _SAMPLED_ROWS)).astype(np.intp)
