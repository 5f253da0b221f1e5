"""`run --watch`: each worker's present run, with its best tour, while a grid goes on."""

from __future__ import annotations

import os
import pickle
import shutil
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from noisebench.cli.watching.braille import polyline
from noisebench.cli.watching.snapshots import headline, tour_points
from noisebench.experiment.record import Record
from noisebench.methods.base.live import Snapshot
from noisebench.problems import Instance

if TYPE_CHECKING:
    from rich.console import Console, RenderableType

_SECONDS_BETWEEN_POSTS = 0.09  # of one worker, however short its runs are
_MOST_LINES = 8
_NARROWEST_TOUR = 36  # in characters


class Post(NamedTuple):
    """What a worker last said of its run."""

    line: str
    tour: NDArray[np.float64] | None


class WatchBoard:
    """A private folder in which each worker keeps a file with its latest post.

    Workers call `post`, and never wait for the parent, which reads the files when it redraws.
    """

    def __init__(self) -> None:
        self._folder = Path(tempfile.mkdtemp(prefix="noisebench-watch-"))
        self._posted = -_SECONDS_BETWEEN_POSTS
        self._said: set[str] = set()

    def close(self) -> None:
        """Removes the folder."""
        shutil.rmtree(self._folder, ignore_errors=True)

    def post(self, record: Record, instance: Instance, now: Snapshot) -> None:
        """Replaces this process's post, unless that is very recent."""
        if time.monotonic() - self._posted < _SECONDS_BETWEEN_POSTS:
            return
        self._posted = time.monotonic()
        run = record.instance.name, record.method.label, record.budget.text, f"seed {record.seed}"
        post = Post(headline(", ".join(run), now), tour_points(instance, now.solution))
        draft = self._folder / f"{os.getpid()}.draft"
        with suppress(OSError):  # the run matters more than its picture
            draft.write_bytes(pickle.dumps(post))
            draft.replace(draft.with_suffix(".post"))

    def lines(self) -> list[str]:
        """The line of each worker that has posted since the last call."""
        latest = [post.line for post in self._posts()]
        news, self._said = [line for line in latest if line not in self._said], set(latest)
        return news

    def picture(self, console: Console) -> RenderableType:
        """As many tours side by side as fit, above a numbered line for each worker."""
        from rich.console import Group
        from rich.panel import Panel
        from rich.table import Table
        from rich.text import Text

        posts = dict(enumerate(self._posts(), 1))
        tours = [(number, post.tour) for number, post in posts.items() if post.tour is not None]
        room = min(24, console.height - len(posts) - 4)
        fitting = max(1, console.width // _NARROWEST_TOUR)
        tours = [] if console.options.ascii_only or room < 2 else tours[:fitting]
        panels = []
        for number, tour in tours:
            rows = polyline(tour, max(4, console.width // len(tours) - 2), room, true_shape=True)
            drawing = Text("\n".join(rows), no_wrap=True)
            panels.append(Panel(drawing, title=f"{number}: best tour", padding=0, expand=False))
        side_by_side = Table.grid()
        side_by_side.add_row(*panels)
        lines = (Text(f"{number}: {post.line}", no_wrap=True) for number, post in posts.items())
        return Group(side_by_side, *lines)

    def _posts(self) -> list[Post]:
        """The posts of the newest workers, since a worker that has crashed leaves its last one."""
        files = sorted(self._folder.glob("*.post"), key=lambda file: int(file.stem))
        return [pickle.loads(file.read_bytes()) for file in files[-_MOST_LINES:]]
