"""The types of neighbour_table.pyx, which has the documentation."""

from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from noisebench.kernels.tsp.metric import Distances

class _NeighbourLists(Protocol):
    @property
    def members(self) -> NDArray[np.int32]: ...
    @property
    def begin(self) -> NDArray[np.int32]: ...
    @property
    def counts(self) -> NDArray[np.int32]: ...
    @property
    def own(self) -> NDArray[np.int32]: ...
    @property
    def order(self) -> NDArray[np.int32]: ...

class NeighbourTable:
    def __init__(
        self, distances: Distances, lists: _NeighbourLists, most_entries: int | None = None
    ) -> None: ...
    @property
    def size(self) -> int: ...
