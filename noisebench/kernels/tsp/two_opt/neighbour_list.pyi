"""The types of neighbour_list.pyx, which has the documentation."""

import numpy as np
from numpy.typing import NDArray

from noisebench.kernels.clock import Clock
from noisebench.kernels.random import Random
from noisebench.kernels.tsp.metric import Distances
from noisebench.kernels.tsp.neighbour_table import NeighbourTable
from noisebench.kernels.tsp.two_level_tour import TourNeighbourhood

class NeighbourListTwoOpt(TourNeighbourhood):
    def __init__(
        self,
        table: NeighbourTable,
        clock: Clock,
        random: Random,
        segments: int | None = None,
        path: str | None = None,
    ) -> None: ...

class MatrixFreeTwoOpt(TourNeighbourhood):
    def __init__(
        self,
        distances: Distances,
        clock: Clock,
        random: Random,
        segments: int | None = None,
        numbers: NDArray[np.int32] | None = None,
    ) -> None: ...
