"""Summarises many run files: from the summary index where it can, and in several processes."""

import os
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Generic, NamedTuple, TypeVar

import msgspec

from noisebench.errors import InputError
from noisebench.experiment.storage.bulk_read import map_files, read_with_status
from noisebench.experiment.storage.summary_index import SummaryIndex, signature
from noisebench.forking import forked_map

S = TypeVar("S")
RunFile = tuple[str, str]  # the folder and the stem, as `result_files` gives them

LEAST_INDEXED = 1000  # files; fewer are read in a moment
CHUNK = 1000  # files that a process summarises at a time


class Summariser(NamedTuple, Generic[S]):
    """One kind of summary of a run file.

    Attributes:
        summarise: Takes a file's stem and content. It returns None, or raises InputError, for a
            file that is out of the ordinary, which its caller must then read itself.
        summary_type: What it returns, which MessagePack must be able to hold.
        index_name: The name of the index of such summaries, or None if they are not to be kept.
    """

    summarise: Callable[[str, bytes], S | None]
    summary_type: type[S]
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
        """Yields each file's summary in order, or None if it has none or cannot be read.

        The index is updated once the iterator is exhausted.
        """
        index = None
        if self.folder and kind.index_name and len(files) >= LEAST_INDEXED:
            index = SummaryIndex(self.folder, kind.index_name, kind.summary_type)
        visit = _visitor(kind, index)

        def visit_chunk(start: int) -> bytes:
            return msgspec.msgpack.encode([*map_files(visit, files[start : start + CHUNK])])

        shape: Any = list[tuple[int | None, kind.summary_type | None]]  # type: ignore[name-defined]
        decoder = msgspec.msgpack.Decoder(shape)
        added: dict[int, S] = {}
        used: list[int] = []
        known = index.entries if index else {}
        for chunk in forked_map(visit_chunk, range(0, len(files), CHUNK), self.processes):
            for key, summary in decoder.decode(chunk):
                if key is not None and summary is None:
                    used.append(key)
                    summary = known[key]
                elif key is not None:
                    added[key] = summary
                yield summary
        if index:
            index.update(added, used, self.stored)


def _visitor(
    kind: Summariser[S], index: SummaryIndex[S] | None
) -> Callable[[RunFile], tuple[int | None, S | None]]:
    """A function that gives a file's signature and its summary.

    It leaves out the summary if the index has it, and the signature if the index must not have it.
    """
    known, summarise = index.entries if index else {}, kind.summarise

    def visit(file: RunFile) -> tuple[int | None, S | None]:
        folder, stem = file
        path = f"{folder}/{stem}.json"
        try:
            if known and (key := signature(stem, os.stat(path))) in known:
                return key, None
            status, content = read_with_status(path)
            summary = summarise(stem, content)
        except (OSError, InputError):
            return None, None
        if index and summary is not None and index.is_settled(status):
            return signature(stem, status), summary
        return None, summary

    return visit
