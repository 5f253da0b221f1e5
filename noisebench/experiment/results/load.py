"""Reads a study from result folders, grid files and packs."""

import warnings
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from msgspec.structs import replace

from noisebench.errors import InputError, InputWarning
from noisebench.experiment.plan.plan import Plan
from noisebench.experiment.record import MethodInfo, Record
from noisebench.experiment.results.relabel import (
    MissingRun,
    Relabeller,
    before_force,
    current_plans,
    is_superseded,
)
from noisebench.experiment.results.run_reader import Records, RunReader
from noisebench.experiment.storage.codec import (
    OnDamage,
    warn_and_skip,
)
from noisebench.experiment.storage.pack import holds_records, read_pack
from noisebench.experiment.storage.scan import Summariser
from noisebench.experiment.storage.store import (
    Store,
    default_folder,
    plan_named,
    result_files,
    study_folders,
)
from noisebench.plurals import counted

if TYPE_CHECKING:
    from noisebench.problems import Instance

__all__ = ["MissingRun", "Study", "instance_of", "read_study", "stream_study"]


@dataclass
class Study:
    """The records of one or more sources, and the planned runs that have none.

    A run appears once, unless its grid lists it under several labels or instance names.
    """

    records: list[Record]
    missing: list[MissingRun]
    plans: list[Plan]  # of the sources that have any, which packs do not


def read_study(
    sources: Sequence[Path],
    *,
    out: Path | None = None,
    keep: Callable[[Record], Record | None] | None = None,
    on_damage: OnDamage = warn_and_skip,
    on_unplanned: Callable[[Record], None] | None = None,
    summaries: Summariser[Record] | None = None,
) -> Study:
    """Reads all the runs of some sources into memory.

    Args:
        sources: Results folders, grid files, packs or single result files.
        out: The folder of a grid's results, if not the usual one.
        keep: Sees each record as it is read, and returns what to hold of it, or None.
        on_damage: As for `stream_study`.
        on_unplanned: As for `stream_study`.
        summaries: As for `stream_study`.
    """
    missing: list[MissingRun] = []
    plans: list[Plan] = []
    records = stream_study(
        sources,
        out=out,
        missing=missing,
        plans=plans,
        on_damage=on_damage,
        on_unplanned=on_unplanned,
        summaries=summaries,
    )
    kept = records if keep is None else map(keep, records)
    return Study([record for record in kept if record is not None], missing, plans)


def stream_study(
    sources: Sequence[Path],
    *,
    out: Path | None = None,
    missing: list[MissingRun] | None = None,
    plans: list[Plan] | None = None,
    on_damage: OnDamage = warn_and_skip,
    on_unplanned: Callable[[Record], None] | None = None,
    summaries: Summariser[Record] | None = None,
) -> Iterator[Record]:
    """Yields the records of some sources one at a time, under the names that their plans give.

    A run that several sources hold comes from the first that finished it. Failed runs come last,
    and only those that no source finished. A result that an unfinished `run --force` has yet to
    replace is outdated. It comes with a warning and under a label of its own, and its run counts as
    missing; with `on_unplanned`, it only has its mark.

    Args:
        sources: Results folders, grid files, packs or single result files.
        out: The folder of a grid's results, if not the usual one.
        missing: A list to which the planned runs without a record are added, at the end.
        plans: A list to which the sources' plans are added.
        on_damage: Is called for each file that cannot be read. The default warns.
        on_unplanned: If it is given, a folder stands only for its `current_plans`. The records
            that they do not list are passed here, and are not yielded.
        summaries: If it is given, a record need hold no more than this kind of summary does.

    Raises:
        InputError: If a source does not exist, is not valid, or is of a newer format.
    """
    done: dict[str, int] = {}  # the source that gave each finished run
    failed: dict[str, tuple[int, list[Record]]] = {}
    awaiting: set[str] = set()  # the ids of results that are set apart until they are replaced
    relabellers = []
    current_only, reader = on_unplanned is not None, RunReader(on_damage, summaries)
    parts = (
        part for source in sources for part in _opened(Path(source), out, reader, current_only)
    )
    for position, (relabeller, records) in enumerate(parts):
        relabellers.append(relabeller)
        if relabeller is not None and plans is not None:
            plans.extend(relabeller.plans)
        rows: set[tuple[str, ...]] = set()  # a pack repeats a run for each of its labels
        for record, to_redo in records:
            if relabeller is not None:
                record.stale = relabeller.staleness(record)
            if to_redo and record.stale != "unplanned":
                record.stale = "outdated"
            if on_unplanned and (record.stale == "unplanned" or is_superseded(record)):
                on_unplanned(record)
            elif to_redo and relabeller and not on_unplanned:
                if record.id not in awaiting and record.id not in done:
                    awaiting.add(record.id)
                    for shown in relabeller.relabelled(record):
                        yield shown if is_superseded(shown) else before_force(shown)
            elif record.status == "failed":
                origin, held = failed.setdefault(record.id, (position, []))
                if origin == position and (not held or relabeller is None):
                    relabelled = relabeller.relabelled(record) if relabeller else [record]
                    held.extend([each for each in relabelled if _row(each) not in map(_row, held)])
            elif relabeller is not None:
                if record.id not in done:
                    done[record.id] = position
                    yield from relabeller.relabelled(record)
            elif done.setdefault(record.id, position) == position:
                row = (record.id, *_row(record))
                if row not in rows:
                    rows.add(row)
                    yield record
    for id, (_, held) in failed.items():
        if id not in done:
            yield from held
    if awaiting:
        message = (
            f"an unfinished `run --force` has yet to replace {counted(len(awaiting), 'result')}, "
            "labelled as superseded until then; `run` without --force makes the rest"
        )
        warnings.warn(message, InputWarning, stacklevel=2)
    if missing is None:
        return
    for relabeller in filter(None, relabellers):
        for id in relabeller.planned:
            if id not in done and id not in failed:
                done[id] = -1
                missing.extend(relabeller.missing(id))


