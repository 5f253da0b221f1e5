"""Plots of traces: convergence, and the share of runs that are on target."""

import numpy as np
from matplotlib.figure import Figure

from noisebench.analysis.curves import Against, Floats, gaps_at, sample_points
from noisebench.reporting.figures.layout import (
    LineStyles,
    gap_scale,
    log_x,
    panel_grid,
    with_sparse_markers,
)
from noisebench.reporting.figures.panels import Panel, legend_of

BANDS = 6  # more would hide each other


def convergence(panels: list[Panel], styles: LineStyles, against: Against) -> Figure:
    """Plots each method's median gap as its runs go on, with quartile bands for the best few."""
    titles, x = [panel.title for panel in panels], _x_label(panels[0], against)
    figure, grid = panel_grid(titles, legend_of(panels, styles), x, "gap (%)")
    for axes, panel in zip(grid, panels, strict=True):
        when = sample_points(panel.cells, against)
        quartiles = {
            label: _quartiles(gaps_at(cells, against, when))
            for label, cells in panel.by_label().items()
        }
        start = min(_first_move(rows[1]) for rows in quartiles.values())
        when = when[start:]
        banded = sorted(quartiles, key=lambda label: quartiles[label][1, -1])[:BANDS]
        shown: list[float] = []
        for index, (label, rows) in enumerate(quartiles.items()):
            low, middle, high = rows[:, start:]
            known = np.isfinite(middle)
            # A method that reports only its result would have no line to carry a marker.
            style = with_sparse_markers(styles[label], index) if known.sum() > 20 else styles[label]
            axes.plot(when[known], middle[known], **style)
            if label in banded:
                axes.fill_between(when, low, high, color=style["color"], alpha=0.18, linewidth=0)
            shown += [low[-1], middle[-1], np.nanmax(middle)]
        log_x(axes)
        gap_scale(axes, shown)
    return figure


def attainment(panels: list[Panel], styles: LineStyles, against: Against, within: float) -> Figure:
    """Plots the share of runs whose gap is at most `within` percent, as the runs go on.

    For exact costs this is the empirical run-time distribution (Hoos and Stützle, 2004).
    """
    titles, x = [panel.title for panel in panels], _x_label(panels[0], against)
    figure, grid = panel_grid(titles, legend_of(panels, styles), x, "runs on target (%)")
    for axes, panel in zip(grid, panels, strict=True):
        when = sample_points(panel.cells, against)
        shares = {
            label: 100 * (gaps_at(cells, against, when) <= within).mean(axis=0)
            for label, cells in panel.by_label().items()
        }
        # The long stretch before any run is on target says nothing.
        first = int(np.argmax(np.any(list(shares.values()), axis=0)))
        start = max(0, min(first - 5, int(np.searchsorted(when, when[-1] / 10)) - 1))
        for index, (label, share) in enumerate(shares.items()):
            axes.plot(when[start:], share[start:], **with_sparse_markers(styles[label], index))
        log_x(axes)
        axes.set_ylim(-4, 104)
        if not np.any(list(shares.values())):
            axes.text(0.5, 0.5, "no run got there", ha="center", transform=axes.transAxes)
    return figure


def _quartiles(gaps: Floats) -> Floats:
    """The three quartiles of the runs' gaps at each point, a row for each quartile.

    Runs that have no solution yet rank last; a quartile that falls among them is NaN.
    """
    worst = gaps[np.isfinite(gaps)].max()
    rows = np.quantile(np.minimum(gaps, 1e300), [0.25, 0.5, 0.75], axis=0)
    return np.where(rows <= worst, rows, np.nan)


def _first_move(median: Floats) -> int:
    """The index at which to start a plot: shortly before the curve leaves its first level.

    It is never in the last third of the axis.
    """
    initial = median[np.isfinite(median)][0]
    moved = np.abs(median - initial) > 0.05 * abs(initial)
    latest = 2 * len(median) // 3
    return min(max(0, int(moved.argmax()) - 5), latest) if moved.any() else latest


def _x_label(panel: Panel, against: Against) -> str:
    if against == "trials":
        return "trials (NS)" if panel.cells[0].budget_group.unit == "NS" else "trials"
    return "CPU seconds" if against == "time" else "effort (evaluations)"
