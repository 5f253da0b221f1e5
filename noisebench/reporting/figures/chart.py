"""A figure that is drawn on demand, in one style whatever the user's Matplotlib settings."""

import io
import textwrap
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine, TightLayoutEngine

from noisebench.reporting.document import printable
from noisebench.reporting.figures.styled_figure import plot_style
from noisebench.reporting.figures.styles import GID_PREFIX

_NOTE_LINE = 0.15  # in inches
# Without dates, equal results give equal files.
_METADATA: dict[str, dict[str, Any]] = {
    "pdf": {"CreationDate": None},
    "svg": {"Date": None},
    "png": {},
}


@dataclass(frozen=True)
class Chart:
    """A plot with its title and caption. Nothing is drawn until it is asked for.

    Attributes:
        name: What its file name is made from.
        topic: The section of a page in which it stands.
        title: Its title.
        caption: How to read any chart of its kind.
        draw: Draws the plot, without its title and its notes, on a `StyledFigure`.
        notes: Sentences that the figure carries at its foot, such as what it leaves out.
    """

    name: str
    topic: str
    title: str
    caption: str
    draw: Callable[[], Figure]
    notes: Sequence[str] = ()

    def figure(self) -> Figure:
        """Draws the finished figure, anew at each call. It is not registered with pyplot."""
        with plot_style():
            figure = self.draw()
            _finish(figure, self.title, self.notes)
        _number_artists(figure)
        return figure

    def render(self, formats: Sequence[str]) -> dict[str, bytes]:
        """Draws the plot, and returns its file's content in each format: "pdf", "svg" or "png"."""
        figure, files = self.figure(), {}
        for form in formats:
            content = io.BytesIO()
            figure.savefig(content, format=form, metadata=_METADATA[form])
            files[form] = content.getvalue()
        return files


def _finish(figure: Figure, title: str, notes: Sequence[str]) -> None:
    """Adds the title and the notes, and fits the axes between them and the legend."""
    width = figure.get_figwidth()
    text = wrapped(" ".join(notes), int(17 * width), lines=20)
    foot = _NOTE_LINE * (len(text.splitlines()) + 0.5) if notes else 0.0
    height = figure.get_figheight() + foot
    figure.set_figheight(height)
    if notes:
        figure.text(0.5, 0.07 / height, text, ha="center", va="bottom", size=7.5, color="#444444")
    heading = figure.suptitle(wrapped(title, int(11 * width)))
    bottom = foot / height
    if isinstance(engine := figure.get_layout_engine(), ConstrainedLayoutEngine):
        engine.set(rect=(0, bottom, 1, 1 - bottom))
        return
    for legend in figure.legends:
        legend.set_bbox_to_anchor((0, bottom, 1, 1))
        bottom += legend.get_window_extent().height / figure.bbox.height
    heading.set(y=1 - 0.08 / height, in_layout=False)
    top = 1 - 0.1 / height - heading.get_window_extent().height / figure.bbox.height
    # Laying a grid out once takes half the time of a layout that stays active.
    TightLayoutEngine(pad=0.8, rect=(0, bottom, 1, top)).execute(figure)


def _number_artists(figure: Figure) -> None:
    """Adds a serial number to the `gid` of each method's artists, since SVG ids must differ."""
    artists = [artist for axes in figure.axes for artist in axes.get_children()]
    for legend in figure.legends:
        artists += [*legend.get_lines(), *legend.texts]
    for number, artist in enumerate(artists):
        if (gid := artist.get_gid() or "").startswith(GID_PREFIX):
            artist.set_gid(f"{gid}-{number}")


def wrapped(text: str, width: int, lines: int = 3) -> str:
    """A name wrapped to about so many lines of this width.

    One that is too long loses its middle, since names often differ only at the end.
    """
    text, room = printable(text), lines * width
    if len(text) > room:
        text = f"{text[: room // 2]}…{text[-room // 2 + 1 :]}"
    return textwrap.fill(text, width, break_on_hyphens=False)
