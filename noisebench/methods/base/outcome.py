"""What a run of a method yields."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from noisebench.kernels.trace import Trace
from noisebench.problems import Solution, Value


@dataclass(frozen=True)
class TraceData:
    """A trace, as equally long lists."""

    trials: list[int]
    seconds: list[float]
    value: list[Value]
    effort: list[float] | None = None


@dataclass(frozen=True)
class Outcome:
    solution: Solution
    value: Value  # recomputed from the solution, outside any kernel
    trials: int
    accepted: int
    cpu_seconds: float
    trace_trials: list[int]
    trace_seconds: list[float]
    trace_value: list[Value]
    trace_effort: list[float] | None
    details: dict[str, Any]


def best_so_far(trace: Trace, sign: int, result: Value, trials: int, seconds: float) -> TraceData:
    """A kernel's trace of costs as values, ending at the result and at the end of the run."""
    counts, moments, costs = trace.columns()
    # The kernel's costs are doubles, and real ones carry rounding; the recomputed result rules.
    kind, floor = type(result), sign * result
    values = [sign * kind(cost) if cost > floor else result for cost in costs[:-1]] + [result]
    # The first solution counts as the first trial, which suits a logarithmic axis.
    if trials:
        counts = [count or 1 for count in counts]
    if counts[-1] < trials or not trials:
        counts, moments, values = [*counts, trials], [*moments, seconds], [*values, result]
    return TraceData(counts, np.round(moments, 6).clip(0, seconds).tolist(), values)
