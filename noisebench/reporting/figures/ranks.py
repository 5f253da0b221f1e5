"""Plots across instances: performance profiles and the critical-difference diagram."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from noisebench.analysis.cells import Cell, places_of
from noisebench.analysis.rankings import Ranking
from noisebench.reporting.figures.chart import wrapped
from noisebench.reporting.figures.layout import panel_grid
from noisebench.reporting.figures.panels import Panel, legend_of
from noisebench.reporting.figures.scales import LOG, gap_scale, needs_log
from noisebench.reporting.figures.styled_figure import StyledFigure
from noisebench.reporting.figures.styles import LineStyles, always_shown, with_sparse_markers
from noisebench.reporting.numbers import p_equals

QUESTION = "Would the methods differ on other instances like these?"
_OVERHANG = 0.006  # of a bar beyond its methods, as a share of the axis


def profile(ranking: Ranking, styles: LineStyles) -> Figure:
    """Plots the performance profile of Dolan and Moré (2002), over the methods' mean costs.

    A curve gives the share of instances on which a method is within some distance of the best one.
    The usual ratio to the best is written as an excess in percent.
    """
    columns = [entry.cells for entry in ranking.entries]
    excess = np.array([_excesses(row) for row in zip(*columns, strict=True)]).T
    rows = {entry.label: np.sort(row) for entry, row in zip(ranking.entries, excess, strict=True)}
    legend = legend_of([Panel("", cells) for cells in columns], styles)
    gaps = excess.ravel().tolist()
    log = needs_log([gaps])
    x = "distance from the best mean (%)" + LOG * log
    figure, (axes,) = panel_grid([""], legend, x, "instances within it (%)")
    gap_scale(axes, gaps, log, "x")
    # Even steps on the page, whatever the scale, keep the markers evenly spread.
    scale = axes.xaxis.get_transform()
    ends = scale.transform(np.array([0, axes.get_xlim()[1]]))
    distances = scale.inverted().transform(np.linspace(ends[0], ends[1], 500))
    for index, label in enumerate(label for label in styles if label in rows):
        shares = 100 * np.searchsorted(rows[label], distances, side="right") / excess.shape[1]
        axes.plot(distances, shares, **with_sparse_markers(styles[label], index))
    axes.set_ylim(-4, 104)
    return figure


def profile_notes(ranking: Ranking) -> list[str]:
    """The sentences that say why a curve of the profile may end below 100%."""
    notes = []
    if any(entry.failed for entry in ranking.entries):
        notes.append(
            "An instance never counts for a method that fails on it more often than another."
        )
    rows = zip(*(entry.cells for entry in ranking.entries), strict=True)
    if any(row[places_of(row).index(0)].exact_mean_cost == 0 for row in rows):
        notes.append(
            "An instance whose best mean is 0 counts only for the methods that have that mean."
        )
    return notes


def _excesses(row: Sequence[Cell]) -> list[float]:
    """By how many percent each mean on one instance is worse than the best cell's.

    It is infinite for a cell that fails more often, or always, and for any excess over 0.
    """
    places = places_of(row)
    best = row[places.index(0)]

    def excess(cell: Cell, place: int) -> float:
        if not cell.runs or cell.failed_share > best.failed_share:
            return math.inf
        if place == 0:
            return 0.0
        lead = cell.exact_mean_cost - best.exact_mean_cost
        return float(100 * lead / abs(best.mean_cost)) if best.mean_cost else math.inf

    return list(map(excess, row, places))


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
    ranks = [entry.mean_rank for entry in entries]
    bars = cliques(ranks, math.inf if _is_level(ranking) else difference)
    names = [wrapped(f"{entry.label} ({entry.mean_rank:.2f})", 36) for entry in entries]
    # Heights are in inches, down from the axis.
    pitch = 0.1 + 0.14 * max(name.count("\n") + 1 for name in names)
    top, half = 0.3 + 0.09 * len(bars), (count + 1) // 2
    depth = top + pitch * (half - 0.4)
    figure = StyledFigure((9, depth + 1.45), layout="constrained")
    axes = figure.add_subplot()
    left, right = 1 - 0.03 * count, 1.03 * count
    for index, (entry, name) in enumerate(zip(entries, names, strict=True)):
        edge, row, side = (left, index, -1) if index < half else (right, count - 1 - index, 1)
        rank, y = entry.mean_rank, top + pitch * row
        # The test is of all the methods together, so a page must not hide one of them.
        style = always_shown(styles[entry.label])
        axes.plot([rank, rank, edge], [0, y, y], markevery=[2], clip_on=False, **style)
        align = "right" if side < 0 else "left"
        axes.annotate(
            name, (edge, y), (7 * side, 0), textcoords="offset points", ha=align, va="center"
        )
    for row, (low, high) in enumerate(bars):
        bar = low - _OVERHANG * count, high + _OVERHANG * count
        axes.plot(bar, [0.14 + 0.09 * row] * 2, "k", linewidth=3, solid_capstyle="round")
    axes.set(xlim=(left, right), ylim=(depth, 0), yticks=[])
    axes.set_xticks(range(1, count + 1, 1 + count // 21))
    axes.xaxis.tick_top()
    axes.xaxis.set_label_position("top")
    test = f"Nemenyi's test at α = {ranking.alpha:g}: critical difference {difference:.2f}"
    if ranking.friedman_p is not None:
        test = f"Friedman's test: {p_equals(ranking.friedman_p)}. {test}"
    axes.set_xlabel(f"{QUESTION}\n{test}\n\nmean rank")
    axes.grid(False)
    for name, spine in axes.spines.items():
        spine.set_visible(name == "top")
    return figure


def difference_notes(ranking: Ranking) -> list[str]:
    """The sentences that say what the bars of the critical-difference diagram mean."""
    bars = "A bar joins methods that Nemenyi's test, over the instances, cannot tell apart."
    if _is_level(ranking):
        bars = "Friedman's test, over the instances, finds no difference, so one bar joins all."
    notes = [
        f"{bars} Joined methods may still differ on these very instances, which van Elteren's "
        "test over the runs decides."
    ]
    if len(ranking.instances) < 5:
        notes.append(f"With only {len(ranking.instances)} instances, the diagram is a rough guide.")
    if any(entry.failed for entry in ranking.entries):
        notes.append("On each instance, a method that fails more often ranks lower.")
    return notes


def _is_level(ranking: Ranking) -> bool:
    """Whether Friedman's test finds no difference, in which case no pair is to be tested."""
    return ranking.friedman_p is not None and ranking.friedman_p > ranking.alpha
