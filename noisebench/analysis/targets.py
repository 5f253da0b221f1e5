"""The fixed-target view of a study: how long runs take to come within a gap of the reference.

A *target* is a gap in percent. A run's *hitting time* is what it had spent, in trials, CPU seconds
or effort, when its trace first reached the target. A failed run reaches no target.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate

import numpy as np
from numpy.typing import ArrayLike

from noisebench.analysis.cells import Cell
from noisebench.analysis.curves import (
    Against,
    Floats,
    is_measured,
    is_noisy,
    spent_by,
    unit_of,
    values_of,
)
from noisebench.analysis.references import InstanceReference
from noisebench.analysis.significance.ties import ROUNDING
from noisebench.experiment.record import Number


@dataclass(frozen=True)
class ExpectedRunningTime:
    """The expected running time (ERT) of a cell's method to one target, on each axis.

    It is all that the runs spent until they reached the target or ended, divided by the number
    that reached it: the mean cost of restarting the method until it succeeds. It is infinite
    without a success, and None on an axis that does not measure the runs.

    Attributes:
        runs: How many runs have a record, failed ones too.
        successes: How many of them reached the target.
        trials: The ERT in trials.
        seconds: The ERT in CPU seconds.
        effort: The ERT in evaluations of a noisy cost. It is None for exact costs.
    """

    runs: int
    successes: int
    trials: float | None
    seconds: float | None
    effort: float | None

    @classmethod
    def of(cls, cell: Cell, target: float) -> "ExpectedRunningTime":
        """The ERT of a cell to a target, which is a gap in percent."""
        hits = _first_hits(cell, target)
        return cls(
            runs=cell.attempts,
            successes=sum(hit is not None for hit in hits),
            trials=_expected(cell, hits, "trials"),
            seconds=_expected(cell, hits, "time"),
            effort=_expected(cell, hits, "effort") if any(map(is_noisy, cell.runs)) else None,
        )


@dataclass(frozen=True, eq=False)
class RuntimeDistribution:
    """The empirical distribution function (ECDF) of hitting times, over (run, target) pairs.

    Attributes:
        spent: The distinct hitting times, in rising order.
        shares: For each, the share of all pairs that were reached by then. Pairs that were never
            reached keep the last one below 1.
    """

    spent: Floats
    shares: Floats

    @classmethod
    def of(
        cls, cells: Sequence[Cell], targets: Sequence[float], against: Against, in_ns: bool = False
    ) -> "RuntimeDistribution | None":
        """The distribution of one method, pooled over targets and instances.

        Each instance weighs the same, so that more runs on an easy one gain nothing.

        Args:
            cells: The method's cell on each instance. Each must have an attempt.
            targets: The gaps, in percent.
            against: The axis. The result is None if it does not measure the runs.
            in_ns: Whether to count trials in NS, where the budget does.
        """
        if not all(is_measured(cell, against) for cell in cells):
            return None
        # With whole weights, a method that reaches every pair ends at exactly 1.
        common = math.lcm(*(cell.attempts for cell in cells))
        weights: dict[float, int] = {}
        for cell in cells:
            unit = unit_of(cell, against) if in_ns else 1.0
            axes, weight = spent_by(cell, against) / unit, common // cell.attempts
            for target in targets:
                for axis, hit in zip(axes, _first_hits(cell, target), strict=True):
                    if hit is not None:
                        time = axis.item(hit)
                        weights[time] = weights.get(time, 0) + weight
        spent, total = sorted(weights), common * len(cells) * len(targets)
        reached = accumulate(weights[time] for time in spent)
        return cls(np.array(spent, np.float64), np.array([each / total for each in reached]))

    def at(self, spent: ArrayLike) -> Floats:
        """The share of the pairs that were reached with at most so much spent."""
        return np.append(0.0, self.shares)[np.searchsorted(self.spent, spent, side="right")]


def distinct(targets: Sequence[float]) -> list[float]:
    """The targets without repeats, the easiest first.

    >>> distinct([0, 5, 1, 5.0])
    [5.0, 1.0, 0.0]
    """
    return sorted({target + 0.0 for target in targets}, reverse=True)


def is_reached(cell: Cell, target: float) -> bool:
    """Whether any run of a cell reached a target."""
    return any(hit is not None for hit in _first_hits(cell, target))


def _cost_limit(instance: InstanceReference, target: float, whole: bool) -> Number:
    """The greatest cost that reaches a target: exact for `whole` costs, else up to rounding.

    Any percentage of a reference of 0 is 0, so there every target is the reference itself.
    """
    assert instance.reference is not None, "an instance with a finished run has a reference"
    reference = Fraction(instance.sign * instance.reference)
    # The decimal that the user wrote, and not the nearest double, which may lie just below it.
    limit = reference + abs(reference) * Fraction(str(target)) / 100
    if whole and isinstance(instance.reference, int):
        return math.floor(limit)
    return float(limit) + ROUNDING * abs(float(limit))


def _first_hits(cell: Cell, target: float) -> list[int | None]:
    """For each finished run, the index of its first point that reaches the target, if any does."""
    if not cell.runs:
        return []
    limit = _cost_limit(cell.instance, target, all(isinstance(v, int) for v in cell.values))
    sign = cell.instance.sign
    reached = sign * values_of(cell) <= float(limit)
    firsts = reached.argmax(axis=1).tolist()
    # Traces hold doubles, which blur huge integers, so the result decides wherever it is the best.
    return [
        first if row[first] and (sign * value <= limit or is_noisy(run)) else None
        for run, value, row, first in zip(cell.runs, cell.values, reached, firsts, strict=True)
    ]


def _expected(cell: Cell, hits: Sequence[int | None], against: Against) -> float | None:
    """The ERT on one axis, from the `_first_hits`."""
    if not cell.attempts or not is_measured(cell, against):
        return None
    successes = sum(hit is not None for hit in hits)
    if not successes:
        return math.inf
    axes = spent_by(cell, against)
    spent = [axis[-1 if hit is None else hit] for axis, hit in zip(axes, hits, strict=True)]
    if cell.failures:
        spent.append(len(cell.failures) * _cost_of_failure(cell, against))
    return math.fsum(spent) / successes


def _cost_of_failure(cell: Cell, against: Against) -> float:
    """What a failed run is charged, since its record does not say what it spent.

    That is its whole budget, converted to this axis at the pace of the finished runs, of which
    there must be one. It is never less than the longest of those.
    """
    ends: list[float] = spent_by(cell, against)[:, -1].tolist()
    budget = cell.runs[0].budget
    if budget.seconds is not None:
        allowed, used = budget.seconds, math.fsum(run.cpu_seconds for run in cell.runs)
    else:
        allowed, used = budget.trials or 0, sum(run.trials for run in cell.runs)
    return max(*ends, allowed * math.fsum(ends) / used if used else 0.0)
