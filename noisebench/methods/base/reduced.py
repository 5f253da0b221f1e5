"""Turns what a method found on a reduced instance into a result for the given one."""

from typing import Any

from msgspec.structs import replace

from noisebench.errors import InputError
from noisebench.methods.base.outcome import Outcome
from noisebench.methods.base.run import VALUE_DETAILS
from noisebench.problems import Instance, Value
from noisebench.problems.protocols.reduction import Reduction
from noisebench.trace import TraceInfo

REPAIRED = "repaired"  # a key of a run's details


class UnsolvedError(RuntimeError):
    """The end of a run that found no valid solution.

    Attributes:
        spent: The outcome on the reduced instance, of which only the work means anything.
    """

    def __init__(self, message: str, spent: Outcome) -> None:
        super().__init__(message)
        self.spent = spent


def restored(outcome: Outcome, reduction: Reduction, instance: Instance) -> Outcome:
    """The outcome for the given instance, without any figure that holds a penalty.

    Raises:
        UnsolvedError: If the solution is not valid, even after its repair.
    """
    try:
        solution = instance.canonical(instance.check(reduction.restore(outcome.solution)))
    except InputError:
        raise UnsolvedError(_failure(outcome, reduction), outcome) from None
    value, penalised = instance.value(solution), outcome.value > reduction.limit

    def true_figure(figure: Any) -> Any:
        if isinstance(figure, list):
            return list(map(true_figure, figure))
        if not isinstance(figure, int | float):
            return figure
        # The two instances add up the same reals in different orders.
        return None if figure > reduction.limit else value if figure == outcome.value else figure

    details = {
        key: true_figure(figure) if key in VALUE_DETAILS else figure
        for key, figure in outcome.details.items()
    }
    if penalised:
        details[REPAIRED] = True
    values = [*true_figure(outcome.trace.value[:-1]), value]
    trace = _without_gaps(outcome.trace, values, type(value))
    return replace(outcome, solution=solution, value=value, trace=trace, details=details)


def _without_gaps(trace: TraceInfo, values: list[Value | None], number: type[Value]) -> TraceInfo:
    """The trace with these values, and without the points that have none."""

    def kept(column: list[Any]) -> list[Any]:
        return [entry for entry, value in zip(column, values, strict=True) if value is not None]

    effort = trace.effort and kept(trace.effort)
    return TraceInfo(kept(trace.trials), kept(trace.seconds), [*map(number, kept(values))], effort)


def _failure(outcome: Outcome, reduction: Reduction) -> str:
    bound = outcome.details.get("bound")
    if isinstance(bound, int | float) and bound > reduction.limit:
        return "no route avoids the missing roads: the run proved that there is none"
    return (
        "no route was found that avoids the missing roads; there may be none, or it may take "
        "a larger budget or another method"
    )
