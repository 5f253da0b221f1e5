"""The types of ant_colony.pyx, which has the documentation."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from noisebench.kernels.clock import Clock
from noisebench.kernels.random import Random
from noisebench.kernels.tsp.metric import Distances

class AntColony:
    def __init__(
        self,
        distances: Distances,
        shift: float,
        first: ArrayLike,
        clock: Clock,
        random: Random,
        *,
        alpha: float,
        beta: float,
        rho: float,
        ants: int,
        tau_min: float,
        tau_max: float,
        global_best: bool,
    ) -> None: ...
    @property
    def best_length(self) -> int | float: ...
    @property
    def tours(self) -> int: ...
    def build(self) -> bool: ...
    def best_tour(self) -> NDArray[np.int32]: ...
    def last_tour(self) -> NDArray[np.int32]: ...
