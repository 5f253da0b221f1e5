"""The plane cut into squares of a few points each (Charon and Hudry 2000, §4)."""

import math
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from noisebench.kernels.random import Random
from noisebench.problems.ties import scrambled
from noisebench.problems.tsp.neighbour_lists import Indices, NeighbourLists

POINTS_A_SQUARE = 3


class Regions:
    """A grid over the points' bounding box. Its sides are even, so that it has a closed tour.

    >>> Regions(np.random.default_rng(0).random((1000, 2))).shape
    (18, 18)
    """

    def __init__(self, points: NDArray[np.float64]) -> None:
        offsets = points - points.min(axis=0)
        extent = offsets.max(axis=0)
        squares = max(1.0, len(points) / POINTS_A_SQUARE)
        width, height = extent.tolist()
        aspect = min(max(width / height, 1 / squares), squares) if height else squares
        self.shape = _even(math.sqrt(squares * aspect)), _even(math.sqrt(squares / aspect))
        cells = (offsets / np.where(extent > 0, extent, 1) * self.shape).astype(np.int64)
        self._column, self._row = np.minimum(cells, np.array(self.shape) - 1).T

    @cached_property
    def neighbour_lists(self) -> NeighbourLists:
        """For each city, the others in its square and in the eight squares around it."""
        n, stride = len(self._row), self.shape[1] + 2
        square = (self._column + 1) * stride + self._row + 1
        around = (np.arange(-1, 2)[:, None] * stride + np.arange(-1, 2)).ravel()
        # Each city enters the lists of nine squares. Sorted, these keys are all the lists.
        shuffled = scrambled(n)
        order = shuffled[np.argsort(square[shuffled], kind="stable")]
        own_key = square * n + np.argsort(order)
        keys = np.sort((own_key[:, None] + around * n).ravel())
        begin, own, end = (
            np.searchsorted(keys, key).astype(np.int32)
            for key in (square * n, own_key, (square + 1) * n)
        )
        return NeighbourLists(order[keys % n], begin, end - begin - 1, own - begin, order)

    def tour(self, random: Random) -> Indices:
        """A tour up and down the columns and back along the first row, at random within squares."""
        columns, rows = self.shape
        along = np.where(self._column % 2, rows - self._row, self._row)
        rank = np.where(self._row, self._column * rows + along, columns * (rows + 1) - self._column)
        n = len(rank)
        shuffled = random.permutation(n)
        tour: Indices = shuffled[np.sort(rank[shuffled] * n + np.arange(n)) % n]
        return tour


def _even(count: float) -> int:
    return 2 * round(count / 2) or 1
