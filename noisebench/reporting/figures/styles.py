"""The colour, the marker and the dashes by which a reader knows a method in every plot."""

from collections.abc import Iterable
from typing import Any

from noisebench.analysis.cells import natural_key
from noisebench.analysis.findings import Findings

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
GID_PREFIX = "method-"  # followed by the method's position among the `labels_of` the study

LineStyle = dict[str, Any]
LineStyles = dict[str, LineStyle]


def labels_of(findings: Findings) -> list[str]:
    """Every label of the whole study, in the order that gives each its style and its number."""
    labels = findings.context.labels | {cell.label for cell in findings.cells}
    return sorted(labels, key=natural_key)


def styles_of(labels: Iterable[str]) -> LineStyles:
    """A colour, a marker and a dash pattern for each label, as keywords for Matplotlib.

    Colour alone tells ten methods apart; markers and dashes do the rest, and serve in print. The
    `gid` marks a method's artists in an SVG file, so that the HTML page can hide them.
    """
    return {
        label: {
            "color": COLOURS[i % len(COLOURS)],
            "marker": MARKERS[i % len(MARKERS)],
            "linestyle": DASHES[i // len(COLOURS) % len(DASHES)],
            "gid": f"{GID_PREFIX}{i}",
        }
        for i, label in enumerate(sorted(set(labels), key=natural_key))
    }


def always_shown(style: LineStyle) -> LineStyle:
    """A style whose artists the HTML page does not hide with their method."""
    return style | {"gid": None}


def with_sparse_markers(style: LineStyle, index: int) -> LineStyle:
    """A style for a curve of many points, with only a few markers.

    They are staggered by the curve's `index` among the others, so that equal curves both show.
    """
    return style | {"markevery": (0.03 + 0.037 * (index % 7), 0.26)}
