"""The types of cooling.pyx, which has the documentation."""

from typing import Literal

ENDLESS: int

class CoolingCurve:
    def __init__(
        self,
        first: float,
        shape: Literal["geometric", "linear", "logarithmic"] = "linear",
        slope: float = 0,
        floor: float = 0,
        plateau: int = 1,
        steps: float | None = None,
        offset: float = 0,
    ) -> None: ...
    def __call__(self, step: int) -> float: ...
    @property
    def plateau(self) -> int: ...
    @property
    def steps(self) -> int: ...
    @property
    def flat(self) -> bool: ...
