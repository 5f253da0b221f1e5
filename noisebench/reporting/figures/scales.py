"""The scales of axes. All panels of a figure get the same kind, and a label names a log scale."""

import math
from collections.abc import Sequence

from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis

from noisebench.analysis.cells import Cell
from noisebench.analysis.curves import Against

LOG = ", log scale"


def short(number: float, _: object = None) -> str:
    """A number in few characters. It serves as a tick formatter, which is also given a position.

    >>> short(0.001), short(2000), short(1e7), short(2.5e-5)
    ('0.001', '2000', '1e7', '2.5e-5')
    """
    digits, _, power = format(number, ".3e" if 0 < abs(number) < 0.001 else ".4g").partition("e")
    digits = digits.rstrip("0").rstrip(".") if "." in digits else digits
    return f"{digits}e{int(power)}" if power else digits


def axis_name(cell: Cell, against: Against) -> str:
    """What an axis of traces counts, at a cell's budget."""
    if against == "trials":
        return "trials (NS)" if cell.budget_group.unit == "NS" else "trials"
    return "CPU seconds" if against == "time" else "effort (evaluations)"


def log_x(axes: Axes) -> None:
    """Makes the horizontal axis logarithmic, with plain numbers. The data must be plotted first."""
    axes.set_xscale("log")
    _plain_log_ticks(axes.xaxis, *axes.dataLim.intervalx)


def log_y(axes: Axes) -> None:
    """Makes the vertical axis logarithmic, with plain numbers. The data must be plotted first."""
    axes.set_yscale("log")
    low, high = axes.dataLim.intervaly
    if high < 5 * low:  # so that there are ticks to read
        axes.set_ylim(low / 2.3, high * 2.3)
    _plain_log_ticks(axes.yaxis, low, high)


def _plain_log_ticks(axis: Axis, low: float, high: float) -> None:
    steps = (1, 2, 5) if high < 40 * low else (1,)
    axis.set_major_locator(ticker.LogLocator(subs=steps, numticks=7))
    axis.set_major_formatter(short)
    axis.set_minor_locator(ticker.NullLocator())


def needs_log(panels: Sequence[Sequence[float]]) -> bool:
    """Whether the gaps in a figure's panels differ too much for linear axes.

    They do if they span a factor of 20 in most panels, or of 100 in any.
    """
    spans = [sizes[-1] / sizes[len(sizes) // 10] for sizes in map(_sizes, panels) if sizes]
    return any(span > 100 for span in spans) or 2 * sum(span > 20 for span in spans) > len(spans)


def gap_scale(axes: Axes, gaps: Sequence[float], log: bool, which: str = "y") -> None:
    """Sets the scale and the limits of the axis, "x" or "y", that shows these gaps.

    With `log` it is logarithmic, above a linear stretch that holds zero.
    """
    sizes = _sizes(gaps) or [1.0]
    axis, limit = (axes.yaxis, axes.set_ylim) if which == "y" else (axes.xaxis, axes.set_xlim)
    lowest = min([0.0, *filter(math.isfinite, gaps)])
    if log:
        knee = 10.0 ** math.floor(math.log10(max(sizes[len(sizes) // 10], sizes[-1] / 1e5)))
        scale = axes.set_yscale if which == "y" else axes.set_xscale
        scale("symlog", linthresh=knee, linscale=0.5)
        axis.set_major_formatter(short)
        top = 1.5 * sizes[-1]
        if top < 30 * knee and not lowest:
            axis.set_ticks([knee * step for step in (0, 1, 2, 5, 10, 20) if knee * step <= top])
        limit(1.3 * lowest - 0.15 * knee, top)
    else:
        limit(lowest - 0.04 * sizes[-1], 1.08 * sizes[-1])
    axis.set_minor_locator(ticker.NullLocator())


def _sizes(gaps: Sequence[float]) -> list[float]:
    return sorted(abs(float(gap)) for gap in gaps if gap and math.isfinite(gap))
