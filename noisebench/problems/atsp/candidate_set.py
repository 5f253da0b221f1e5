"""Candidate sets for asymmetric tours: the arcs from which good tours are mostly made."""

import numpy as np
from numpy.typing import NDArray

from noisebench.problems.weights import Weights


def likely_successors(matrix: Weights, count: int) -> NDArray[np.int32]:
    """The candidate set of each city: up to `count` successors, the likeliest first.

    They are ranked by reduced cost. Every tour enters each city once, so a constant taken off a
    column changes no ranking of tours. Taking off what it costs at least to enter a city keeps the
    cities that are cheap to enter from filling all the lists.

    >>> likely_successors(np.array([[0, 1, 8], [1, 0, 9], [2, 1, 0]]), 1).tolist()
    [[2], [0], [1]]
    """
    n = len(matrix)
    count = min(count, n - 1)
    if not count:
        return np.zeros((n, 0), np.int32)
    costs = matrix.astype(np.float64)
    np.fill_diagonal(costs, np.inf)
    costs -= costs.min(axis=1, keepdims=True)
    costs -= costs.min(axis=0)
    lists = np.empty((n, count), np.int32)
    cities = np.arange(n, dtype=np.uint64)
    for city, row in enumerate(costs):
        near = np.flatnonzero(row <= np.partition(row, count - 1)[count - 1])
        # Ties go by a hash. By number, they would send every city to the same few.
        ties = (cities[near] + np.uint64(1)) * np.uint64((2 * city + 1) * _GOLDEN % 2**64)
        ties = (ties ^ ties >> np.uint64(29)) * np.uint64(_GOLDEN)
        lists[city] = near[np.lexsort((ties, row[near]))[:count]]
    return lists


_GOLDEN = 0x9E3779B97F4A7C15
