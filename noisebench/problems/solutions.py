"""The types of solutions and values, and the checks of permutations and partitions."""

from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from noisebench.errors import InputError

Solution = NDArray[np.int32]
Value = int | float
# A tour and an order list the items; a partition gives each item's cluster.
SolutionShape = Literal["tour", "order", "partition"]

_FEW = 100  # entries, which Python checks in less time than a few calls of NumPy take


def whole_numbers(solution: ArrayLike, n: int) -> NDArray[Any]:
    """The solution as an array of n integers. Raises InputError if it is not that."""
    entries = np.asarray(solution)
    if entries.ndim != 1 or len(entries) != n:
        raise InputError(f"the solution has {entries.size} entries, but the instance needs {n}")
    if entries.dtype.kind not in "iu":
        raise InputError("the solution must hold whole numbers")
    return entries


def permutation(solution: ArrayLike, n: int, noun: str) -> Solution:
    """The solution as an order of 0 to n - 1. `noun` is what an error calls an entry."""
    entries = whole_numbers(solution, n)
    if n <= _FEW and sorted(entries.tolist()) == list(range(n)):
        return entries.astype(np.int32)
    if entries.min() < 0 or entries.max() >= n:
        stray = entries[(entries < 0) | (entries >= n)][0]
        raise InputError(f"there is no {noun} {stray}: they run from 0 to {n - 1}")
    order = entries.astype(np.int32)
    counts = np.bincount(order, minlength=n)
    if not counts.all():
        raise InputError(
            f"{noun} {counts.argmax()} is repeated and {noun} {counts.argmin()} is missing "
            "(counting from 0)"
        )
    return order


def partition(solution: ArrayLike, n: int) -> Solution:
    """The solution as cluster numbers, renumbered from 0 in order of first appearance.

    >>> partition([7, 2, 7, 9], 4).tolist()
    [0, 1, 0, 2]
    """
    entries = whole_numbers(solution, n)
    if entries.min() < 0:
        raise InputError(f"cluster numbers cannot be negative, but one is {entries.min()}")
    numbers: dict[int, int] = {}
    return np.array([numbers.setdefault(c, len(numbers)) for c in entries.tolist()], np.int32)
