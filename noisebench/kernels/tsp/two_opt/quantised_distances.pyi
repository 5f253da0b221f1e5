"""The types of quantised_distances.pyx, which has the documentation."""

from typing import Any

from numpy.typing import NDArray

class QuantisedDistances:
    def __init__(self, matrix: NDArray[Any]) -> None: ...
