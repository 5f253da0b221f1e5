"""A figure that is drawn on demand, in one style whatever the user's Matplotlib settings."""

import io
import textwrap
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from matplotlib import font_manager, style
from matplotlib.figure import Figure
from matplotlib.layout_engine import TightLayoutEngine

from noisebench.reporting.document import printable

# For names in scripts that Matplotlib's own font lacks.
_FALLBACKS = {"Noto Sans CJK JP", "Arial Unicode MS", "Microsoft YaHei", "WenQuanYi Zen Hei"}
_STYLE: dict[str, Any] = {
    "font.family": ["DejaVu Sans", *sorted(_FALLBACKS & set(font_manager.get_font_names()))],
    "axes.titley": 1.0,
    "font.size": 8.5,
    "axes.titlesize": 9,
    "figure.titlesize": 11,
    "figure.labelsize": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#e8e8e8",
    "lines.linewidth": 1.4,
    "lines.markersize": 4.5,
    "legend.frameon": False,
    "legend.handlelength": 3.2,
    "savefig.dpi": 170,
    "text.parse_math": False,  # a label with dollar signs is text
    "pdf.fonttype": 42,  # publishers refuse Type 3 fonts
    "svg.hashsalt": "noisebench",
}
# Without dates, equal results give equal files.
_METADATA: dict[str, dict[str, Any]] = {
    "pdf": {"CreationDate": None},
    "svg": {"Date": None},
    "png": {},
}


@dataclass(frozen=True)
class Chart:
    """A plot with its title and caption. Nothing is drawn until it is rendered."""

    name: str  # from which its file name is made
    topic: str
    title: str
    caption: str  # how to read any chart of the topic
    draw: Callable[[], Figure]

    def render(self, formats: Sequence[str]) -> dict[str, bytes]:
        """Draws the plot, and returns its file's content in each format: "pdf", "svg" or "png"."""
        files = {}
        with style.context(["default", _STYLE]), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not")
            figure = self.draw()
            figure.suptitle(wrapped(self.title, int(11 * figure.get_figwidth())))
            if figure.get_layout_engine() is None:
                _fit(figure)
            for form in formats:
                content = io.BytesIO()
                figure.savefig(content, format=form, metadata=_METADATA[form])
                files[form] = content.getvalue()
        return files


def _fit(figure: Figure) -> None:
    """Lays out a grid of panels once, which takes half the time of a layout that stays active."""
    legend = sum(each.get_window_extent().height for each in figure.legends) / figure.bbox.height
    TightLayoutEngine(pad=0.8, rect=(0, legend, 1, 1)).execute(figure)


def wrapped(text: str, width: int, lines: int = 3) -> str:
    """A name wrapped to about so many lines of this width.

    One that is too long loses its middle, since names often differ only at the end.
    """
    text, room = printable(text), lines * width
    if len(text) > room:
        text = f"{text[: room // 2]}…{text[-room // 2 + 1 :]}"
    return textwrap.fill(text, width, break_on_hyphens=False)
