"""The types of chained_lk.pyx, which has the documentation."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from noisebench.kernels.clock import Clock
from noisebench.kernels.random import Random
from noisebench.kernels.tsp.metric import Distances
from noisebench.kernels.tsp.two_level_tour import TourNeighbourhood

class ChainedLK(TourNeighbourhood):
    def __init__(
        self,
        distances: Distances,
        candidates: NDArray[np.int32],
        penalties: ArrayLike,
        clock: Clock,
        random: Random,
        segments: int | None = None,
    ) -> None: ...
    def local_search(self) -> None: ...
    def kick(self, rate: float) -> None: ...
