"""The types of neighbour_list.pyx, which has the documentation."""

from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from noisebench.kernels.clock import Clock
from noisebench.kernels.random import Random
from noisebench.kernels.tsp.metric import Distances
from noisebench.kernels.tsp.two_level_tour import TourNeighbourhood

class _NeighbourLists(Protocol):
    @property
    def members(self) -> NDArray[np.int32]: ...
    @property
    def begin(self) -> NDArray[np.int32]: ...
    @property
    def counts(self) -> NDArray[np.int32]: ...
    @property
    def own(self) -> NDArray[np.int32]: ...

class NeighbourListTwoOpt(TourNeighbourhood):
    def __init__(
        self,
        distances: Distances,
        lists: _NeighbourLists,
        clock: Clock,
        random: Random,
        shift: int | None = None,
    ) -> None: ...

class MatrixFreeTwoOpt(TourNeighbourhood):
    def __init__(
        self,
        distances: Distances,
        clock: Clock,
        random: Random,
        shift: int | None = None,
        numbers: NDArray[np.int32] | None = None,
    ) -> None: ...
