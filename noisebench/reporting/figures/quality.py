"""Plots of final values: against the budget, and sorted."""

import numpy as np
from matplotlib.figure import Figure

from noisebench.analysis.cells import Cell, grouped
from noisebench.analysis.curves import final_gaps
from noisebench.reporting.figures.layout import gap_axes, panel_grid
from noisebench.reporting.figures.means import aside, draw_means
from noisebench.reporting.figures.panels import Panel, legend_of
from noisebench.reporting.figures.scales import LOG, log_x, short
from noisebench.reporting.figures.styles import LineStyles, with_sparse_markers

UNITS = {"NS": "trials (NS)", "trials": "trials", "seconds": "CPU seconds"}


def by_amount(cells: list[Cell]) -> list[tuple[float, list[Cell]]]:
    """The cells at each size of budget, the smallest first."""
    return sorted(grouped(cells, lambda cell: cell.budget_group.amount).items())


def against_budget(panels: list[Panel], styles: LineStyles) -> Figure:
    """Plots each method's mean gap at each budget, with its 95% confidence interval."""
    x = f"budget in {UNITS[panels[0].cells[0].budget_group.unit]}{LOG}"
    figure, grid = panel_grid([p.title for p in panels], legend_of(panels, styles), x, "")
    shown = []
    for axes, panel in zip(grid, panels, strict=True):
        methods, gaps = panel.by_label(), []
        log_x(axes)
        for index, (label, cells) in enumerate(methods.items()):
            shift = aside(axes, index, len(methods))
            gaps += draw_means(axes, by_amount(cells), styles[label], shift)
        amounts = [amount for amount, _ in by_amount(panel.cells)]
        ticks = amounts[:: 1 + len(amounts) // 7]
        axes.set_xticks(ticks, [short(amount) for amount in ticks])
        room = max(2, amounts[-1] / amounts[0]) ** 0.12
        axes.set_xlim(amounts[0] / room, amounts[-1] * room)
        shown.append(gaps)
    gap_axes(grid, panels, shown, "mean ")
    return figure


def sorted_values(panels: list[Panel], styles: LineStyles) -> Figure:
    """Plots the final gaps of each method's runs, best first: their quantile function.

    Failed runs come last and have no gap, so a curve ends at the share of runs that finished.
    """
    titles = [panel.title for panel in panels]
    figure, grid = panel_grid(titles, legend_of(panels, styles), "runs, best first (%)", "")
    shown = []
    for axes, panel in zip(grid, panels, strict=True):
        gaps: list[float] = []
        for index, (label, cells) in enumerate(panel.by_label().items()):
            ordered = final_gaps(cells)
            finished = ordered[np.isfinite(ordered)]
            if not len(finished):
                continue
            # Each run is a step of equal width; 400 samples resolve more than the eye does.
            shares = np.linspace(0, 1, 401)
            steps = np.quantile(finished, shares, method="inverted_cdf")
            style = with_sparse_markers(styles[label], index)
            if len(finished) < len(ordered):
                style["markevery"] = [-1]
            axes.plot(100 * shares * len(finished) / len(ordered), steps, **style)
            gaps += steps.tolist()
        axes.set_xlim(0, 100)
        shown.append(gaps)
    gap_axes(grid, panels, shown, "final ")
    return figure
