"""Shows a pool's progress on standard error: a bar on a terminal, plain lines elsewhere."""

import os
import sys
from collections.abc import Iterator
from datetime import timedelta
from typing import TYPE_CHECKING, Protocol

from noisebench.experiment.execution.log import ProgressLog, one_line
from noisebench.experiment.execution.progress import PoolProgress
from noisebench.plurals import counted

if TYPE_CHECKING:
    from rich.console import Console, RenderableType


class RunsView(Protocol):
    """A view of the runs that are going on."""

    def lines(self) -> list[str]:
        """A line for each run that has news since the last call."""

    def picture(self, console: "Console") -> "RenderableType":
        """One frame for a terminal."""


def on_terminal() -> bool:
    """Whether standard error is a terminal that can redraw a line."""
    return bool(sys.stderr and sys.stderr.isatty()) and os.environ.get("TERM") != "dumb"


def progress_log(view: RunsView | None = None) -> ProgressLog:
    """The listener that suits standard error: a bar or plain lines, with a view if given."""
    if on_terminal():
        return _Bar(view)
    return _LinesWithView(view) if view else ProgressLog()


class _LinesWithView(ProgressLog):
    """A progress log that also prints the lines of a view, every second."""

    def __init__(self, view: RunsView) -> None:
        super().__init__()
        self._view, self._shown = view, 0.0

    def advanced(self, progress: PoolProgress) -> None:
        """Prints what is due."""
        super().advanced(progress)
        if progress.elapsed >= self._shown + 1:
            self._shown = progress.elapsed
            self._show()

    def ended(self, progress: PoolProgress) -> None:
        """Prints the view's last lines, and the totals."""
        self._show()
        super().ended(progress)

    def _show(self) -> None:
        for line in self._view.lines():
            self.say(line)


class _Bar(ProgressLog):
    """A progress log that draws a bar in place of the periodic lines."""

    def __init__(self, view: RunsView | None) -> None:
        from rich.console import Console
        from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn

        console = Console(stderr=True)

        class BelowView(Progress):
            def get_renderables(self) -> Iterator["RenderableType"]:
                if view:
                    yield view.picture(console)
                yield from super().get_renderables()

        super().__init__()
        # No thread redraws it: workers are forked while it shows, and could inherit a held lock.
        self._bar = BelowView(
            BarColumn(),
            MofNCompleteColumn(),
            TextColumn("{task.description}"),
            console=console,
            auto_refresh=False,
            transient=True,
            redirect_stdout=False,
        )
        self._task = self._bar.add_task("")
        self._drawn = -1.0

    def say(self, text: str) -> None:
        """Prints one line above the bar."""
        self._bar.console.print(
            one_line(text), markup=False, emoji=False, highlight=False, soft_wrap=True
        )

    def started(self, progress: PoolProgress) -> None:
        """Announces the runs, and shows the bar."""
        super().started(progress)
        self._bar.update(self._task, total=progress.total)
        self._bar.start()
        self._bar.console.show_cursor()  # or Ctrl-Z would leave the shell without one

    def advanced(self, progress: PoolProgress) -> None:
        """Redraws the bar, at most five times a second."""
        if progress.elapsed - self._drawn >= 0.2:
            self._drawn, left = progress.elapsed, progress.seconds_left()
            parts = [
                *([f"[red]{counted(progress.failed, 'failure')}[/]"] if progress.failed else []),
                f"{timedelta(seconds=int(progress.elapsed))} elapsed",
                f"{'?' if left is None else timedelta(seconds=round(min(left, 1e9)))} left",
            ]
            done = progress.done + progress.failed
            self._bar.update(self._task, total=progress.total)
            self._bar.update(self._task, completed=done, description=", ".join(parts), refresh=True)

    def ended(self, progress: PoolProgress) -> None:
        """Removes the bar, and prints the totals."""
        self._bar.stop()
        super().ended(progress)
