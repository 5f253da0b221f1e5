"""Finds out which of a plan's runs a folder already holds."""

import os
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial

import msgspec

from noisebench.errors import InputWarning
from noisebench.experiment.plan.plan import Plan, PlannedRun
from noisebench.experiment.record import Record, is_unsolved
from noisebench.experiment.storage.bulk_read import read_files
from noisebench.experiment.storage.codec import (
    DamagedFileError,
    RecordHead,
    decode_record,
    decode_record_head,
)
from noisebench.experiment.storage.redo import RedoLists, redo_entry
from noisebench.experiment.storage.scan import Scan, Summariser
from noisebench.experiment.storage.store import Store
from noisebench.experiment.storage.summary_index import ListCodec

FULL_DECODE_LIMIT = 100_000  # files; of more, only each `RecordHead` is decoded

_Decode = Callable[[bytes, str], Record | RecordHead]


@dataclass
class Completion:
    """Which of some planned runs are done, failed or missing in a results folder."""

    done: int = 0
    failed: list[PlannedRun] = field(default_factory=list)
    unsolved: set[str] = field(default_factory=set)  # the ids of the failed runs that are final
    missing: list[PlannedRun] = field(default_factory=list)  # damaged and outdated files too
    outdated: set[str] = field(default_factory=set)  # the ids of results that await replacement
    redo_entries: list[str] = field(default_factory=list)  # of the done runs, if asked for
    errors: dict[str, str] = field(default_factory=dict)  # a file for each distinct error
    damaged: list[DamagedFileError] = field(default_factory=list)
    longest_seconds: dict[str, float] = field(default_factory=dict)  # the longest run of each cell

    @property
    def unfinished(self) -> list[PlannedRun]:
        """The runs that are still to be made: the missing ones, and those that broke down."""
        return self.missing + [run for run in self.failed if run.id not in self.unsolved]

    def count_done(
        self, runs: Sequence[PlannedRun], times: Iterable[float | None]
    ) -> list[PlannedRun]:
        """Counts as done the runs that have a time, in CPU seconds, and returns the others."""
        others, longest = [], self.longest_seconds
        for run, seconds in zip(runs, times, strict=True):
            if seconds is None:
                others.append(run)
            elif seconds > longest.get(run.cell.key, -1):
                longest[run.cell.key] = seconds
        self.done += len(runs) - len(others)
        return others

    def warn_of_damage(self) -> None:
        """Warns of each damaged file, and leaves it where it is."""
        for damage in self.damaged:
            warnings.warn(f"{damage}; it counts as missing", InputWarning, stacklevel=2)

    def set_damage_aside(self, store: Store) -> None:
        """Moves each damaged file out of the results, with a warning."""
        for damage in self.damaged:
            target = store.set_aside(str(damage.file))
            warnings.warn(f"{damage}; moved to {target}, and run again", InputWarning, stacklevel=2)


def read_completion(
    runs: Sequence[PlannedRun],
    index: Mapping[str, str],
    redo: RedoLists,
    *,
    force: bool = False,
    scan: Scan | None = None,
) -> Completion:
    """Reads the file of each run, to find out whether it is done.

    Args:
        runs: The planned runs.
        index: The folder of each stored run, as `Store.index` gives it.
        redo: The results that await replacement. Their runs count as missing.
        force: Whether to note the `redo_entry` of each run that is done.
        scan: How to go through the files, if not in this process alone and without an index.

    Raises:
        InputError: If a file is of a newer format.
    """
    completion = Completion()
    present, places = [], []
    for run in runs:
        if folder := index.get(run.id):
            present.append(run)
            places.append((folder, run.id))
        else:
            completion.missing.append(run)
    in_full = len(present) <= FULL_DECODE_LIMIT
    decode: _Decode = decode_record if in_full else decode_record_head
    if scan and not (force or redo):  # those two need each file's content
        times = scan.summaries(places, _DONE if in_full else _DONE_BY_HEAD)
        present = completion.count_done(present, times)
    files = read_files(f"{index[run.id]}/{run.id}.json" for run in present)
    for run, (path, content) in zip(present, files, strict=True):
        if content is None:
            completion.missing.append(run)
            continue
        try:
            record = decode(content, path)
            if record.id != run.id:
                raise DamagedFileError("damaged (it holds another run)", path)
        except DamagedFileError as error:
            completion.missing.append(run)
            completion.damaged.append(
                DamagedFileError(error.cause, path)
            )  # a traceback would hold the content
            continue
        outdated = redo.hold(run.id, content)
        if record.status == "failed" and not outdated:
            completion.failed.append(run)
            completion.errors.setdefault(record.error or "no cause was stored", path)
            if not is_unsolved(record):
                continue
            completion.unsolved.add(run.id)
        if outdated:
            completion.missing.append(run)
            completion.outdated.add(run.id)
        else:
            completion.done += record.status == "ok"
            if force:
                completion.redo_entries.append(redo_entry(run.id, content))
        if record.cpu_seconds > completion.longest_seconds.get(run.cell.key, -1):
            completion.longest_seconds[run.cell.key] = record.cpu_seconds
    return completion


def index_new_runs(plan: Plan, store: Store, paths: Iterable[str], processes: int) -> None:
    """Notes in the summary index which of some new files are done, if their plan is very large.

    The files are still in memory, so reading them back costs little beside the runs. It spares the
    first `status` reading them from storage.

    Args:
        plan: The whole plan, of which the runs may be a shard.
        store: The results folder.
        paths: The files of the runs that were made.
        processes: How many processes may read at once.
    """
    if sum(len(seeds) for _, seeds in plan.cells()) > FULL_DECODE_LIMIT:
        files = [os.path.split(path.removesuffix(".json")) for path in paths]
        Scan(processes, store.folder).add_to_index(files, _DONE_BY_HEAD)


def _seconds_if_done(decode: _Decode, id: str, content: bytes) -> float | None:
    """The CPU seconds in a file, if it holds the run with this id, and that succeeded."""
    record = decode(content, id)
    return record.cpu_seconds if record.id == id and record.status == "ok" else None


SECONDS = ListCodec(msgspec.msgpack.encode, msgspec.msgpack.Decoder(list[float]).decode)
_DONE = Summariser(partial(_seconds_if_done, decode_record), SECONDS, "done")
_DONE_BY_HEAD = Summariser(partial(_seconds_if_done, decode_record_head), SECONDS, "heads")
