"""What a run of a method yields."""

from typing import Any

from msgspec import Struct

from noisebench.problems import Solution, Value
from noisebench.trace import TraceInfo


class Outcome(Struct, frozen=True):
    """The result of one run, before it is written up as a record."""

    solution: Solution
    value: Value  # recomputed from the solution, outside any kernel
    trials: int
    accepted: int
    cpu_seconds: float
    trace: TraceInfo
    details: dict[str, Any]
