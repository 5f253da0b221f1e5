"""Checks a stored run against its instance, without any kernel."""

import math
from collections.abc import Iterator

from noisebench.errors import InputError
from noisebench.experiment.execution.runner import beats_best_known
from noisebench.experiment.record import Number, Record, gap
from noisebench.problems import Instance


def discrepancies(record: Record, instance: Instance) -> Iterator[str]:
    """Yields a sentence for each thing that is untrue in the record of a finished run."""
    info, stored = record.instance, record.value
    if (info.problem, info.n, info.sense) != (instance.problem, instance.n, instance.sense):
        yield f"its instance is {instance.problem} ({instance.sense}) with n = {instance.n}"
    try:
        value = instance.value(record.solution or [])
    except InputError as error:
        yield f"its solution is not valid: {error}"
        return
    if not _same(stored, value):
        yield f"its value is stored as {stored}, but its solution has {value}"
        return
    if not _same(record.gap, true_gap := gap(value, info.best_known, instance.sense), 1e-4):
        yield f"its gap is stored as {record.gap}, but is {true_gap}"
    if record.trace and record.trace.value and not _same(record.trace.value[-1], value):
        yield f"its trace ends at {record.trace.value[-1]}, not at its value {value}"
    if record.budget.trials is not None and record.trials > record.budget.trials:
        yield f"it made {record.trials} trials on a budget of {record.budget.trials}"
    if instance.proved and beats_best_known(record):
        yield f"its value {value} beats the proven optimum {info.best_known}"


def _same(a: Number | None, b: Number | None, slack: float = 0.0) -> bool:
    """Whether a stored figure `a` equals the recomputed `b`.

    Whole numbers must be equal. Reals may differ by `slack`, or in their last digits, which depend
    on the order in which a library sums.
    """
    if a is None or b is None or isinstance(b, int):
        return a == b
    return math.isclose(a, b, rel_tol=1e-11, abs_tol=slack)
