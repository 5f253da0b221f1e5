"""Summarises many run files: from the summary index where it can, and in several processes."""

import os
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Generic, NamedTuple, TypeVar

from noisebench.errors import InputError
from noisebench.experiment.storage.bulk_read import map_files, read_with_status
from noisebench.experiment.storage.summary_index import ListCodec, SummaryIndex, signature
from noisebench.forking import forked_map

S = TypeVar("S")
T = TypeVar("T")
RunFile = tuple[str, str]  # the folder and the stem, as `result_files` gives them

LEAST_INDEXED = 1000  # files; fewer are read in a moment
CHUNK = 1000  # files that a process summarises at a time


class Summariser(NamedTuple, Generic[S]):
    """One kind of summary of a run file.

    Attributes:
        summarise: Takes a file's stem and content. It returns None, or raises InputError, for a
            file that is out of the ordinary, which its caller must then read itself.
        codec: How the summaries are stored, and passed between processes.
        index_name: The name of the index of such summaries, or None if they are not to be kept.
    """

    summarise: Callable[[str, bytes], S | None]
    codec: ListCodec[S]
    index_name: str | None


@dataclass(frozen=True)
class Scan:
    """How to go through run files.

    Attributes:
        processes: How many processes may read at once.
        folder: The results folder whose summary index is used and kept up to date, if any.
        stored: How many run files that folder has in all.
    """

    processes: int = 1
    folder: Path | None = None
    stored: int = 0

    def summaries(self, files: Sequence[RunFile], kind: Summariser[S]) -> Iterator[S | None]:
        """Yields each file's summary in order, or None if it has none or cannot be read."""
        if not (self.folder and kind.index_name and len(files) >= LEAST_INDEXED):
            yield from (summary for _, summary in self._read(files, kind, None))
            return
        index = SummaryIndex(self.folder, kind.index_name, kind.codec)
        keys, found = self._look_up(files, index)
        unknown = [position for position, summary in enumerate(found) if summary is None]
        added: dict[int, S] = {}
        fresh = self._read([files[position] for position in unknown], kind, index)
        for position, (key, summary) in zip(unknown, fresh, strict=True):
            found[position] = summary
            if key is not None and summary is not None:
                added[key] = summary
        index.update(added, keys, self.stored)
        yield from found

    def add_to_index(self, files: Sequence[RunFile], kind: Summariser[S]) -> None:
        """Stores the summaries of new files beside the index, which is not read."""
        if self.folder and kind.index_name:
            index = SummaryIndex(self.folder, kind.index_name, kind.codec)
            fresh = self._read(files, kind, index)
            index.supplement({key: it for key, it in fresh if key is not None and it is not None})

    def _look_up(
        self, files: Sequence[RunFile], index: SummaryIndex[S]
    ) -> tuple[list[int | None], list[S | None]]:
        """The signatures of the files, if there is an index to ask, and what it has for each."""
        if index.is_empty:
            return [], [None] * len(files)
        keys: list[int | None] = []
        found: list[S | None] = []
        for chunk in self._by_chunk(lambda some: [*map_files(_signature_of, some)], files):
            keys += chunk
            # The entries are first decoded here, while the other processes go on.
            found += map(index.entries.get, chunk)  # type: ignore[arg-type]
        return keys, found

    def _read(
        self, files: Sequence[RunFile], kind: Summariser[S], index: SummaryIndex[S] | None
    ) -> Iterator[tuple[int | None, S | None]]:
        """Reads the files, and yields what `_summary_of` gives for each."""

        def encoded(some: Sequence[RunFile]) -> tuple[list[tuple[int | None, bool]], bytes]:
            pairs = [*map_files(partial(_summary_of, kind, index), some)]
            content = kind.codec.encode([summary for _, summary in pairs if summary is not None])
            return [(key, summary is not None) for key, summary in pairs], content

        for marks, content in self._by_chunk(encoded, files):
            summaries = iter(kind.codec.decode(content))
            for key, has_summary in marks:
                yield key, next(summaries) if has_summary else None

    def _by_chunk(
        self, work: Callable[[Sequence[RunFile]], T], files: Sequence[RunFile]
    ) -> Iterator[T]:
        starts = range(0, len(files), CHUNK)
        return forked_map(lambda start: work(files[start : start + CHUNK]), starts, self.processes)


def _signature_of(file: RunFile) -> int | None:
    folder, stem = file
    try:
        return signature(stem, os.stat(f"{folder}/{stem}.json"))
    except OSError:
        return None


def _summary_of(
    kind: Summariser[S], index: SummaryIndex[S] | None, file: RunFile
) -> tuple[int | None, S | None]:
    """A file's signature, if the index may have its summary, and that summary, if it has one."""
    folder, stem = file
    try:
        status, content = read_with_status(f"{folder}/{stem}.json")
        summary = kind.summarise(stem, content)
    except (OSError, InputError):
        return None, None
    return signature(stem, status) if index and index.is_settled(status) else None, summary
