"""What a run of a method yields."""

from typing import Any

from msgspec import Struct

from noisebench.kernels.trace import Trace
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


def best_so_far(trace: Trace, sign: int, result: Value, trials: int, seconds: float) -> TraceInfo:
    """Turns a kernel's trace of costs into one of values, which ends where the run did.

    Args:
        trace: The lowest costs that the run's searches noted.
        sign: The factor between a cost and a value.
        result: The run's recomputed value.
        trials: The trials of the whole run.
        seconds: Its CPU time.
    """
    counts, moments, costs = trace.columns()
    # The kernel's costs are doubles, and real ones carry rounding, so the recomputed result counts.
    number, floor = type(result), sign * result
    values = [sign * number(cost) if cost > floor else result for cost in costs[:-1]] + [result]
    # The first solution counts as the first trial, which suits a logarithmic axis.
    if trials:
        counts = [count or 1 for count in counts]
    if counts[-1] < trials or not trials:
        counts, moments, values = [*counts, trials], [*moments, seconds], [*values, result]
    return TraceInfo(counts, moments, values)
