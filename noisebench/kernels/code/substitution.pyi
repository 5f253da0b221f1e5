"""The types of substitution.pyx, which has the documentation."""

from noisebench.kernels.clock import Clock
from noisebench.kernels.neighbourhood import Neighbourhood
from noisebench.kernels.random import Random

class Substitution(Neighbourhood):
    def __init__(self, q: int, n: int, m: int, d: int, clock: Clock, random: Random) -> None: ...

class NoisedSubstitution(Neighbourhood):
    def __init__(
        self, q: int, n: int, m: int, d: int, kind: str, clock: Clock, random: Random
    ) -> None: ...
    def redraw(self, rate: float) -> None: ...
