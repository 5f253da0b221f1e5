"""The types of swaps.pyx, which has the documentation."""

from noisebench.kernels.clock import Clock
from noisebench.kernels.neighbourhood import Neighbourhood
from noisebench.kernels.random import Random
from noisebench.kernels.tsp.metric import Distances

SWAPS: tuple[str, ...]

def names_for(n: int) -> tuple[str, ...]: ...
def count_moves(name: str, n: int) -> int: ...

class Swaps(Neighbourhood):
    def __init__(self, distances: Distances, name: str, clock: Clock, random: Random) -> None: ...
