"""The types of noised_weights.pyx, which has the documentation."""

from typing import Any, Literal

from numpy.typing import NDArray

from noisebench.kernels.clock import Clock
from noisebench.kernels.random import Random

class NoisedWeights:
    def __init__(
        self,
        n: int,
        kind: Literal["noise", "edges", "vertices"],
        shape: Literal["symmetric", "antisymmetric", "asymmetric"],
        random: Random,
    ) -> None: ...
    @property
    def n(self) -> int: ...
    def draw(self, rate: float) -> None: ...
    def fill(
        self,
        weights: NDArray[Any],
        out: NDArray[Any],
        scale: float,
        clock: Clock,
        path: Literal["portable"] | None = None,
    ) -> bool: ...
