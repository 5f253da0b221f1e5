"""The types of kdtree.pyx, which has the documentation."""

import numpy as np
from numpy.typing import NDArray

from noisebench.kernels.clock import Clock
from noisebench.kernels.tsp.metric import Distances

class KdTree:
    def __init__(
        self, distances: Distances, clock: Clock | None = None, ties_by_number: bool = False
    ) -> None: ...
    @property
    def finished(self) -> bool: ...
    def order(self) -> NDArray[np.int32]: ...
    def nearest_lists(self, k: int) -> NDArray[np.int32]: ...
    def nearest_tour(self, clock: Clock | None = None) -> NDArray[np.int32]: ...
