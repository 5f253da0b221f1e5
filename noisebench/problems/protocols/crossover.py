"""The ability to recombine two solutions, which `memetic` uses."""

from typing import Protocol, runtime_checkable

from noisebench.kernels.random import Random
from noisebench.problems.solutions import Solution


@runtime_checkable
class HasCrossover(Protocol):
    """An instance with a crossover operator."""

    def recombine(self, first: Solution, second: Solution, random: Random) -> Solution | None:
        """A child with traits of both parents, or None if none can be made."""
