"""The types of exact_chain.pyx, which has the documentation."""

from typing import Literal

from noisebench.kernels.annealing.chain import MarkovChain
from noisebench.kernels.neighbourhood import Neighbourhood

class ExactChain(MarkovChain):
    def __init__(
        self,
        search: Neighbourhood,
        law: Literal["logarithmic", "logistic"],
        patience: int | None = None,
        tolerance: float = 0,
    ) -> None: ...
