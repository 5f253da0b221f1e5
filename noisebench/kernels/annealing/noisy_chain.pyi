"""The types of noisy_chain.pyx, which has the documentation."""

from typing import Literal

from noisebench.kernels.annealing.chain import MarkovChain
from noisebench.kernels.annealing.noisy_acceptance import AcceptanceRule
from noisebench.kernels.neighbourhood import Neighbourhood

class NoisyChain(MarkovChain):
    rule: AcceptanceRule
    def __init__(
        self,
        search: Neighbourhood,
        sigma: float,
        error: Literal["normal", "uniform", "triangular"],
        patience: int | None = None,
        tolerance: float = 0,
    ) -> None: ...
    @property
    def effort(self) -> float: ...
    @property
    def observed_best(self) -> float: ...
    @property
    def trace(self) -> list[tuple[int, float, int | float, float]]: ...
    def mark(self) -> None: ...
