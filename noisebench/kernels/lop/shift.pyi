"""The types of shift.pyx, which has the documentation."""

from typing import Any

from numpy.typing import NDArray

from noisebench.kernels.clock import Clock
from noisebench.kernels.lop.grouped_margins import GroupedMargins
from noisebench.kernels.neighbourhood import Neighbourhood
from noisebench.kernels.random import Random

class Shift(Neighbourhood):
    def __init__(
        self,
        matrix: NDArray[Any],
        margins: NDArray[Any],
        clock: Clock,
        random: Random,
        path: str | None = None,
        grouped: GroupedMargins | None = None,
    ) -> None: ...
