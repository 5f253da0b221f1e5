from typing import Any

from numpy.typing import NDArray

class QuantisedDistances:
    def __init__(self, matrix: NDArray[Any]) -> None: ...
