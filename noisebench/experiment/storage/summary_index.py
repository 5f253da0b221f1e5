"""The summary index: what was found in a folder's run files, kept so as not to read them again.

An entry is filed under the *signature* of its file: a hash of its name, inode, size, and times of
modification and of change. The system sets the last of these at every write, and no program can set
it back. So a file that was edited, replaced or copied has no entry, and is read again.

A process that only adds files leaves a *supplement*: a file of its own beside the index. So many
can do that at once. The next process that uses the index merges the supplements into it.

The index is only a cache. One that cannot be read counts as empty, and one that cannot be written
is done without.
"""

import os
import zlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from functools import cache, cached_property
from pathlib import Path
from typing import Generic, NamedTuple, TypeVar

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


class ListCodec(NamedTuple, Generic[S]):
    """A way to turn a list of summaries into bytes, and back."""

    encode: Callable[[Sequence[S]], bytes]
    decode: Callable[[bytes], list[S]]


class SummaryIndex(Generic[S]):
    """One kind of summary of a folder's run files, stored as a header and MessagePack.

    Args:
        folder: The results folder.
        name: The kind of summary, which names the file.
        codec: How the summaries are stored.
    """

    def __init__(self, folder: Path, name: str, codec: ListCodec[S]) -> None:
        self._path, self._codec = folder / FOLDER / name, codec
        self._opened: os.stat_result | None = None
        self._supplements: list[Path] = []
        with suppress(OSError):
            self._supplements = list(self._path.parent.glob(f"{name}.*"))
            self._path.parent.mkdir(exist_ok=True)
            self._opened = require_writable(self._path.parent)

    @property
    def is_empty(self) -> bool:
        """Whether nothing at all is stored."""
        return not (self._supplements or os.path.exists(self._path))

    @cached_property
    def entries(self) -> dict[int, S]:
        """The stored summaries, by signature."""
        entries: dict[int, S] = {}
        for path in (self._path, *self._supplements):
            with suppress(OSError, msgspec.DecodeError):
                with path.open("rb") as file:
                    header, body = file.readline(200), file.read()
                if header == self._header(body):
                    keys, summaries = msgspec.msgpack.decode(body, type=tuple[list[int], bytes])
                    entries.update(zip(keys, self._codec.decode(summaries), strict=True))
        return entries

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

    def update(self, added: dict[int, S], seen: Iterable[int | None], files: int) -> None:
        """Stores further summaries. Of several processes that do so at once, the last one wins.

        Args:
            added: The new summaries, by signature.
            seen: The signatures that were looked up.
            files: How many run files the folder has. Entries that were not looked up may be another
                grid's, so they are dropped only if there would be more entries than that.
        """
        if self._opened is None or not (added or self._supplements):
            return
        kept = self.entries
        if len(kept) + len(added) > files:
            kept = {key: kept[key] for key in seen if key in kept}
        with suppress(OSError):
            for path in self._path.parent.iterdir():
                remove_if_abandoned(str(path))
            self._write(self._path, kept | added)
            for path in self._supplements:
                path.unlink(missing_ok=True)

    def supplement(self, added: dict[int, S]) -> None:
        """Stores further summaries in a file of their own."""
        if added:
            with suppress(OSError):
                self._write(self._path.with_suffix(f".{os.urandom(6).hex()}"), added)

    def _write(self, path: Path, entries: Mapping[int, S]) -> None:
        body = msgspec.msgpack.encode((list(entries), self._codec.encode(list(entries.values()))))
        write_whole(path.with_name(".gitignore"), b"*\n")
        write_whole(path, self._header(body) + body)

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
