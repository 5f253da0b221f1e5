"""Plots of traces: convergence, and the share of runs that are on target."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from noisebench.analysis.cells import Cell
from noisebench.analysis.curves import Against, Floats, gaps_at, is_noisy, sample_points
from noisebench.analysis.targets import RuntimeDistribution
from noisebench.reporting.figures.layout import gap_axes, panel_grid
from noisebench.reporting.figures.panels import Panel, legend_of
from noisebench.reporting.figures.scales import LOG, axis_name, log_x
from noisebench.reporting.figures.styles import LineStyles, with_sparse_markers

BANDS = 6  # more would hide each other
_FAR_ABOVE = 1e300


def has_median(cells: Sequence[Cell]) -> bool:
    """Whether a method's median run finished, given that failed runs rank last."""
    return sum(len(cell.runs) - len(cell.failures) for cell in cells) > 0


def convergence(panels: list[Panel], styles: LineStyles, against: Against) -> Figure:
    """Plots each method's median gap as its runs go on, with quartile bands for the best few.

    In each panel some method must have a median.
    """
    titles, x = [panel.title for panel in panels], axis_name(panels[0].cells[0], against) + LOG
    figure, grid = panel_grid(titles, legend_of(panels, styles), x, "")
    shown, bands = [], []
    for axes, panel in zip(grid, panels, strict=True):
        methods = {label: cells for label, cells in panel.by_label().items() if has_median(cells)}
        when = sample_points(panel.cells, against, _start(list(methods.values()), against))
        quartiles = {
            label: _quartiles(gaps_at(cells, against, when)) for label, cells in methods.items()
        }
        banded = sorted(quartiles, key=lambda label: quartiles[label][1, -1])[:BANDS]
        gaps: list[float] = []
        for index, (label, (low, middle, high)) in enumerate(quartiles.items()):
            known = np.isfinite(middle)
            # A method that reports only its result would have no line to carry a marker.
            few = styles[label] | {"markevery": [0, -1]}
            style = with_sparse_markers(styles[label], index) if known.sum() > 50 else few
            axes.plot(when[known], middle[known], **style)
            if label in banded:
                bands.append((axes, style, when[known], low[known], high[known]))
            gaps += [low[-1], middle[known].min(), middle[known].max(), high[-1]]
        log_x(axes)
        mark_budget(axes, panel.cells[0], against, when[-1])
        shown.append(gaps)
    gap_axes(grid, panels, shown)
    for axes, style, when, low, high in bands:
        # Where a quarter of the runs have no value, the band is open at the top.
        high = np.minimum(high, axes.get_ylim()[1])
        axes.fill_between(
            when, low, high, color=style["color"], alpha=0.15, linewidth=0, gid=style["gid"]
        )
    return figure


def attainment(panels: list[Panel], styles: LineStyles, against: Against, within: float) -> Figure:
    """Plots the share of runs whose gap is at most `within` percent, as the runs go on.

    For exact costs this is the empirical run-time distribution (Hoos and Stützle, 2004). In each
    panel some run must get there.
    """
    titles, x = [panel.title for panel in panels], axis_name(panels[0].cells[0], against) + LOG
    figure, grid = panel_grid(titles, legend_of(panels, styles), x, "runs on target (%)")
    for axes, panel in zip(grid, panels, strict=True):
        hits = RuntimeDistribution.of(panel.cells, [within], against, in_ns=True)
        assert hits is not None, "the axis measures every cell of a panel"
        # The long stretch before any run is on target says nothing.
        when = sample_points(panel.cells, against, hits.spent[0] / 1.5)
        for index, (label, cells) in enumerate(panel.by_label().items()):
            on_target = gaps_at(cells, against, when) <= (0 if panel.is_absolute else within)
            style = with_sparse_markers(styles[label], index)
            axes.plot(when, 100 * on_target.mean(axis=0), **style)
        log_x(axes)
        mark_budget(axes, panel.cells[0], against, when[-1])
        axes.set_ylim(-4, 104)
    return figure


def mark_budget(axes: Axes, cell: Cell, against: Against, end: float) -> None:
    """Draws a line at a cell's budget, if the axis counts that and runs on well beyond it."""
    budget = cell.budget_group
    counts = {"NS": "trials", "trials": "trials", "seconds": "time"}.get(budget.unit)
    if counts == against and end > 1.25 * budget.amount > 0:
        axes.axvline(budget.amount, color="#444444", linewidth=0.8, linestyle=":")
        place = {"xycoords": ("data", "axes fraction"), "textcoords": "offset points"}
        axes.annotate("budget", (budget.amount, 1), (3, -9), size=7, **place)  # type: ignore[arg-type]


def _quartiles(gaps: Floats) -> Floats:
    """The three quartiles of the runs' gaps at each point, a row for each quartile.

    Runs that have no solution rank last, and a quartile that falls among them is infinite.
    """
    # Sorting takes a third of the time of `np.quantile`, whose interpolation this is.
    ordered = np.minimum(gaps.T, _FAR_ABOVE, order="C")
    ordered.sort()
    places = (len(gaps) - 1) * np.array([0.25, 0.5, 0.75])
    low, high = (ordered[:, side(places).astype(int)] for side in (np.floor, np.ceil))
    rows = (low + (high - low) * (places % 1)).T
    return np.where(rows < _FAR_ABOVE / 10, rows, np.inf)


def _start(methods: Sequence[Sequence[Cell]], against: Against) -> float:
    """Where a convergence plot starts: when a median first has made 90% of its whole improvement.

    The descent from a random start is much the same for all methods, and on a logarithmic axis it
    would fill most of the plot. Under noisy costs it is the subject, so the share is then 5%.
    """
    everything = [cell for cells in methods for cell in cells]
    share = 0.05 if all(is_noisy(run) for cell in everything for run in cell.runs) else 0.9
    when = sample_points(everything, against)
    start = when[-1]
    for cells in methods:
        median = _quartiles(gaps_at(cells, against, when))[1]
        first = median[np.isfinite(median)][0]
        if (improvement := first - median.min()) > 0:
            start = min(start, when[np.argmax(median <= first - share * improvement)])
    return float(start)
