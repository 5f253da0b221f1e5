"""The types of annealer.pyx, which has the documentation."""

from typing import Any

from numpy.typing import NDArray

from noisebench.kernels.annealing.quantised import QuantisedAnnealer
from noisebench.kernels.clock import Clock
from noisebench.kernels.random import Random

class LopAnnealer(QuantisedAnnealer):
    def __init__(
        self, margins: NDArray[Any], clock: Clock, random: Random, path: str | None = None
    ) -> None: ...
    @property
    def mean_norm(self) -> float: ...
    @property
    def block(self) -> int: ...
    @property
    def narrow_from(self) -> float: ...
