"""Reads run files as records: whole, or only their summaries."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from noisebench.experiment.execution.resources import count_readers
from noisebench.experiment.record import Record
from noisebench.experiment.storage.bulk_read import read_files
from noisebench.experiment.storage.codec import DamagedFileError, OnDamage, decode_record
from noisebench.experiment.storage.redo import RedoLists
from noisebench.experiment.storage.scan import RunFile, Scan, Summariser
from noisebench.experiment.storage.store import Store

Records = Iterator[tuple[Record, bool]]  # each with whether `run --force` has yet to replace it


class RunReader(NamedTuple):
    """A reader of run files, which yields their records in the order of the files.

    Attributes:
        on_damage: Is called for each file that cannot be read.
        summaries: If it is given, a record need hold no more than this kind of summary does.
    """

    on_damage: OnDamage
    summaries: Summariser[Record] | None = None

    def in_store(self, files: Sequence[RunFile], store: Store, stored: int) -> Records:
        """The records in some files of a results folder, which has `stored` run files in all."""
        if redo := RedoLists(store):  # its lists know a result by the content of its file
            return self._whole(files, redo)
        return self._scanned(files, Scan(count_readers(), store.folder, stored))

    def loose(self, files: Sequence[RunFile]) -> Records:
        """The records in files that belong to no results folder, and so have no index."""
        return self._scanned(files, Scan(count_readers()))

    def _scanned(self, files: Sequence[RunFile], scan: Scan) -> Records:
        if self.summaries is None:
            yield from self._whole(files)
            return
        others: list[RunFile] = []  # consecutive files without a summary, which are read together
        for file, summary in zip(files, scan.summaries(files, self.summaries), strict=True):
            if summary is None:
                others.append(file)
                continue
            if others:
                yield from self._whole(others)
                others = []
            yield summary, False
        yield from self._whole(others)

    def _whole(self, files: Iterable[RunFile], redo: RedoLists | None = None) -> Records:
        for path, content in read_files(f"{folder}/{stem}.json" for folder, stem in files):
            try:
                if content is not None:
                    record = decode_record(content, path)
                    yield record, redo is not None and redo.hold(record.id, content)
            except DamagedFileError as error:
                self.on_damage(error)
