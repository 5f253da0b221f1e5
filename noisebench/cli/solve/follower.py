"""Follows the run of `solve`: shows its progress, keeps -o current, and saves it from a signal."""

import shutil
import signal
import sys
import time
import warnings
from contextlib import suppress
from pathlib import Path

from noisebench import formats
from noisebench.atomic_write import is_stream
from noisebench.cli.progress import on_terminal
from noisebench.errors import InputError, InputWarning
from noisebench.experiment.execution.cost import format_duration
from noisebench.experiment.execution.runner import cut_record
from noisebench.experiment.execution.signals import Stopped
from noisebench.experiment.record import Record
from noisebench.messages import say_if_possible
from noisebench.methods.base.live import LiveRun

# All in seconds by the wall clock.
WRITE_EVERY = 60.0
FIRST_LINE = 10.0  # in a log; later lines come ever less often
FIRST_DRAWING = 2.0  # in a terminal
_FIRST_GLANCE = 0.1
_DRAW_EVERY = 0.5


class Follower:
    """The `follow` function of one run, and a context whose end removes its progress line.

    Args:
        output: The file to keep current, if any. A pipe or a device is written only at the end.
        show_progress: Whether a long run is to show its progress on standard error.

    Attributes:
        stopped_by: The number of the signal that stopped the run, if one did.
    """

    def __init__(self, output: Path | None, *, show_progress: bool) -> None:
        self.stopped_by: int | None = None
        self._output = None if output is None or is_stream(output) else output
        self._show_progress = show_progress
        self._run: tuple[Record, LiveRun] | None = None
        self._began = self._next_write = self._next_line = 0.0
        self._drawn = self._warned = False

    def __enter__(self) -> "Follower":
        return self

    def __exit__(self, *_: object) -> None:
        if self._drawn:
            _draw("")

    def __call__(self, blank: Record, live: LiveRun) -> None:
        if self.stopped_by:  # a plug-in has caught the interruption
            raise Stopped(self.stopped_by)
        if self._run is None:
            self._run, self._began = (blank, live), time.monotonic()
            self._next_write = WRITE_EVERY
            self._next_line = FIRST_DRAWING if on_terminal() else FIRST_LINE
        if (elapsed := time.monotonic() - self._began) >= _FIRST_GLANCE:
            live.glance()
        if self._output and elapsed >= self._next_write:
            self._next_write = elapsed + WRITE_EVERY
            self._write(live, self._output)
        if self._show_progress and elapsed >= self._next_line:
            self._show(live, elapsed)

    def stop(self, number: int) -> None:
        """Takes the best solution of the run, which the signal of this number is about to end."""
        self.stopped_by = number
        if self._run:
            self._run[1].last_look()

    def cut_record(self) -> Record | None:
        """The record of the run after its interruption, or None if it had no valid solution."""
        if self._run is None or (best := self._run[1].seen()) is None:
            return None
        name = signal.Signals(self.stopped_by or signal.SIGINT).name
        return cut_record(
            *self._run, best, f"cut short by {name} at {best.progress:.0%} of its budget"
        )

    def _write(self, live: LiveRun, output: Path) -> None:
        if best := live.look(repair=True):
            mark = f"cut short, or still running: the best at {best.progress:.0%} of its budget"
            try:
                formats.write_solution(live.instance, best.solution, output, cut_short=mark)
            except InputError as error:
                if not self._warned:
                    self._warned = True
                    warnings.warn(f"{error}; the search goes on", InputWarning, stacklevel=1)

    def _show(self, live: LiveRun, elapsed: float) -> None:
        best = live.seen()
        found = f"best {best.value:.12g}" if best else "no solution yet"
        line = f"{found} after {format_duration(elapsed)}, {live.progress:.0%} of the budget"
        if on_terminal():
            self._next_line, self._drawn = elapsed + _DRAW_EVERY, True
            _draw(line)
        else:
            self._next_line = elapsed + min(300, max(FIRST_LINE, elapsed / 4))
            say_if_possible(line)


def _draw(line: str) -> None:
    """Replaces the terminal's last line."""
    with suppress(OSError):
        sys.stderr.write(f"\r{line[: shutil.get_terminal_size().columns - 1]}\x1b[K")
        sys.stderr.flush()
