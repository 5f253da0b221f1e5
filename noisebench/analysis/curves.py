"""Convergence curves: the runs' traces, sampled on a common axis of trials, time or effort."""

from collections.abc import Sequence
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from noisebench.analysis.cells import Cell
from noisebench.analysis.significance.ties import ROUNDING
from noisebench.experiment.record import Record

Against = Literal["trials", "time", "effort"]
Floats = NDArray[np.float64]

_SAMPLES = 160


def usual_axis(cells: Sequence[Cell]) -> Against:
    """The axis that suits cells of one budget: what it counts, or effort if all costs are noisy."""
    if all(is_noisy(run) for cell in cells for run in cell.runs):
        return "effort"
    return "time" if cells[0].budget_group.unit == "seconds" else "trials"


def sample_points(cells: Sequence[Cell], against: Against) -> Floats:
    """The points of an axis at which to sample the cells' traces.

    They are evenly spaced on a logarithmic scale, over the part of the runs in which anything
    happens.
    """
    spans = [_spent(run, cell, against) for cell in cells for run in cell.runs]
    end = max(float(span[-1]) for span in spans) or 1.0
    start = min(float(span[span > 0].min(initial=end)) for span in spans)
    if against != "effort":
        start = max(start, end / 1e6)
    return np.geomspace(min(start, end / 10), end, _SAMPLES)


def gaps_at(cells: Sequence[Cell], against: Against, when: Floats) -> Floats:
    """The gap of each run, in a row, at each of the points `when` of the axis.

    A gap is infinite until the run has a solution. A row need not be monotone: under noisy costs
    the trace follows the current solution. Every instance must have a reference other than 0.
    """
    rows = []
    for cell in cells:
        reference = cell.instance.reference
        assert reference, "a gap needs a reference other than zero"
        for run in cell.runs:
            values = values_of(run)
            gaps = 100 * cell.instance.sign * (values - reference) / abs(reference)
            gaps[np.abs(gaps) <= 100 * ROUNDING] = 0
            passed = np.searchsorted(_spent(run, cell, against), when, side="right")
            rows.append(np.concatenate(([np.inf], gaps))[passed])
    return np.array(rows)


def spent_by(run: Record, against: Against) -> Floats:
    """What a finished run had spent at each point of its trace, and at its end."""
    trace = run.trace
    if against == "time":
        spent = np.append(trace.seconds if trace else (), run.cpu_seconds)
    elif against == "effort" and trace and trace.effort:
        spent = np.append(trace.effort, trace.effort[-1])
    else:  # an exact cost takes one evaluation a trial
        spent = np.append(trace.trials if trace else (), run.trials)
    return np.maximum.accumulate(spent.astype(np.float64))


def values_of(run: Record) -> Floats:
    """A finished run's value at each point of its trace, and at its end."""
    return np.append(run.trace.value if run.trace else (), np.array([run.value], np.float64))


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


def _spent(run: Record, cell: Cell, against: Against) -> Floats:
    return spent_by(run, against) / unit_of(cell, against)
