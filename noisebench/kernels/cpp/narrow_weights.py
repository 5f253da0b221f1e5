"""The weights of a partition in one or two bytes each, so that a move touches less memory."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

_SHORT = 2**15
_VECTOR_BYTES = 32


class NarrowWeights:
    """An exact copy of small whole weights. Many searches can share one.

    Attributes:
        rows: The matrix as int8 or int16. Each row is padded with zeros to a whole vector.
        short_sums: Whether the weight between any vertex and any cluster fits 16 bits.
    """

    def __init__(self, matrix: NDArray[np.int32], narrow: type[np.int8 | np.int16]) -> None:
        rows: NDArray[Any] = matrix.astype(narrow)
        self.rows = np.pad(rows, [(0, 0), (0, -len(rows) % (_VECTOR_BYTES // rows.itemsize))])
        positive = np.maximum(rows, 0).sum(axis=1)
        self.short_sums = max(positive.max(), (positive - rows.sum(axis=1)).max()) < _SHORT


def narrow_weights(matrix: NDArray[Any]) -> NarrowWeights | None:
    """The narrowest copy of a matrix, or None unless it is int32 and its weights fit 16 bits."""
    heaviest = max(matrix.max(), -matrix.min())
    if matrix.dtype != np.int32 or heaviest >= _SHORT:
        return None
    return NarrowWeights(matrix, np.int8 if heaviest < 2**7 else np.int16)
