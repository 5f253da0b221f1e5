"""Checks that a record agrees with itself: its budget, the work that it did, and its trace."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from msgspec.structs import astuple

from noisebench.experiment.plan.budget import parse_budget
from noisebench.experiment.record import CUT_SHORT, Number, Record
from noisebench.methods.base.method import Method
from noisebench.sense import sign_of
from noisebench.trace import TraceInfo

_ROUNDING = 2e-6  # of a trace's seconds
_CLOCK_TICK = 0.02  # seconds, of the coarsest clocks
# A pruned scan counts the moves that it skips, so this is far above any processor's clock.
_MOST_TRIALS_A_SECOND = 1e15


def contradictions(record: Record) -> Iterator[str]:
    """Yields a sentence for each contradiction in a record. That needs no instance or method."""
    yield from _of_budget(record)
    if record.yardstick and min(astuple(record.yardstick)) < 0:
        yield "its yardstick holds a negative time"
    if record.status == "failed":
        return
    if record.error is not None or record.details.get(CUT_SHORT) is True:
        yield "it is marked as finished, and also as failed or cut short"
    if record.trials > _MOST_TRIALS_A_SECOND * (record.cpu_seconds + _CLOCK_TICK):
        yield f"no machine makes {record.trials} trials in {record.cpu_seconds} CPU seconds"
    if record.trace:
        yield from _of_trace(record, record.trace)


def impossible_work(record: Record, method: Method) -> str | None:
    """Why a method cannot have done the work of a finished run, if it cannot."""
    if method.needs_time and record.budget.seconds is None:
        return f"{method.name} takes no budget in trials"
    if record.accepted > record.trials:
        return f"it accepted {record.accepted} moves in {record.trials} trials"
    trace = record.trace
    is_exact = isinstance(record.value, int) and abs(record.value) < 2**53  # a trace holds doubles
    if trace and len(trace.value) > 1 and trace.effort is None and is_exact:
        # The last point repeats the value only if it stands for the end of the run.
        ends_with_run = trace.value[-1] == trace.value[-2] and trace.trials[-2] < trace.trials[-1]
        if ends_with_run and trace.seconds[-1] < record.cpu_seconds - _ROUNDING:
            return f"its trace ends after {trace.seconds[-1]} s, but it took {record.cpu_seconds}"
    return None


def _of_budget(record: Record) -> Iterator[str]:
    stored = record.budget
    budget = parse_budget(stored.text)  # a record with any other text is refused as damaged
    if budget.unit == "NS":  # whose number of trials depends on the instance
        fits = stored.seconds is None and stored.trials is not None
    else:
        fits = (stored.trials, stored.seconds) == (budget.on(0).trials, budget.on(0).seconds)
    if not fits:
        yield f"its budget {stored.text} is not {stored.trials} trials and {stored.seconds} seconds"
    elif stored.trials is not None and record.trials > stored.trials:
        yield f"it made {record.trials} trials on a budget of {stored.trials}"


def _of_trace(record: Record, trace: TraceInfo) -> Iterator[str]:
    if not trace.trials:
        yield "its trace is empty"
        return
    if trace.trials[-1] != record.trials:
        yield f"its trace ends after {trace.trials[-1]} trials, but it made {record.trials}"
    if trace.seconds[-1] > record.cpu_seconds + _ROUNDING:
        yield f"its trace ends after {trace.seconds[-1]} s, but it took {record.cpu_seconds}"
    columns: dict[str, Sequence[Number]] = {
        "trials": trace.trials,
        "seconds": trace.seconds,
        "effort": trace.effort or [],
    }
    for name, column in columns.items():
        if not _never_falls([0, *column]):
            yield f"the {name} in its trace are negative or go backwards"
    # Under noisy costs, which have an effort, the trace follows the current solution.
    sign = sign_of(record.instance.sense)
    if trace.effort is None and not _never_falls([-sign * value for value in trace.value], 1e-9):
        yield "the best value in its trace gets worse"


def _never_falls(numbers: Sequence[Number], rounding: float = 0) -> bool:
    return all(a <= b or a - b <= rounding * abs(a) for a, b in pairwise(numbers))
