"""The stored results that `run --force` has yet to replace.

Before its first run, a forced `run` lists the results that it is to replace in a file under redo/,
each as its id and a checksum of its file. A result awaits replacement for as long as its file has
that checksum. So nothing is deleted in advance, nothing is written as the work advances, and no
two hosts' clocks need agree.
"""

import os
import zlib
from collections.abc import Collection, Iterable
from contextlib import suppress
from pathlib import Path

from noisebench.atomic_write import write_whole
from noisebench.experiment.record import is_unsolved
from noisebench.experiment.storage.bulk_read import read_file
from noisebench.experiment.storage.codec import DamagedFileError, decode_record
from noisebench.experiment.storage.store import Store


def redo_entry(id: str, content: bytes) -> str:
    """The line by which a list names a result, given the content of its file."""
    return f"{id} {zlib.crc32(content):08x}\n"


class RedoLists:
    """The lists of a results folder, as they are at one moment.

    Args:
        store: The results folder.
        only: The ids of the runs that matter, if not all. That saves memory.
    """

    def __init__(self, store: Store, only: Collection[str] | None = None) -> None:
        self.folder = store.folder / "redo"
        self._lists: dict[Path, set[str]] = {}
        for path in self.folder.glob("[!.]*.txt"):
            with suppress(FileNotFoundError), path.open(encoding="latin-1") as lines:
                self._lists[path] = {e for e in lines if only is None or _id_in(e) in only}
        self._entries: set[str] = set().union(*self._lists.values())

    def __bool__(self) -> bool:
        return bool(self._lists)

    def hold(self, id: str, content: bytes) -> bool:
        """Whether the result with this id, whose file has this content, awaits replacement."""
        return bool(self._entries) and redo_entry(id, content) in self._entries

    def is_done(self, id: str, path: str, since: str = "") -> bool:
        """Whether a file holds this run, finished, not awaiting replacement, and begun `since`."""
        if not os.access(path, os.F_OK):  # the usual case, in which an exception would be slow
            return False
        try:
            record = decode_record(content := read_file(path), path)
        except (OSError, DamagedFileError):
            return False
        finished = record.id == id and (record.status == "ok" or is_unsolved(record))
        return finished and record.environment.started >= since and not self.hold(id, content)

    def add(self, entries: Iterable[str]) -> Path:
        """Stores a list of `redo_entry` lines, and returns its file."""
        path, listed = self.folder / f"{os.urandom(6).hex()}.txt", set(entries)
        write_whole(path, "".join(listed).encode())
        self._lists[path] = listed
        self._entries |= listed
        return path

    def remove(self, *paths: Path) -> None:
        """Deletes some lists, so that the results in them count as done again."""
        for path in paths:
            self._lists.pop(path, None)
            with suppress(OSError):  # another process was quicker, or the folder is read-only
                path.unlink()
        self._entries = set().union(*self._lists.values())
        with suppress(OSError):
            self.folder.rmdir()  # only if it is empty

    def remove_completed(self, replaced: Collection[str]) -> None:
        """Deletes each list that names only runs with these ids, which await nothing any more."""
        lists = self._lists.items()
        self.remove(*(path for path, listed in lists if all(_id_in(e) in replaced for e in listed)))


def _id_in(entry: str) -> str:
    return entry.partition(" ")[0]
