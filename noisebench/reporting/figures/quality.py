"""Plots of final values: against the budget, and sorted."""

import numpy as np
from matplotlib.figure import Figure

from noisebench.analysis.cells import grouped, mean_gap
from noisebench.reporting.figures.layout import (
    LineStyles,
    gap_scale,
    log_x,
    panel_grid,
    short,
    with_sparse_markers,
)
from noisebench.reporting.figures.panels import Panel, legend_of

UNITS = {"NS": "trials (NS)", "trials": "trials", "seconds": "CPU seconds"}


def against_budget(panels: list[Panel], styles: LineStyles) -> Figure:
    """Plots each method's mean gap at each budget, with its 95% confidence interval."""
    x = f"budget in {UNITS[panels[0].cells[0].budget_group.unit]}"
    figure, grid = panel_grid(
        [p.title for p in panels], legend_of(panels, styles), x, "mean gap (%)"
    )
    for axes, panel in zip(grid, panels, strict=True):
        shown: list[float] = []
        for label, cells in panel.by_label().items():
            by_amount = dict(sorted(grouped(cells, lambda cell: cell.budget_group.amount).items()))
            means, margins = zip(*map(mean_gap, by_amount.values()), strict=True)
            axes.errorbar(list(by_amount), means, margins, elinewidth=0.7, **styles[label])
            shown += [*means, max(np.add(means, margins))]
        log_x(axes)
        amounts = sorted({cell.budget_group.amount for cell in panel.cells})
        ticks = amounts[:: 1 + len(amounts) // 7]
        axes.set_xticks(ticks, [short(amount) for amount in ticks])
        gap_scale(axes, shown)
    return figure


def sorted_values(panels: list[Panel], styles: LineStyles) -> Figure:
    """Plots the final gaps of each method's runs, best first: their quantile function."""
    titles = [panel.title for panel in panels]
    figure, grid = panel_grid(
        titles, legend_of(panels, styles), "runs, best first (%)", "final gap (%)"
    )
    for axes, panel in zip(grid, panels, strict=True):
        shown: list[float] = []
        for index, (label, cells) in enumerate(panel.by_label().items()):
            gaps = sorted(
                cell.instance.gap(value) or 0.0 for cell in cells for value in cell.values
            )
            # Each run is a step of equal width; 400 samples resolve more than the eye does.
            shares = np.linspace(0, 1, 401)
            steps = np.quantile(gaps, shares, method="inverted_cdf")
            axes.plot(100 * shares, steps, **with_sparse_markers(styles[label], index))
            shown += steps.tolist()
        axes.set_xlim(0, 100)
        gap_scale(axes, shown)
    return figure
