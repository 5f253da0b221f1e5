"""The types of python_neighbourhood.pyx, which has the documentation."""

from collections.abc import Sequence

from noisebench.kernels.clock import Clock
from noisebench.kernels.neighbourhood import Neighbourhood
from noisebench.kernels.random import Random

class PythonNeighbourhood(Neighbourhood):
    def __init__(
        self, instance: object, counts: Sequence[int], clock: Clock, random: Random
    ) -> None: ...
