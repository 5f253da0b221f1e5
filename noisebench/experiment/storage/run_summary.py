"""The summary of a finished run: the part of its record that a report looks at."""

import struct
from array import array
from functools import partial
from typing import Any

import msgspec

from noisebench.experiment.record import (
    LARGEST_COUNT,
    BudgetInfo,
    Environment,
    InstanceInfo,
    MethodInfo,
    Number,
    Record,
)
from noisebench.experiment.storage.codec import decode_record
from noisebench.experiment.storage.scan import Summariser
from noisebench.trace import TraceInfo

_DETAILS = ("proved", "effort", "preparation_only")
_CELL = msgspec.json.Decoder(tuple[InstanceInfo, MethodInfo, BudgetInfo])
_ENVIRONMENT = msgspec.json.Decoder(Environment)


class RunSummary(msgspec.Struct, array_like=True, gc=False):
    """A finished run's record without its solution, its yardstick and most of its details.

    What many runs share is held as JSON, so that it is decoded only once.
    """

    id: str
    cell: bytes  # the instance, the method and the budget
    environment: bytes
    seed: int
    value: Number
    gap: float | None
    trials: int
    accepted: int
    cpu_seconds: float
    details: bytes  # empty if there are none
    trace: tuple[bytes, ...]  # its lists as doubles, if they were asked for


def reported_details(details: dict[str, Any]) -> dict[str, Any]:
    """Those of a run's details that a report looks at."""
    return {key: details[key] for key in _DETAILS if key in details}


def compact_trace(trace: TraceInfo) -> TraceInfo:
    """A trace with arrays of doubles for its lists, which take a quarter of the memory."""
    return trace if isinstance(trace.value, array) else _trace_of(_as_doubles(trace))


def _as_doubles(trace: TraceInfo) -> tuple[bytes, ...]:
    lists = trace.trials, trace.seconds, trace.value, trace.effort
    return tuple(struct.pack(f"{len(each)}d", *each) for each in lists if each is not None)


def _trace_of(doubles: tuple[bytes, ...]) -> TraceInfo:
    arrays: list[Any] = [array("d", each) for each in doubles]
    return TraceInfo(*arrays)


def _summarise(traces: bool, stem: str, content: bytes) -> RunSummary | None:
    record = decode_record(content, stem)
    is_plain = record.status == "ok" and record.error is None and record.stale is msgspec.UNSET
    if not is_plain or record.value is None or abs(record.value) > LARGEST_COUNT:
        return None
    details, encode = reported_details(record.details), msgspec.json.encode
    return RunSummary(
        record.id,
        encode((record.instance, record.method, record.budget)),
        encode(record.environment),
        record.seed,
        record.value,
        record.gap,
        record.trials,
        record.accepted,
        record.cpu_seconds,
        encode(details) if details else b"",
        _as_doubles(record.trace) if traces and record.trace else (),
    )


WITHOUT_TRACES = Summariser(partial(_summarise, False), RunSummary, "runs")
# An index of these would be as large as the study.
WITH_TRACES = Summariser(partial(_summarise, True), RunSummary, None)


class RecordMaker:
    """Turns summaries into records, which share their instances, methods and environments."""

    def __init__(self) -> None:
        self._cells: dict[bytes, tuple[InstanceInfo, MethodInfo, BudgetInfo]] = {}
        self._environments: dict[bytes, Environment] = {}

    def record_of(self, run: RunSummary) -> Record:
        """The record of a summary, which lacks what that leaves out."""
        if not (cell := self._cells.get(run.cell)):
            cell = self._cells[run.cell] = _CELL.decode(run.cell)
        if not (environment := self._environments.get(run.environment)):
            environment = self._environments[run.environment] = _ENVIRONMENT.decode(run.environment)
        return Record(
            id=run.id,
            status="ok",
            instance=cell[0],
            method=cell[1],
            budget=cell[2],
            seed=run.seed,
            value=run.value,
            gap=run.gap,
            trials=run.trials,
            accepted=run.accepted,
            cpu_seconds=run.cpu_seconds,
            trace=_trace_of(run.trace) if run.trace else None,
            details=msgspec.json.decode(run.details) if run.details else {},
            environment=environment,
        )
