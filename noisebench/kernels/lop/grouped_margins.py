"""The margins of a linear order, laid out for evaluating 16 items at once."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

LANES = 16


class GroupedMargins:
    """A copy of the margins as 32-bit integers, in groups of 16 items. Many searches can share one.

    Args:
        margins: The antisymmetric matrix. Any sum along a row must fit its type.
        order: The order in which searches take the items. Each 16 in a row form a group.

    Attributes:
        cells: cells[g, u, k] is the margin over item u of the k-th item of group g.
        slots: 16 g + k, for each item.
        scale: The factor from a margin to its cell.
        error: A bound on what rounding does to a sum of cells. Both are trivial for int32 margins.
    """

    def __init__(self, margins: NDArray[Any], order: NDArray[np.int32]) -> None:
        n = len(margins)
        self.slots = np.argsort(order).astype(np.int32)
        self.scale, self.error = 1.0, 0
        if margins.dtype != np.int32:
            self.scale, self.error = 2**30 / n / max(float(margins.max()), 1e-280), n
        self.cells = np.zeros((-(-n // LANES), n, LANES), np.int32)
        for group, cells in enumerate(self.cells):
            rows = margins[order[LANES * group : LANES * (group + 1)]]
            cells[:, : len(rows)] = (np.rint(rows * self.scale) if self.error else rows).T
