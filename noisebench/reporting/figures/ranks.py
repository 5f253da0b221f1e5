"""Plots across instances: performance profiles and the critical-difference diagram."""

import numpy as np
from matplotlib.figure import Figure

from noisebench.analysis.rankings import Ranking
from noisebench.reporting.figures.chart import wrapped
from noisebench.reporting.figures.layout import (
    LineStyles,
    gap_scale,
    panel_grid,
    with_sparse_markers,
)
from noisebench.reporting.numbers import p_equals


def profile(ranking: Ranking, styles: LineStyles) -> Figure:
    """Plots the performance profile of Dolan and Moré (2002), over the methods' mean costs.

    A curve gives the share of instances on which a method is within some distance of the best one.
    The usual ratio to the best is written as an excess in percent.
    """
    costs = np.array([[cell.mean_cost for cell in entry.cells] for entry in ranking.entries])
    best = costs.min(axis=0)
    with np.errstate(divide="ignore", invalid="ignore"):
        excess = np.where(costs == best, 0, 100 * (costs - best) / np.abs(best))
    rows = {entry.label: np.sort(row) for entry, row in zip(ranking.entries, excess, strict=True)}
    legend = {label: style for label, style in styles.items() if label in rows}
    figure, (axes,) = panel_grid(
        [""], legend, "distance from the best mean (%)", "instances within it (%)"
    )
    gap_scale(axes, excess.ravel().tolist(), "x")
    # Even steps on the page, whatever the scale, keep the markers evenly spread.
    scale = axes.xaxis.get_transform()
    ends = scale.transform(np.array([0, axes.get_xlim()[1]]))
    distances = scale.inverted().transform(np.linspace(ends[0], ends[1], 500))
    for index, label in enumerate(legend):
        shares = 100 * np.searchsorted(rows[label], distances, side="right") / len(best)
        axes.plot(distances, shares, **with_sparse_markers(styles[label], index))
    axes.set_ylim(-4, 104)
    return figure


def cliques(ranks: list[float], difference: float) -> list[tuple[float, float]]:
    """The groups of methods that do not differ significantly, as their least and greatest rank.

    They are the longest stretches of the sorted mean ranks that lie within the critical difference.

    >>> cliques([1, 1.5, 2, 2.8, 5], 1)
    [(1, 2), (2, 2.8)]
    """
    found, reached = [], 0
    for start, low in enumerate(ranks):
        end = max(i for i, rank in enumerate(ranks) if rank - low <= difference)
        if end > max(start, reached):
            found.append((low, ranks[end]))
            reached = end
    return found


def critical_difference(ranking: Ranking, styles: LineStyles) -> Figure:
    """Plots the critical-difference diagram of Demšar (2006).

    The methods stand on an axis of mean ranks, and a bar joins each of the `cliques`.
    """
    entries = sorted(ranking.entries, key=lambda entry: entry.mean_rank)
    count, difference = len(entries), ranking.critical_difference
    bars = cliques([entry.mean_rank for entry in entries], difference)
    names = [wrapped(f"{entry.label} ({entry.mean_rank:.2f})", 36) for entry in entries]
    # Heights are in inches, down from the axis.
    pitch = 0.1 + 0.14 * max(name.count("\n") + 1 for name in names)
    top, half = 0.3 + 0.09 * len(bars), (count + 1) // 2
    depth = top + pitch * half
    figure = Figure((9, depth + 1.1), layout="constrained")
    axes = figure.add_subplot()
    left, right = 1 - 0.03 * count, 1.03 * count
    for index, (entry, name) in enumerate(zip(entries, names, strict=True)):
        edge, row, side = (left, index, -1) if index < half else (right, count - 1 - index, 1)
        rank, y = entry.mean_rank, top + pitch * row
        axes.plot(
            [rank, rank, edge], [0, y, y], markevery=[2], clip_on=False, **styles[entry.label]
        )
        align = "right" if side < 0 else "left"
        axes.annotate(
            name, (edge, y), (7 * side, 0), textcoords="offset points", ha=align, va="center"
        )
    for row, bar in enumerate(bars):
        axes.plot(bar, [0.14 + 0.09 * row] * 2, "k", linewidth=3, solid_capstyle="round")
    axes.set(xlim=(left, right), ylim=(depth, 0), yticks=[])
    axes.set_xticks(range(1, count + 1, 1 + count // 21))
    axes.xaxis.tick_top()
    axes.xaxis.set_label_position("top")
    test = "" if ranking.friedman_p is None else f"; Friedman {p_equals(ranking.friedman_p)}"
    axes.set_xlabel(f"mean rank (critical difference {difference:.2f}{test})")
    axes.grid(False)
    for name, spine in axes.spines.items():
        spine.set_visible(name == "top")
    return figure
