"""The types of transfer.pyx, which has the documentation."""

from typing import Any

from numpy.typing import NDArray

from noisebench.kernels.clock import Clock
from noisebench.kernels.cpp.narrow_weights import NarrowWeights
from noisebench.kernels.neighbourhood import Neighbourhood
from noisebench.kernels.random import Random

class Transfer(Neighbourhood):
    def __init__(
        self,
        matrix: NDArray[Any],
        clock: Clock,
        random: Random,
        path: str | None = None,
        narrow: NarrowWeights | None = None,
    ) -> None: ...
