"""Plots of the time to reach targets: its pooled distribution, and its expectation."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from noisebench.analysis.cells import Cell
from noisebench.analysis.curves import Against, sample_points, unit_of
from noisebench.analysis.rankings import Ranking
from noisebench.analysis.targets import ExpectedRunningTime, RuntimeDistribution
from noisebench.reporting.figures.layout import panel_grid
from noisebench.reporting.figures.panels import Panel, legend_of
from noisebench.reporting.figures.progress import mark_budget
from noisebench.reporting.figures.scales import LOG, axis_name, log_x, log_y
from noisebench.reporting.figures.styles import LineStyles, with_sparse_markers
from noisebench.reporting.sections.targets import gap_text


def distribution(
    ranking: Ranking, styles: LineStyles, targets: Sequence[float], axes_of: Sequence[Against]
) -> Figure:
    """Plots each ranked method's ECDF of hitting times, pooled over targets and instances.

    There is a panel for each of `axes_of`, on each of which some run must reach some target.
    """
    columns = {entry.label: entry.cells for entry in ranking.entries}
    legend = legend_of([Panel("", cells) for cells in columns.values()], styles)
    figure, grid = panel_grid([""] * len(axes_of), legend, "", "(run, target) pairs reached (%)")
    for axes, against in zip(grid, axes_of, strict=True):
        curves = {
            label: found
            for label in styles
            if label in columns
            and (found := RuntimeDistribution.of(columns[label], targets, against, in_ns=True))
        }
        cells = [cell for label in curves for cell in columns[label]]
        first = min(curve.spent.min(initial=math.inf) for curve in curves.values())
        when = sample_points(cells, against, first / 1.5)
        for index, (label, curve) in enumerate(curves.items()):
            axes.plot(when, 100 * curve.at(when), **with_sparse_markers(styles[label], index))
        log_x(axes)
        mark_budget(axes, cells[0], against, when[-1])
        axes.set(xlabel=axis_name(cells[0], against) + LOG, ylim=(-4, 104))
    return figure


def expected_times(cell: Cell, targets: Sequence[float], against: Against) -> list[float]:
    """A cell's ERT to each target in a plot's units, or NaN where a log axis cannot show it."""
    times = []
    for target in targets:
        ert = ExpectedRunningTime.of(cell, target)
        # An exact cost takes one evaluation a trial.
        time = {"trials": ert.trials, "time": ert.seconds, "effort": ert.effort or ert.trials}
        found = time[against]
        times.append(found / unit_of(cell, against) if found and found < math.inf else math.nan)
    return times


def expected(
    panels: list[Panel], styles: LineStyles, targets: Sequence[float], against: Against
) -> Figure:
    """Plots each method's ERT against the target, in panels of one instance each."""
    y = f"ERT in {axis_name(panels[0].cells[0], against)}{LOG}"
    titles = [panel.title for panel in panels]
    figure, grid = panel_grid(titles, legend_of(panels, styles), "target: gap (%)", y)
    positions, every = np.arange(len(targets)), 1 + len(targets) // 9
    for axes, panel in zip(grid, panels, strict=True):
        for cell in panel.cells:
            axes.plot(positions, expected_times(cell, targets, against), **styles[cell.label])
        log_y(axes)
        axes.set_xticks(positions[::every], [gap_text(target) for target in targets[::every]])
        axes.set_xlim(-0.3, len(targets) - 0.7)
    return figure
