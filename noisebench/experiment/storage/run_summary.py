"""The summary of a finished run: its record without the solution, the yardstick and most details.

That is the part which a report looks at.
"""

import struct
from array import array
from collections.abc import Iterable, Sequence
from functools import partial
from operator import attrgetter
from typing import Any, cast

import msgspec

from noisebench.experiment.record import (
    FORMAT,
    LARGEST_COUNT,
    BudgetInfo,
    Environment,
    InstanceInfo,
    MethodInfo,
    Number,
    Record,
)
from noisebench.experiment.storage.codec import damage_in, decode
from noisebench.experiment.storage.scan import Summariser
from noisebench.experiment.storage.summary_index import ListCodec
from noisebench.kernels.results.doubles import doubles_in
from noisebench.trace import TraceInfo

_DETAILS = ("proved", "effort", "preparation_only")
_CELL = msgspec.json.Decoder(tuple[InstanceInfo, MethodInfo, BudgetInfo])
_ENVIRONMENT = msgspec.json.Decoder(Environment)


def reported_details(details: dict[str, Any]) -> dict[str, Any]:
    """Those of a run's details that a report looks at."""
    return {key: details[key] for key in _DETAILS if key in details}


def compact_trace(trace: TraceInfo) -> TraceInfo:
    """A trace with arrays of doubles for its lists, which take a quarter of the memory."""
    if isinstance(trace.value, array):
        return trace
    packed = [struct.pack(f"{len(each)}d", *each) for each in _lists_of(trace)]
    return _trace_of(packed)


def _lists_of(trace: TraceInfo) -> list[Any]:
    return [each for each in msgspec.structs.astuple(trace) if each is not None]


def _trace_of(packed: Iterable[bytes | memoryview]) -> TraceInfo:
    arrays: list[Any] = []
    for each in packed:
        arrays.append(array("d"))
        arrays[-1].frombytes(each)
    return TraceInfo(*arrays)


class _TraceText(msgspec.Struct, gc=False):
    """A trace whose lists are still JSON."""

    trials: msgspec.Raw
    seconds: msgspec.Raw
    value: msgspec.Raw
    effort: msgspec.Raw = msgspec.Raw()

    def compact(self) -> TraceInfo | None:
        """The `compact_trace`, or None unless the lists are plain and equally long."""
        arrays: list[Any] = [doubles_in(bytes(self.trials), whole=True)]
        arrays += [doubles_in(bytes(it)) for it in (self.seconds, self.value, self.effort) if it]
        return None if None in arrays or len({*map(len, arrays)}) > 1 else TraceInfo(*arrays)


class _RecordWithText(Record, kw_only=True):
    """A record whose trace is a `_TraceText` at first."""

    trace: _TraceText | None = None  # type: ignore[assignment]


_RECORD = msgspec.json.Decoder(_RecordWithText)


def _summarise(traces: bool, stem: str, content: bytes) -> Record | None:
    record: Any = decode(content, _RECORD, FORMAT, stem)
    text, record.trace = record.trace, None
    is_plain = record.status == "ok" and record.error is None and record.stale is msgspec.UNSET
    if not is_plain or damage_in(record) or abs(record.value) > LARGEST_COUNT:
        return None
    trace = text and text.compact()
    if text and not trace:
        return None
    record.solution, record.details = None, reported_details(record.details)
    record.trace = trace if traces else None
    return cast(Record, record)


class _SharedColumn(msgspec.Struct):
    """A column in which many rows are equal: the JSON of each distinct one, and which a row has."""

    distinct: list[bytes]
    positions: list[int]

    @classmethod
    def of(cls, rows: Iterable[Any]) -> "_SharedColumn":
        known: dict[bytes, int] = {}
        positions = [known.setdefault(row, len(known)) for row in map(msgspec.json.encode, rows)]
        return cls(list(known), positions)

    def rows(self, decoder: "msgspec.json.Decoder[Any]") -> Iterable[Any]:
        """The rows, of which the equal ones are one object."""
        return map([*map(decoder.decode, self.distinct)].__getitem__, self.positions)


class _Table(msgspec.Struct):
    """Summaries in columns, which take less room than rows and are decoded sooner."""

    cells: _SharedColumn  # the instance, the method and the budget
    environments: _SharedColumn
    ids: list[str]
    seeds: list[int]
    values: list[Number | None]
    gaps: list[float | None]
    trials: list[int]
    accepted: list[int]
    cpu_seconds: list[float]
    details: bytes  # the JSON of a list, since MessagePack has no large integers
    traces: dict[int, list[memoryview]]  # the doubles of each list, by row


def _encode(runs: Sequence[Record]) -> bytes:
    table = _Table(
        cells=_SharedColumn.of(map(attrgetter("instance", "method", "budget"), runs)),
        environments=_SharedColumn.of(run.environment for run in runs),
        ids=[run.id for run in runs],
        seeds=[run.seed for run in runs],
        values=[run.value for run in runs],
        gaps=[run.gap for run in runs],
        trials=[run.trials for run in runs],
        accepted=[run.accepted for run in runs],
        cpu_seconds=[run.cpu_seconds for run in runs],
        details=msgspec.json.encode([run.details for run in runs]),
        traces={
            row: [memoryview(each) for each in _lists_of(run.trace)]
            for row, run in enumerate(runs)
            if run.trace
        },
    )
    return msgspec.msgpack.encode(table)


def _decode(content: bytes) -> list[Record]:
    table = msgspec.msgpack.decode(content, type=_Table)
    rows = zip(
        table.cells.rows(_CELL),
        table.environments.rows(_ENVIRONMENT),
        table.ids,
        table.seeds,
        table.values,
        table.gaps,
        table.trials,
        table.accepted,
        table.cpu_seconds,
        msgspec.json.decode(table.details),
        strict=True,
    )
    runs = [
        Record(
            id=id,
            status="ok",
            instance=cell[0],
            method=cell[1],
            budget=cell[2],
            seed=seed,
            value=value,
            gap=gap,
            trials=trials,
            accepted=accepted,
            cpu_seconds=seconds,
            details=details,
            environment=environment,
        )
        for cell, environment, id, seed, value, gap, trials, accepted, seconds, details in rows
    ]
    for row, lists in table.traces.items():
        runs[row].trace = _trace_of(lists)
    return runs


_CODEC = ListCodec(_encode, _decode)
WITHOUT_TRACES = Summariser(partial(_summarise, False), _CODEC, "runs")
# An index of these would be as large as the study.
WITH_TRACES = Summariser(partial(_summarise, True), _CODEC, None)
