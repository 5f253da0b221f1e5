"""Reads the chosen runs of a study, for the commands that analyse or convert it."""

import gc
from array import array
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from noisebench.experiment.plan.budget import parse_budget
from noisebench.experiment.record import Record
from noisebench.experiment.results.load import read_study, stream_study
from noisebench.experiment.results.relabel import is_superseded
from noisebench.selection.filters import Selection
from noisebench.trace import TraceInfo

if TYPE_CHECKING:
    from noisebench.analysis.cells import Cell
    from noisebench.analysis.context import StudyContext

_DETAILS = ("proved", "effort", "preparation_only")


def chosen_records(selection: Selection) -> Iterator[Record]:
    """Yields the selected records whole, one at a time. At the end, none at all is an error."""
    found = False
    for record in stream_study(selection.sources, out=selection.results):
        if _wanted(selection, record):
            found = True
            yield record
    selection.require_matches(found)


def chosen_cells(
    selection: Selection, *, traces: bool = False, superseded: bool = True
) -> tuple[list["Cell"], "StudyContext"]:
    """The selected runs as cells for analysis, and the context of the whole study.

    Solutions are dropped, to save memory. Reference values come from all runs, chosen or not, so
    that a filter never changes a gap.

    Args:
        selection: The sources and the filters.
        traces: Whether to keep the traces, which only plots need.
        superseded: Whether to keep runs whose names their grid has since given another meaning.
    """
    from noisebench.analysis.cells import AbsentRun, cells_of
    from noisebench.analysis.context import StudyContext

    chosen: set[tuple[str, str, str]] = set()
    shared: dict[Any, Any] = {}

    def slim(record: Record) -> Record | None:
        if not superseded and is_superseded(record):
            return None
        wanted = _wanted(selection, record)
        if wanted:
            chosen.add((record.instance.name, record.method.label, record.budget.text))
        record.solution = None
        record.trace = _packed(record.trace) if traces and wanted and record.trace else None
        record.details = {key: record.details[key] for key in _DETAILS if key in record.details}
        record.instance = shared.setdefault(record.instance, record.instance)
        return record

    # Records hold no cycles, and the collector would scan them all again and again as they pile up.
    gc.disable()
    try:
        study = read_study(selection.sources, out=selection.results, keep=slim)
    finally:
        gc.freeze()
        gc.enable()
    budgets = {text: parse_budget(text).on(0) for text in {run.budget for run in study.missing}}
    # A planned run does not name its method, but other runs under its label do.
    methods = {record.method.label: record.method.name for record in study.records}
    absent = [
        AbsentRun(run.instance, run.label, budgets[run.budget])
        for run in study.missing
        if selection.wants(run.instance, run.label, run.budget, methods.get(run.label))
    ]
    records = [
        r for r in study.records if (r.instance.name, r.method.label, r.budget.text) in chosen
    ]
    selection.require_matches(bool(records or absent))
    grids = list(dict.fromkeys((plan.name, plan.grid) for plan in study.plans if plan.grid))
    context = StudyContext.of(study.records, {run.label for run in study.missing}, grids)
    return cells_of(records, absent, context=study.records), context


def _wanted(selection: Selection, record: Record) -> bool:
    method = record.method
    return not selection.filters or selection.wants(
        record.instance.name, method.label, record.budget.text, method.name
    )


def _packed(trace: TraceInfo) -> TraceInfo:
    """A trace with arrays of doubles for its lists, which take a quarter of the memory."""
    lists = (trace.trials, trace.seconds, trace.value, trace.effort)
    arrays: list[Any] = [None if numbers is None else array("d", numbers) for numbers in lists]
    return TraceInfo(*arrays)
