"""The types of schedule.pyx, which has the documentation."""

from noisebench.kernels.clock import Clock
from noisebench.kernels.neighbourhood import Neighbourhood

class Schedule:
    def __init__(
        self, clock: Clock, r_max: float, r_min: float, geometric: bool, stage: int
    ) -> None: ...
    def rate(self) -> float: ...
    def left_in_stage(self) -> int: ...
    def walk(
        self, search: Neighbourhood, trials: int | None, law: str, exploration: str | None
    ) -> None: ...
