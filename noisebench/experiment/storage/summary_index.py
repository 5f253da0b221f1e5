"""The summary index: what was found in a folder's run files, kept so as not to read them again.

An entry is filed under the *signature* of its file: a hash of its name, inode, size, and times of
modification and of change. The system sets the last of these at every write, and no program can set
it back. So a file that was edited, replaced or copied has no entry, and is read again.

The index is only a cache. One that cannot be read counts as empty, and one that cannot be written
is done without.
"""

import os
import zlib
from collections.abc import Collection
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, Generic, TypeVar

import msgspec

from noisebench._version import VERSION
from noisebench.atomic_write import remove_if_abandoned, require_writable, write_whole
from noisebench.experiment.storage.bulk_read import read_file

S = TypeVar("S")

FOLDER = ".index"  # no release looks for runs, plans or studies under a name with a dot
_OTHER_CLOCK_NS = 60 * 10**9  # by how much the clock of another file system may lag
# The modules that decide what a file's summary is, and whether the file is damaged.
_SOURCES = ("record.py", "plan/budget.py", "storage/*.py")


def signature(name: str, status: os.stat_result) -> int:
    """The signature of a file. Python's hash of integers is the same in every process."""
    name_hash = zlib.crc32(name.encode(errors="surrogatepass"))
    return hash((name_hash, status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns))


class SummaryIndex(Generic[S]):
    """One kind of summary of a folder's run files, stored as a header and MessagePack.

    Args:
        folder: The results folder.
        name: The kind of summary, which names the file.
        summary_type: The type of a summary.

    Attributes:
        entries: The stored summaries, by signature.
    """

    def __init__(self, folder: Path, name: str, summary_type: type[S]) -> None:
        self._path = folder / FOLDER / name
        self.entries: dict[int, S] = {}
        self._opened: os.stat_result | None = None
        with suppress(OSError, msgspec.DecodeError):
            with self._path.open("rb") as file:
                header, body = file.readline(200), file.read()
            if header == self._header(body):
                shape: Any = dict[int, summary_type]  # type: ignore[valid-type]
                self.entries = msgspec.msgpack.decode(body, type=shape)
        with suppress(OSError):
            self._path.parent.mkdir(exist_ok=True)
            self._opened = require_writable(self._path.parent)

    def is_settled(self, status: os.stat_result) -> bool:
        """Whether a file's summary may be stored: whether any further change would show.

        A clock that ticks coarsely gives two changes within one tick the same time. So a file must
        have last changed in an earlier tick than that in which the index was opened, by the file
        system's own clock.
        """
        if (opened := self._opened) is None:
            return False
        margin = 0 if status.st_dev == opened.st_dev else _OTHER_CLOCK_NS
        return status.st_ctime_ns < opened.st_ctime_ns - margin

    def update(self, added: dict[int, S], used: Collection[int], files: int) -> None:
        """Stores further summaries. Of several processes that do so at once, the last one wins.

        Args:
            added: The new summaries, by signature.
            used: The signatures of the entries that were found to be valid.
            files: How many run files the folder has. Entries that were not used may be another
                grid's, so they are dropped only if there would be more entries than that.
        """
        if not added:
            return
        crowded = len(self.entries) + len(added) > files
        kept = {key: self.entries[key] for key in used} if crowded else self.entries
        body = msgspec.msgpack.encode(kept | added if kept else added)
        with suppress(OSError):
            for path in self._path.parent.iterdir():
                remove_if_abandoned(str(path))
            write_whole(self._path.with_name(".gitignore"), b"*\n")
            write_whole(self._path, self._header(body) + body)

    def _header(self, body: bytes) -> bytes:
        """The first line, which differs if other code wrote the file, or if it is damaged."""
        line = f"noisebench index {self._path.name} {VERSION} {_code()} {zlib.crc32(body)}\n"
        return line.encode()


@cache
def _code() -> int:
    """A checksum of the `_SOURCES`."""
    experiment = Path(__file__).parents[1]
    paths = sorted(path for pattern in _SOURCES for path in experiment.glob(pattern))
    return zlib.crc32(b"".join(map(read_file, paths)))
