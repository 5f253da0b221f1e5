"""The types of chained_swaps.pyx, which has the documentation."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from noisebench.kernels.clock import Clock
from noisebench.kernels.neighbourhood import Neighbourhood
from noisebench.kernels.random import Random
from noisebench.kernels.tsp.metric import Distances

class ChainedSwaps(Neighbourhood):
    def __init__(
        self,
        distances: Distances,
        candidates: NDArray[np.int32],
        potentials: ArrayLike,
        clock: Clock,
        random: Random,
    ) -> None: ...
    def local_search(self) -> None: ...
    def kick(self, rate: float) -> None: ...
    def nearest_tour(self, noise: float) -> NDArray[np.int32]: ...
