"""`solve --watch`: the best tour and the curve of the best value, while the search goes on."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from noisebench.cli.progress import on_terminal
from noisebench.cli.watching.braille import polyline
from noisebench.cli.watching.snapshots import headline, tour_points
from noisebench.messages import say_if_possible
from noisebench.methods.base.live import Snapshot
from noisebench.problems import Instance

if TYPE_CHECKING:
    from rich.console import RenderableType
    from rich.live import Live


class Watch:
    """A context that shows a run as it goes. Pass it to the run as its `watch` function.

    The run only hands over snapshots. On a terminal another thread draws them, outside the budget.
    Elsewhere a line is printed every second.
    """

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self._latest: Snapshot | None = None
        self._curve: list[tuple[float, float]] = []
        self._live: Live | None = None
        self._logged = -1.0

    def __enter__(self) -> Watch:
        if on_terminal():
            from rich.console import Console
            from rich.live import Live

            self._console = Console(stderr=True)
            self._live = Live(
                console=self._console,
                get_renderable=self._picture,
                refresh_per_second=8,
                redirect_stdout=False,
            )
            self._live.start()
        return self

    def __exit__(self, *_: Any) -> None:
        if self._live:
            self._live.stop()
        elif self._latest and self._latest.seconds != self._logged:
            say_if_possible(self._headline(self._latest))

    def __call__(self, snapshot: Snapshot) -> None:
        if len(self._curve) >= 2000:
            self._curve = self._curve[::2]
        self._curve.append((snapshot.seconds, snapshot.value))
        self._latest = snapshot
        if not self._live and snapshot.seconds >= self._logged + 1:
            self._logged = snapshot.seconds
            say_if_possible(self._headline(snapshot))

    def _headline(self, now: Snapshot) -> str:
        return headline(self.instance.name, now)

    def _picture(self) -> RenderableType:
        """One frame: the best tour if it can be drawn, the curve of the best value, and a line."""
        from rich.console import Group
        from rich.panel import Panel
        from rich.table import Table
        from rich.text import Text

        now, curve = self._latest, np.array(self._curve[:], float)
        if now is None:
            return Text("starting")
        if self._console.options.ascii_only:
            return Text(self._headline(now))
        width, rows = self._console.width, max(2, min(24, self._console.height - 5))
        tour = tour_points(self.instance, now.solution)
        columns = max(4, width // (1 if tour is None else 2) - 2)
        # The first values of a search would flatten all the rest.
        curve = curve[len(curve) // 10 :]
        title = f"best value: {curve[0, 1]:.7g} to {curve[-1, 1]:.7g}"
        drawings = {title: polyline(curve, columns, rows, true_shape=False)}
        if tour is not None:
            drawings = {"best tour": polyline(tour, columns, rows, true_shape=True)} | drawings
        panels = Table.grid()
        panels.add_row(
            *(
                Panel(Text("\n".join(lines), no_wrap=True), title=name, padding=0, expand=False)
                for name, lines in drawings.items()
            )
        )
        return Group(panels, Text(self._headline(now)))
