"""Reads the chosen runs of a study, for the commands that analyse or convert it."""

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any

from msgspec import UNSET

from noisebench.experiment.plan.budget import parse_budget
from noisebench.experiment.record import Record
from noisebench.experiment.results.load import MissingRun, read_study, stream_study
from noisebench.experiment.storage.codec import DamagedFileError, OnDamage, warn_and_skip
from noisebench.experiment.storage.run_summary import (
    WITH_TRACES,
    WITHOUT_TRACES,
    compact_trace,
    reported_details,
)
from noisebench.lasting import lasting_objects
from noisebench.selection.filters import Selection

if TYPE_CHECKING:
    from noisebench.analysis.cells import Cell
    from noisebench.analysis.context import StudyContext


def chosen_records(
    selection: Selection,
    *,
    missing: list[MissingRun] | None = None,
    on_damage: OnDamage = warn_and_skip,
) -> Iterator[Record]:
    """Yields the selected records whole, one at a time. At the end, none at all is an error.

    Args:
        selection: The sources and the filters.
        missing: A list to which the selected runs without a record are added, at the end.
        on_damage: Is called for each file, or line of a pack, that cannot be read.
    """
    found = False
    absent: list[MissingRun] | None = None if missing is None else []
    methods: dict[str, str] = {}
    sources, out = selection.sources, selection.results
    for record in stream_study(sources, out=out, missing=absent, on_damage=on_damage):
        methods[record.method.label] = record.method.name
        if _wanted(selection, record):
            found = True
            yield record
    if missing is not None:
        missing += _wanted_missing(selection, absent or [], methods)
    selection.require_matches(found)


def chosen_cells(
    selection: Selection,
    *,
    traces: bool = False,
    yardsticks: bool = False,
    on_damage: OnDamage = warn_and_skip,
    on_unplanned: Callable[[Record], None] | None = None,
) -> tuple[list["Cell"], "StudyContext"]:
    """The selected runs as cells for analysis, and the context of the whole study.

    Solutions are dropped, to save memory. Reference values come from all runs, chosen or not, so
    that a filter never changes a gap.

    Args:
        selection: The sources and the filters.
        traces: Whether to keep the traces, which only plots need.
        yardsticks: Whether to keep the yardsticks, which only the gate needs. Summaries lack
            them, so every file is then read whole.
        on_damage: Is called for each file, or line of a pack, that cannot be read. The context
            lists those too.
        on_unplanned: If it is given, it receives the runs that their grid no longer lists, and
            they are left out.
    """
    from noisebench.analysis.cells import AbsentRun, cells_of
    from noisebench.analysis.context import StudyContext

    chosen: set[tuple[str, str, str]] = set()
    shared: dict[Any, Any] = {}
    damage: list[str] = []

    def note_damage(error: DamagedFileError) -> None:
        damage.append(str(error))
        on_damage(error)

    def slim(record: Record) -> Record:
        wanted = _wanted(selection, record)
        if wanted and selection.filters:
            chosen.add((record.instance.name, record.method.label, record.budget.text))
        if record.solution is None and record.trace is None and record.status == "ok":
            return record  # a summary, which is slim already
        record.solution = None
        record.trace = compact_trace(record.trace) if traces and wanted and record.trace else None
        if record.details:
            record.details = reported_details(record.details)
        record.instance = shared.setdefault(record.instance, record.instance)
        if not yardsticks:
            record.yardstick = UNSET
        return record

    summaries = WITH_TRACES if traces else WITHOUT_TRACES
    with lasting_objects():
        study = read_study(
            selection.sources,
            out=selection.results,
            keep=slim,
            on_damage=note_damage,
            on_unplanned=on_unplanned,
            summaries=None if yardsticks else summaries,
        )
    budgets = {text: parse_budget(text).on(0) for text in {run.budget for run in study.missing}}
    methods = {record.method.label: record.method.name for record in study.records}
    absent = [
        AbsentRun(run.instance, run.label, budgets[run.budget])
        for run in _wanted_missing(selection, study.missing, methods)
    ]
    records = study.records
    if selection.filters:
        records = [r for r in records if (r.instance.name, r.method.label, r.budget.text) in chosen]
    selection.require_matches(bool(records or absent))
    grids = list(dict.fromkeys((plan.name, plan.grid) for plan in study.plans if plan.grid))
    labels = {run.label for run in study.missing}
    training = any(plan.training for plan in study.plans)
    context = StudyContext.of(study.records, labels, grids, damage, bool(study.plans), training)
    return cells_of(records, absent, context=study.records), context


def _wanted(selection: Selection, record: Record) -> bool:
    method = record.method
    return not selection.filters or selection.wants(
        record.instance.name, method.label, record.budget.text, method.name
    )


def _wanted_missing(
    selection: Selection, missing: list[MissingRun], methods: dict[str, str]
) -> list[MissingRun]:
    """The selected ones among runs without a record.

    Such a run does not name its method, so `methods` gives that of other runs under each label.
    """
    return [
        run
        for run in missing
        if selection.wants(run.instance, run.label, run.budget, methods.get(run.label))
    ]
