"""The ability to descend on noised data, which `noising-data` and `noising-forget` use."""

from typing import Protocol, runtime_checkable

from noisebench.kernels.neighbourhood import Neighbourhood
from noisebench.problems.noised_data import NoisedDescent, NoiseKind


@runtime_checkable
class HasNoisedData(Protocol):
    """An instance whose data can be noised, or partly forgotten."""

    def noise_kinds(self, neighbourhood: str) -> tuple[NoiseKind, ...]:
        """The kinds of noise under which that neighbourhood can be searched. There may be none."""

    def noised_descent(
        self, kind: NoiseKind, neighbourhood: str, search: Neighbourhood
    ) -> NoisedDescent:
        """Descents on noised data, which move a search of the named neighbourhood."""
