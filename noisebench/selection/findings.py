"""From a selection of runs and the options of a report to its findings."""

import math
from collections.abc import Sequence
from pathlib import Path

from noisebench.analysis.cells import Cell
from noisebench.analysis.findings import Findings
from noisebench.errors import InputError, suggestion
from noisebench.selection.filters import Selection
from noisebench.selection.load import chosen_cells


def findings_of(
    selection: Selection,
    *,
    alpha: float,
    control: str | None,
    published: Sequence[Path],
    targets: Sequence[float],
    traces: bool,
) -> Findings:
    """Reads the selected runs, and checks the options against them.

    Args:
        selection: The sources and the filters.
        alpha: The significance level.
        control: The label of the method to test against the others.
        published: Tables of figures from the literature.
        targets: Gaps in percent.
        traces: Whether plots will be drawn, which need the runs' traces.

    Raises:
        InputError: If a source, a table or an option is not valid.
    """
    if not 0 < alpha < 1:
        raise InputError(f"alpha must be between 0 and 1, not {alpha}")
    for target in targets:
        if not math.isfinite(target):
            raise InputError(f"a target is a gap in percent, not {target}")
    cells, context = chosen_cells(selection, traces=traces or bool(targets))
    if control is not None:
        _check_control(control, cells, context.labels)
    figures = []
    if published:
        from noisebench.selection.published import read_published  # loads the file formats

        figures = read_published(published, (cell.instance for cell in cells))
    return Findings(cells, context, selection.title, alpha, control, figures, targets)


def _check_control(control: str, cells: Sequence[Cell], all_labels: frozenset[str]) -> None:
    """Raises InputError unless the control is a chosen label that has results."""
    labels = dict.fromkeys(cell.label for cell in cells if cell.attempts)
    if control in labels:
        return
    if any(cell.label == control for cell in cells):
        raise InputError(f"the control {control!r} has no results yet")
    if control in all_labels:
        raise InputError(f"the filters leave out the control {control!r}")
    settings = [label for label in labels if label.startswith(f"{control}(")]
    hint = f"; choose from {'; '.join(settings[:8])}" if settings else suggestion(control, labels)
    raise InputError(f"no method has the label {control!r}{hint}")
