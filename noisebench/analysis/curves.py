"""Traces, sampled on a common axis."""

from collections.abc import Sequence
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from noisebench.analysis.cells import Cell
from noisebench.analysis.references import ROUNDING
from noisebench.experiment.record import Record

Against = Literal["trials", "time", "effort"]
Floats = NDArray[np.float64]

_SAMPLES = 160


def usual_axis(cells: Sequence[Cell]) -> Against:
    """What the cells' one budget is spent in, or effort if all their costs are noisy."""
    if all(run.trace and run.trace.effort is not None for cell in cells for run in cell.runs):
        return "effort"
    return "time" if cells[0].budget_group.unit == "seconds" else "trials"


def sample_points(cells: Sequence[Cell], against: Against) -> Floats:
    """Evenly spaced on a log scale, over the part of the runs in which anything happens."""
    spans = [_spent(run, cell, against) for cell in cells for run in cell.runs]
    end = max(float(span[-1]) for span in spans) or 1.0
    start = min(float(span[span > 0].min(initial=end)) for span in spans)
    if against != "effort":
        start = max(start, end / 1e6)
    return np.geomspace(min(start, end / 10), end, _SAMPLES)


def gaps_at(cells: Sequence[Cell], against: Against, when: Floats) -> Floats:
    """A row for each run: its gap at each moment, infinite until it has a solution.

    A trace need not be monotone: under noisy costs it follows the current solution.
    """
    rows = []
    for cell in cells:
        reference = cell.instance.reference
        assert reference, "a gap needs a reference other than zero"
        for run in cell.runs:
            values = np.array([*(run.trace.value if run.trace else ()), run.value], np.float64)
            gaps = 100 * cell.instance.sign * (values - reference) / abs(reference)
            gaps[np.abs(gaps) <= 100 * ROUNDING] = 0
            passed = np.searchsorted(_spent(run, cell, against), when, side="right")
            rows.append(np.concatenate(([np.inf], gaps))[passed])
    return np.array(rows)


def _spent(run: Record, cell: Cell, against: Against) -> Floats:
    """What the run had spent at each point of its trace, and at its end."""
    trace = run.trace
    if against == "time":
        spent = [*(trace.seconds if trace else ()), run.cpu_seconds]
    elif against == "effort" and trace and trace.effort:
        spent = [*trace.effort, trace.effort[-1]]
    else:  # an exact cost takes one evaluation a trial
        spent = [*(trace.trials if trace else ()), run.trials]
    axis: Floats = np.maximum.accumulate(np.array(spent, np.float64))
    if against == "trials" and cell.budget_group.unit == "NS" and run.budget.trials:
        return axis * cell.budget_group.amount / run.budget.trials
    return axis
