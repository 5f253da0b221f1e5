"""Colours, axes, legends and grids of panels, shared by all plots."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from noisebench.analysis.cells import natural_key
from noisebench.reporting.figures.chart import wrapped

# Matplotlib's petroff10, a sequence made for colour-blind readers, with the strong colours first.
COLOURS = (
    "#3f90da",
    "#ffa90e",
    "#bd1f01",
    "#832db6",
    "#94a4a2",
    "#a96b59",
    "#92dadd",
    "#e76300",
    "#b9ac70",
    "#717581",
)
MARKERS = "osD^vP<X>*h"  # one more than the colours, so that 110 methods have a pair of their own
DASHES = ("-", "--", ":", "-.")

LineStyle = dict[str, Any]
LineStyles = dict[str, LineStyle]


def styles_of(labels: Iterable[str]) -> LineStyles:
    """A colour, a marker and a dash pattern for each label, as keywords for Matplotlib.

    Colour alone tells ten methods apart; markers and dashes do the rest, and serve in print.
    """
    return {
        label: {
            "color": COLOURS[i % len(COLOURS)],
            "marker": MARKERS[i % len(MARKERS)],
            "linestyle": DASHES[i // len(COLOURS) % len(DASHES)],
        }
        for i, label in enumerate(sorted(set(labels), key=natural_key))
    }


def with_sparse_markers(style: LineStyle, index: int) -> LineStyle:
    """A style for a curve of many points, with only a few markers.

    They are staggered by the curve's `index` among the others, so that equal curves both show.
    """
    return style | {"markevery": (0.03 + 0.037 * (index % 7), 0.26)}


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
    figure = Figure((width, height))
    panels = [figure.add_subplot(down, across, i + 1) for i in range(count)]
    for i, (axes, title) in enumerate(zip(panels, titles, strict=True)):
        axes.set_title(wrapped(title, 110 // across - 2, lines=2))
        axes.set(
            xlabel=wrapped(x, 40) if i + across >= count else "",
            ylabel="" if i % across else wrapped(y, 36),
        )
    if names:
        handles = [Line2D([], [], **style) for style in legend.values()]
        figure.legend(handles, names, loc="lower center", ncols=columns)
    return figure, panels


def short(number: float, _: object = None) -> str:
    """A number in few characters. It serves as a tick formatter, which is also given a position.

    >>> short(0.001), short(2000), short(1e7), short(2.5e-5)
    ('0.001', '2000', '1e7', '2.5e-5')
    """
    digits, _, power = format(number, ".3e" if 0 < abs(number) < 0.001 else ".4g").partition("e")
    digits = digits.rstrip("0").rstrip(".") if "." in digits else digits
    return f"{digits}e{int(power)}" if power else digits


def log_x(axes: Axes) -> None:
    """Makes the horizontal axis logarithmic, with plain numbers. The data must be plotted first."""
    axes.set_xscale("log")
    low, high = axes.dataLim.intervalx
    steps = (1, 2, 5) if high < 30 * low else (1,)
    axes.xaxis.set_major_locator(ticker.LogLocator(subs=steps, numticks=7))
    axes.xaxis.set_major_formatter(short)
    axes.minorticks_off()


def gap_scale(axes: Axes, gaps: Sequence[float], which: str = "y") -> None:
    """Chooses the scale and the limits of the axis, "x" or "y", that shows these gaps.

    It is linear while the gaps are of one size. Otherwise it is logarithmic, above a linear stretch
    that holds zero.
    """
    sizes = sorted(abs(gap) for gap in gaps if gap and math.isfinite(gap))
    axis, limit = (axes.yaxis, axes.set_ylim) if which == "y" else (axes.xaxis, axes.set_xlim)
    lowest = min([0.0, *gaps])
    if sizes and sizes[-1] > 20 * (small := sizes[len(sizes) // 10]):
        knee = 10.0 ** math.floor(math.log10(max(small, sizes[-1] / 1e5)))
        scale = axes.set_yscale if which == "y" else axes.set_xscale
        scale("symlog", linthresh=knee, linscale=0.5)
        axis.set_major_formatter(short)
        limit(1.3 * lowest - 0.15 * knee, 1.5 * sizes[-1])
    else:
        top = max(sizes, default=1.0)
        limit(lowest - 0.04 * top, 1.08 * top)
    axes.minorticks_off()
