"""Grids of panels with their legend and their labels, shared by all plots."""

import math
from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from noisebench.reporting.figures.chart import wrapped
from noisebench.reporting.figures.panels import Panel
from noisebench.reporting.figures.scales import LOG, gap_scale, needs_log
from noisebench.reporting.figures.styled_figure import StyledFigure
from noisebench.reporting.figures.styles import LineStyles


def panel_grid(
    titles: Sequence[str], legend: LineStyles, x: str, y: str
) -> tuple[Figure, list[Axes]]:
    """A figure with a panel for each title, above one legend. `x` and `y` label the axes."""
    count = len(titles)
    across = 2 if count == 4 else min(count, 3)
    down = math.ceil(count / across)
    width = 7.0 if count == 1 else 10.0
    # Matplotlib hides a label that starts with an underscore.
    names = [" " * name.startswith("_") + wrapped(name, 52) for name in legend]
    longest = max((len(line) for name in names for line in name.split("\n")), default=0)
    columns = max(1, min(len(names), int(width / (0.75 + 0.068 * longest))))
    tallest = max((name.count("\n") + 1 for name in names), default=1)
    below = math.ceil(len(names) / columns) * (0.06 + 0.14 * tallest)
    height = (3.6, 3.1, 2.6)[across - 1] * down + 0.5 + below
    figure = StyledFigure((width, height))
    panels = [figure.add_subplot(down, across, i + 1) for i in range(count)]
    for i, (axes, title) in enumerate(zip(panels, titles, strict=True)):
        axes.set_title(wrapped(title, 110 // across - 2, lines=2))
        axes.set(
            xlabel=wrapped(x, 44) if i + across >= count else "",
            ylabel="" if i % across else wrapped(y, 40),
        )
    if names:
        handles = [Line2D([], [], **style) for style in legend.values()]
        box = figure.legend(handles, names, loc="lower center", ncols=columns)
        for style, line, text in zip(legend.values(), box.get_lines(), box.texts, strict=True):
            line.set_gid(style.get("gid", ""))
            text.set_gid(style.get("gid", ""))
    return figure, panels


def gap_axes(
    grid: Sequence[Axes], panels: Sequence[Panel], gaps: Sequence[Sequence[float]], prefix: str = ""
) -> None:
    """Scales and labels the vertical axes of a figure's panels.

    Args:
        grid: The axes.
        panels: The panel of each.
        gaps: For each, the gaps that must be in sight.
        prefix: What the gaps are, such as "mean ".
    """
    log, mixed = needs_log(gaps), len({panel.is_absolute for panel in panels}) > 1
    for axes, panel, shown in zip(grid, panels, gaps, strict=True):
        gap_scale(axes, shown, log)
        if mixed or axes.get_subplotspec().is_first_col():  # type: ignore[union-attr]
            axes.set_ylabel(prefix + panel.quantity + LOG * log)
