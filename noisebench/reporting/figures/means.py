"""Mean gaps as points with confidence intervals, set apart where some runs failed."""

import math
from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.transforms import ScaledTranslation, Transform

from noisebench.analysis.cells import Cell
from noisebench.analysis.curves import mean_point
from noisebench.reporting.figures.styles import LineStyle

FAILURE_NOTE = (
    "A hollow marker is the mean of the finished runs alone, and ranks below every filled one. "
    "There is none where all runs on an instance failed."
)


def complete_mean(cells: Sequence[Cell]) -> float:
    """The mean gap of some cells, or NaN, which breaks a line, if any of their runs failed."""
    point = None if any(cell.failures for cell in cells) else mean_point(cells)
    return math.nan if point is None else point[0]


def failure_text(cells: Sequence[Cell]) -> str:
    """How many of the cells' runs failed, as in "3/10 failed"."""
    failed, runs = sum(len(cell.failures) for cell in cells), sum(cell.attempts for cell in cells)
    return f"{failed}/{runs} failed"


def aside(axes: Axes, index: int, count: int) -> Transform:
    """The transform that sets one of several series slightly apart, so that its intervals show."""
    inches = min(0.025, 0.16 / count) * (index - (count - 1) / 2)
    return axes.transData + ScaledTranslation(inches, 0, axes.figure.dpi_scale_trans)


def draw_means(
    axes: Axes,
    points: Sequence[tuple[float, Sequence[Cell]]],
    style: LineStyle,
    transform: Transform,
) -> list[float]:
    """Draws a method's mean gaps, and joins those of which no run failed.

    Args:
        axes: Where to draw.
        points: Each horizontal position, with the cells whose mean stands there.
        style: The method's style.
        transform: Sets the points `aside`. The horizontal limits must then be set by hand.

    Returns:
        The gaps that the vertical axis must show.
    """
    common = {"color": style["color"], "gid": style["gid"], "transform": transform}
    complete = [complete_mean(cells) for _, cells in points]
    axes.plot([x for x, _ in points], complete, **style | common)
    shown, bars_x, bars_y = [], [], []
    for x, cells in points:
        if (point := mean_point(cells)) is None:
            continue
        mean, margin = point
        shown += [mean, mean + margin]
        bars_x += [x, x, math.nan]
        bars_y += [mean - margin, mean + margin, math.nan]
        if any(cell.failures for cell in cells):
            axes.plot(x, mean, marker=style["marker"], markerfacecolor="white", zorder=3, **common)
            axes.annotate(
                failure_text(cells),
                (x, mean),
                (0, 5),
                xycoords=transform,
                textcoords="offset points",
                ha="center",
                size=6.5,
                gid=style["gid"],
            )
    axes.plot(bars_x, bars_y, linewidth=0.7, **common)
    return shown
