"""The numbers that plots show: final gaps, and traces on an axis of trials, time or effort.

A reference of 0 has no percentages, so there a "gap" is the distance itself.
"""

import math
from collections.abc import Sequence
from statistics import fmean
from typing import Literal
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from noisebench.analysis.cells import Cell, mean_gap
from noisebench.analysis.references import InstanceReference
from noisebench.analysis.significance.ties import ROUNDING
from noisebench.experiment.record import Number, Record
from noisebench.kernels.results.step_functions import padded_rows, sampled_rows

Against = Literal["trials", "time", "effort"]
Floats = NDArray[np.float64]
_Series = tuple[Sequence[Number], Number]  # the points of a trace, and the run's end

_SAMPLES = 160
# Every plot of a cell's traces asks for these.
_SPANS: WeakKeyDictionary[Cell, dict[Against, tuple[float, float]]] = WeakKeyDictionary()


def usual_axis(cells: Sequence[Cell]) -> Against:
    """The axis that suits cells of one budget.

    It is effort if all costs are noisy, time if some method counts no trials, and else what the
    budget counts.
    """
    if all(is_noisy(run) for cell in cells for run in cell.runs):
        return "effort"
    counted = all(is_measured(cell, "trials") for cell in cells)
    return "trials" if counted and cells[0].budget_group.unit != "seconds" else "time"


def sample_points(cells: Sequence[Cell], against: Against, start: float | None = None) -> Floats:
    """The points of an axis at which to sample the cells' traces. Some run must have finished.

    They are evenly spaced on a logarithmic scale, over at least a factor of 10, up to the end of
    the longest run. They begin at `start`, or else where anything first happens.
    """
    spans = [_span(cell, against) for cell in cells if cell.runs]
    end = max(last for _, last in spans) or 1.0
    if against == "trials" and cells[0].budget_group.unit != "NS":
        end, start = max(end, 10), start and max(start, 1)  # there are no fractions of a trial
    start = start or min(end, *(first for first, _ in spans))
    if against != "effort":
        start = max(start, end / 1e6)
    return np.geomspace(min(start, end / 10), end, _SAMPLES)


def gaps_at(cells: Sequence[Cell], against: Against, when: Floats) -> Floats:
    """The gap of each run, in a row, at each of the points `when` of the axis.

    A gap is infinite until the run has a solution, and throughout a run that failed. A row need not
    be monotone: under noisy costs the trace follows the current solution.
    """
    blocks = []
    for cell in cells:
        if cell.runs:
            gaps = _gaps(values_of(cell), cell.instance)
            blocks.append(sampled_rows(_spent(cell, against), gaps, when))
        blocks.append(np.full((len(cell.failures), len(when)), np.inf))
    return np.concatenate(blocks)


def final_gaps(cells: Sequence[Cell]) -> Floats:
    """The final gap of each run, the best first. That of a failed run is infinite."""
    gaps = [_gaps(np.array(c.values, np.float64), c.instance) for c in cells if c.runs]
    failed = np.full(sum(len(cell.failures) for cell in cells), np.inf)
    return np.sort(np.concatenate([*gaps, failed]))


def mean_point(cells: Sequence[Cell]) -> tuple[float, float] | None:
    """The mean gap of the cells' finished runs, and half the width of its 95% confidence interval.

    It is None if a cell has none, since a mean over the other instances would not be comparable.
    Either all the references are 0, or none is.
    """
    if not all(cell.runs for cell in cells):
        return None
    if cells[0].instance.reference:
        return mean_gap(cells)
    margin = math.hypot(*(cell.margin or 0 for cell in cells)) / len(cells)
    return fmean(cell.mean_cost for cell in cells), margin


def spent_by(cell: Cell, against: Against) -> Floats:
    """What each finished run, in a row, had spent at each point of its trace, and at its end."""
    return padded_rows([_axis_of(run, against) for run in cell.runs], rising=True)


def values_of(cell: Cell) -> Floats:
    """Each finished run's value, in a row, at each point of its trace, and at its end."""
    runs = zip(cell.runs, cell.values, strict=True)
    return padded_rows([(run.trace.value if run.trace else (), value) for run, value in runs])


def _axis_of(run: Record, against: Against) -> _Series:
    trace = run.trace
    if against == "time":
        return trace.seconds if trace else (), run.cpu_seconds
    if against == "effort" and trace and trace.effort:
        return trace.effort, trace.effort[-1]
    return trace.trials if trace else (), run.trials  # an exact cost takes one evaluation a trial


def is_noisy(run: Record) -> bool:
    """Whether a run saw noisy costs, so that its trace follows its current solution."""
    return run.trace is not None and run.trace.effort is not None


def is_measured(cell: Cell, against: Against) -> bool:
    """Whether the axis measures a cell's work. Another program, for one, counts no trials."""
    return against == "time" or not cell.runs or any(run.trials for run in cell.runs)


def unit_of(cell: Cell, against: Against) -> float:
    """The unit of a plot's axis: the trials in one NS if the budget counts those, and else 1."""
    if against == "trials" and cell.budget_group.unit == "NS" and cell.runs:
        return (cell.runs[0].budget.trials or 0) / cell.budget_group.amount or 1.0
    return 1.0


def _spent(cell: Cell, against: Against) -> Floats:
    spent, unit = spent_by(cell, against), unit_of(cell, against)
    return spent if unit == 1 else spent / unit


def _span(cell: Cell, against: Against) -> tuple[float, float]:
    """The first point above 0 on an axis at which a run of the cell has one, and the last."""
    spans = _SPANS.setdefault(cell, {})
    if against not in spans:
        spent = _spent(cell, against)
        spans[against] = float(spent[spent > 0].min(initial=np.inf)), float(spent[:, -1].max())
    return spans[against]


def _gaps(values: Floats, instance: InstanceReference) -> Floats:
    reference = instance.reference
    if not reference:
        return instance.sign * values
    gaps = 100 * instance.sign * (values - reference) / abs(reference)
    gaps[np.abs(gaps) <= 100 * ROUNDING] = 0
    return gaps
