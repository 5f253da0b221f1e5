"""The style of every plot, and a Matplotlib figure that keeps it whoever saves or shows it."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from matplotlib import font_manager, rcParams, style
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure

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
    "ps.fonttype": 42,
    "svg.hashsalt": "noisebench",
}


@contextmanager
def plot_style() -> Iterator[None]:
    """A context in which Matplotlib has this package's settings in place of the user's."""
    with style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not")
        yield


class StyledFigure(Figure):
    """A figure that is saved in the `plot_style`, and that a notebook shows without pyplot.

    Matplotlib reads some settings, such as the type of fonts, only when it writes a file.
    """

    def savefig(self, fname: Any, **options: Any) -> None:
        """Saves the figure, as `matplotlib.figure.Figure.savefig` does."""
        font_type = rcParams["pdf.fonttype"]
        with plot_style():
            # PdfPages embeds fonts when it is closed, by the user's setting, and pages must match.
            if isinstance(fname, PdfPages):
                rcParams["pdf.fonttype"] = font_type
            super().savefig(fname, **options)

    def _repr_png_(self) -> bytes:
        content = io.BytesIO()
        self.savefig(content, format="png", dpi=110)
        return content.getvalue()
