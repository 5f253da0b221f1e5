"""The types of matrix.pyx, which has the documentation."""

from typing import Any

from numpy.typing import NDArray

from noisebench.kernels.clock import Clock
from noisebench.kernels.neighbourhood import Neighbourhood
from noisebench.kernels.random import Random
from noisebench.kernels.tsp.two_opt.quantised_distances import QuantisedDistances

class TwoOpt(Neighbourhood):
    def __init__(
        self,
        matrix: NDArray[Any],
        quantised: QuantisedDistances | None,
        clock: Clock,
        random: Random,
        path: str | None = None,
    ) -> None: ...
