"""Plots of the mean gap against one swept parameter, or two."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from noisebench.analysis.cells import Cell, grouped, mean_gap, natural_key
from noisebench.reporting.figures.chart import wrapped
from noisebench.reporting.figures.layout import DASHES, LineStyles, gap_scale, panel_grid, short
from noisebench.reporting.figures.panels import Panel

UNSET = "default"
_GREYS = ("#222222", "#777777", "#b5b5b5")


def setting(cell: Cell, parameter: str) -> str:
    """The value of a parameter in a cell's runs as text, or "default" if it was not written."""
    value = cell.runs[0].method.params.get(parameter, UNSET)
    return f"{value:.12g}" if isinstance(value, float) else str(value)


def swept(cells: Sequence[Cell]) -> dict[str, list[Cell]]:
    """The swept parameters among the cells of one method, each with the cells of its sweep.

    A cell belongs to a sweep if another on its instance differs from it in that parameter alone.
    """
    parameters = _parameters(cells)
    found = {}
    for parameter in parameters:
        rest = [other for other in parameters if other != parameter]
        lines = grouped(cells, lambda c: (c.instance, *(setting(c, p) for p in rest)))  # noqa: B023
        varied = [line for line in lines.values() if len({setting(c, parameter) for c in line}) > 1]
        if varied:
            found[parameter] = [cell for line in varied for cell in line]
    return found


def one_parameter(panels: list[Panel], styles: LineStyles, parameter: str) -> Figure:
    """Plots the mean gap against the values of one parameter.

    There is a grey line for each setting of the other parameters, through points in the methods'
    colours.
    """
    everything = [cell for panel in panels for cell in panel.cells]
    others = [
        other
        for other in _parameters(everything)
        if other != parameter and any(len(_levels(panel.cells, other)) > 1 for panel in panels)
    ]

    def line_of(cell: Cell) -> str:
        return ", ".join(f"{other}={setting(cell, other)}" for other in others)

    names = sorted(set(map(line_of, everything)), key=natural_key)
    lines: LineStyles = {
        name: {
            "color": _GREYS[i // len(DASHES) % len(_GREYS)],
            "linestyle": DASHES[i % len(DASHES)],
        }
        for i, name in enumerate(names)
    }
    legend = lines if 1 < len(lines) <= len(DASHES) * len(_GREYS) else {}
    figure, grid = panel_grid([panel.title for panel in panels], legend, parameter, "mean gap (%)")
    for axes, panel in zip(grid, panels, strict=True):
        levels, shown = _levels(panel.cells, parameter), []
        for name, cells in grouped(panel.cells, line_of).items():
            at = grouped(cells, lambda cell: setting(cell, parameter))
            points = [(x, at[level]) for x, level in enumerate(levels) if level in at]
            means = [mean_gap(group) for _, group in points]
            axes.plot(
                [x for x, _ in points], [mean for mean, _ in means], linewidth=1, **lines[name]
            )
            for (x, group), (mean, margin) in zip(points, means, strict=True):
                axes.errorbar(x, mean, margin, elinewidth=0.8, **styles[group[0].label])
                shown += [mean, mean + margin]
        axes.set_xticks(range(len(levels)), _ticks(levels), **_slant(levels))
        gap_scale(axes, shown)
    return figure


def two_parameters(panels: list[Panel], x: str, y: str) -> Figure:
    """Plots the mean gap as a heat map over the values of the parameters `x` and `y`."""
    figure, grid = panel_grid([panel.title for panel in panels], {}, x, y)
    for axes, panel in zip(grid, panels, strict=True):
        columns, rows = _levels(panel.cells, x), _levels(panel.cells, y)
        table = np.full((len(rows), len(columns)), np.nan)
        squares = grouped(panel.cells, lambda cell: (setting(cell, y), setting(cell, x)))
        for (row, column), cells in squares.items():
            table[rows.index(row), columns.index(column)] = mean_gap(cells)[0]
        mesh = axes.pcolormesh(range(len(columns)), range(len(rows)), table, cmap="cividis_r")
        figure.colorbar(mesh, ax=axes, label="mean gap (%)")
        axes.set_xticks(range(len(columns)), _ticks(columns), **_slant(columns))
        axes.set_yticks(range(len(rows)), _ticks(rows))
        axes.grid(False)
        if len(columns) <= (12 if len(panels) == 1 else 6) and len(rows) <= 12:
            dark = 0.55 * np.nanmin(table) + 0.45 * np.nanmax(table)
            for i, j in np.argwhere(np.isfinite(table)):
                ink = "white" if table[i, j] > dark else "black"
                text = short(float(f"{table[i, j]:.3g}"))
                axes.text(j, i, text, color=ink, ha="center", va="center", size=7)
    return figure


def _parameters(cells: Iterable[Cell]) -> list[str]:
    return sorted({name for cell in cells for name in cell.runs[0].method.params})


def _levels(cells: Iterable[Cell], parameter: str) -> list[str]:
    """The values that a parameter takes in the cells: numbers in order, and then words."""

    def order(text: str) -> tuple[float, object]:
        try:
            return float(text), natural_key(text)
        except ValueError:
            return np.inf, natural_key(text)

    return sorted({setting(cell, parameter) for cell in cells}, key=order)


def _ticks(levels: list[str]) -> list[str]:
    """The labels of an axis's ticks. Of many values, only every few are named."""
    every = 1 + len(levels) // 16
    return ["" if i % every else wrapped(level, 18, lines=2) for i, level in enumerate(levels)]


def _slant(levels: list[str]) -> dict[str, Any]:
    """The keywords that slant the ticks' labels, if they would otherwise overlap."""
    crowded = len(levels) * max(map(len, levels)) > 28
    return {"rotation": 40, "ha": "right", "rotation_mode": "anchor"} if crowded else {}
