"""Plots of the mean gap against one swept parameter, or two."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from noisebench.analysis.cells import Cell, grouped, natural_key
from noisebench.experiment.record import MethodInfo
from noisebench.reporting.figures.chart import wrapped
from noisebench.reporting.figures.layout import gap_axes, panel_grid
from noisebench.reporting.figures.means import aside, complete_mean, draw_means, failure_text
from noisebench.reporting.figures.panels import Panel
from noisebench.reporting.figures.scales import short
from noisebench.reporting.figures.styles import DASHES, LineStyles, always_shown

UNSET = "default"
_GREYS = ("#222222", "#777777", "#b5b5b5")


def method_of(cell: Cell) -> MethodInfo:
    """The method of a cell's runs. The cell must have an attempt."""
    return (cell.runs or cell.failures)[0].method


def setting(cell: Cell, parameter: str) -> str:
    """The value of a parameter in a cell's runs as text, or "default" if it was not written."""
    value = method_of(cell).params.get(parameter, UNSET)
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
    figure, grid = panel_grid([panel.title for panel in panels], legend, parameter, "")
    shown = []
    for axes, panel in zip(grid, panels, strict=True):
        levels, gaps = _levels(panel.cells, parameter), []
        series = grouped(panel.cells, line_of)
        for index, (name, cells) in enumerate(series.items()):
            shift = aside(axes, index, len(series))
            at = grouped(cells, lambda cell: setting(cell, parameter))
            points = [(x, at[level]) for x, level in enumerate(levels) if level in at]
            means = [complete_mean(group) for _, group in points]
            axes.plot([x for x, _ in points], means, linewidth=1, transform=shift, **lines[name])
            for x, group in points:
                # A line runs through several labels, so a page must not hide one of them.
                gaps += draw_means(axes, [(x, group)], always_shown(styles[group[0].label]), shift)
        axes.set_xticks(range(len(levels)), _ticks(levels), **_slant(levels))
        axes.set_xlim(-0.3, len(levels) - 0.7)
        shown.append(gaps)
    gap_axes(grid, panels, shown, "mean ")
    return figure


def two_parameters(panels: list[Panel], x: str, y: str) -> Figure:
    """Plots the mean gap as a heat map over the values of the parameters `x` and `y`.

    A square in which any run failed is hatched, and says how many did.
    """
    figure, grid = panel_grid([panel.title for panel in panels], {}, x, y)
    for axes, panel in zip(grid, panels, strict=True):
        columns, rows = _levels(panel.cells, x), _levels(panel.cells, y)
        settings = grouped(panel.cells, lambda cell: (setting(cell, y), setting(cell, x)))
        squares = {(rows.index(r), columns.index(c)): cells for (r, c), cells in settings.items()}
        table = np.full((len(rows), len(columns)), np.nan)
        for place, cells in squares.items():
            table[place] = complete_mean(cells)
        mesh = axes.pcolormesh(range(len(columns)), range(len(rows)), table, cmap="cividis_r")
        if np.isfinite(table).any():
            figure.colorbar(mesh, ax=axes, label=f"mean {panel.quantity}")
        axes.set_xticks(range(len(columns)), _ticks(columns), **_slant(columns))
        axes.set_yticks(range(len(rows)), _ticks(rows))
        axes.grid(False)
        roomy = len(columns) <= (12 if len(panels) == 1 else 6) and len(rows) <= 12
        darkness = np.asarray(mesh.norm(np.nan_to_num(table)))
        for place, cells in squares.items():
            _label_square(axes, place, cells, darkness[place], roomy)
    return figure


def _label_square(
    axes: Axes, place: tuple[int, int], cells: list[Cell], darkness: float, roomy: bool
) -> None:
    """Writes a square's mean gap on it if there is room, and in any case marks failed runs."""
    if any(cell.failures for cell in cells):
        text, ink = failure_text(cells).replace(" ", "\n") if roomy else "×", "black"
        # Plain white would look even better than the lightest colour.
        corner = place[1] - 0.5, place[0] - 0.5
        axes.add_patch(Rectangle(corner, 1, 1, fill=False, hatch="///", color="#cccccc", lw=0))
    else:
        text = short(float(f"{complete_mean(cells):.3g}")) if roomy else ""
        ink = "white" if darkness > 0.45 else "black"
    if text:
        axes.text(place[1], place[0], text, color=ink, ha="center", va="center", size=7)


def _parameters(cells: Iterable[Cell]) -> list[str]:
    return sorted({name for cell in cells for name in method_of(cell).params})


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