def stream_as_stored(
    sources: Sequence[Path], on_damage: OnDamage
) -> Iterator[tuple[Record, Record, MethodInfo | None]]:
    """Yields every record of some sources, repeated ones too, for those who must see it unchanged.

    Yields:
        The record as it is stored; the same as a report shows it; and the method that a plan lists
        under its id, if one does.
    """
    for source in sources:
        for relabeller, records in _opened(
            Path(source), None, RunReader(on_damage), current_only=False
        ):
            for record, _ in records:
                if relabeller and (planned := relabeller.planned.get(record.id)):
                    yield record, relabeller.relabelled(record)[0], planned[2][0].method
                else:
                    yield record, record, None


def instance_of(record: Record, source: Path) -> "Instance":
    """The instance of a record that was read from `source`. Raises InputError if it is gone."""
    from noisebench.experiment.results.find_instance import find_instance  # loads NumPy

    return find_instance(record.instance, Path(source))


def _row(record: Record) -> tuple[str, str]:
    """The names by which a report would show the record: its instance and its label."""
    return record.instance.name, record.method.label


def _opened(
    source: Path, out: Path | None, reader: RunReader, current_only: bool
) -> Iterator[tuple[Relabeller | None, Records]]:
    """The parts of a source: the records of each, and a relabeller unless it has no plans.

    With `current_only`, the relabeller of a folder knows only its `current_plans`.
    """
    if not source.exists():
        raise InputError("no such folder or file", source)
    if source.is_file() and not holds_records(source):
        yield _grid_runs(source, out, reader)
    elif not source.is_dir():
        yield None, ((record, False) for record in read_pack(source, reader.on_damage))
    elif folders := study_folders(source):
        for store in map(Store, folders):
            plans = store.plans(reader.on_damage)
            relabeller = Relabeller(current_plans(plans) if current_only else plans)
            files = list(result_files(store.runs))
            yield relabeller, reader.in_store(files, store, len(files))
    else:
        yield None, reader.loose(list(result_files(source)))


def _grid_runs(grid: Path, out: Path | None, reader: RunReader) -> tuple[Relabeller, Records]:
    """The stored records of a grid file's own runs, and the relabeller of its plan."""
    from noisebench.experiment.planning.stored_plan import (  # loads NumPy and the methods
        no_stored_plan_error,
        plan_for_reading,
    )

    plan = plan_for_reading(grid, out)
    if plan is None:
        raise no_stored_plan_error(grid, "run it, or name its results folder instead")
    store = Store(out or default_folder(plan.name))
    stored = store.plans(reader.on_damage)
    if earlier := plan_named(stored, plan.name):
        plan = replace(plan, outdated_before=earlier.outdated_before)
    relabeller, index = Relabeller([plan]), store.index()
    files = [(index[id], id) for id in relabeller.planned if id in index]
    return relabeller, reader.in_store(files, store, len(index))
