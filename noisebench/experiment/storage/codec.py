"""Turns stored bytes into records and plans, and tells damage from a newer format."""

import warnings
from collections.abc import Callable
from functools import lru_cache
from typing import Literal, TypeVar

import msgspec

from noisebench._version import VERSION
from noisebench.atomic_write import StrPath
from noisebench.errors import InputError, InputWarning
from noisebench.experiment.plan.budget import parse_budget
from noisebench.experiment.record import (
    FORMAT,
    LARGEST_COUNT,
    LARGEST_SECONDS,
    LARGEST_VALUE,
    BudgetInfo,
    Number,
    Record,
    is_possible,
)
from noisebench.experiment.storage.bulk_read import read_file
from noisebench.file_names import as_json

T = TypeVar("T")


class DamagedFileError(InputError):
    """A stored file that no release could have written, such as one that was cut short."""


OnDamage = Callable[[DamagedFileError], None]


def warn_and_skip(damage: DamagedFileError) -> None:
    """The usual `OnDamage`: it warns, and lets the reading go on."""
    warnings.warn(f"{damage}; skipped", InputWarning, stacklevel=2)


class _Versioned(msgspec.Struct):
    """The one field that every format has, past and future."""

    format: int


_RECORD = msgspec.json.Decoder(Record)


def decode(content: bytes, decoder: "msgspec.json.Decoder[T]", newest: int, file: StrPath) -> T:
    """Decodes the JSON of a stored struct that has a `format` field.

    Args:
        content: The bytes.
        decoder: The decoder of the struct.
        newest: The newest format that this release reads.
        file: What messages call the content.

    Raises:
        DamagedFileError: If it is not such a struct.
        InputError: If a later release wrote it. That is no damage, so the file must not be
            replaced.
    """
    content = content.removeprefix(b"\xef\xbb\xbf")
    try:
        decoded = decoder.decode(content)
    except (ValueError, msgspec.DecodeError, RecursionError) as error:
        try:
            version = msgspec.json.decode(content, type=_Versioned).format
        except (ValueError, msgspec.DecodeError, RecursionError):
            version = 0
        if version <= newest:
            cause = error if content.strip() else "it is empty"
            raise DamagedFileError(f"damaged ({cause})", file) from None
    else:
        version = getattr(decoded, "format")  # noqa: B009
        if version <= newest:
            return decoded
    raise InputError(
        f"written in format {version} by a newer release; noisebench {VERSION} reads "
        f"format {newest}, so upgrade it",
        file,
    )


def decode_record(content: bytes, file: StrPath) -> Record:
    """Decodes a record, and checks that its fields fit together. It raises what `decode` does."""
    record = decode(content, _RECORD, FORMAT, file)
    if fault := damage_in(record):
        raise DamagedFileError(f"damaged ({fault})", file)
    if record.status == "failed" and record.value is not None:
        # It was cut short, and nothing that reads records may take its value for a result.
        record.details |= {"value": record.value, "solution": record.solution}
        record.value = record.gap = record.solution = record.trace = None
    return record


def damage_in(record: Record) -> str | None:
    """What makes a record unfit for any use. Smaller untruths are for `verify` to find."""
    budget, trace = record.budget, record.trace
    if record.status == "ok" and (record.value is None or record.solution is None):
        return "a finished run without its value or solution"
    if not (0 <= record.trials <= LARGEST_COUNT and 0 <= record.accepted <= LARGEST_COUNT):
        return f"impossible counts: {record.trials} trials, {record.accepted} accepted"
    if not 0 <= record.cpu_seconds <= LARGEST_SECONDS:
        return f"an impossible time: {record.cpu_seconds} CPU seconds"
    if not (0 <= record.seed <= LARGEST_COUNT and 0 <= record.instance.n <= LARGEST_COUNT):
        return f"an impossible seed or size: seed {record.seed}, n = {record.instance.n}"
    if (
        abs(record.value or 0) > LARGEST_VALUE
        or abs(record.instance.best_known or 0) > LARGEST_VALUE
    ):
        return "its value or its best-known value is impossibly large"
    if fault := _budget_fault(budget):
        return fault
    if trace:
        lists = trace.trials, trace.seconds, trace.value, trace.effort or trace.value
        if len({*map(len, lists)}) > 1:
            return "the lists of its trace differ in length"
        try:  # a sum is the quickest way to meet every entry
            float(sum(trace.trials)), float(sum(trace.value))
        except OverflowError:
            return "its trace holds an impossibly large number"
    return None


@lru_cache(1024)
def _budget_fault(budget: BudgetInfo) -> str | None:
    if not is_possible(budget):
        return f"an impossible budget: {budget.trials} trials, {budget.seconds} seconds"
    try:
        parse_budget(budget.text)
    except InputError as error:
        return error.cause
    return None


def read_record(path: StrPath) -> Record:
    """The record in a result file."""
    return decode_record(read_file(path), path)


class RecordHead(msgspec.Struct, gc=False):
    """The few fields of a finished run's record that show it to be finished.

    The long lists are checked only as JSON, which is five times as fast as decoding them.
    """

    format: int
    id: str
    status: Literal["ok"]
    value: Number
    solution: msgspec.Raw
    cpu_seconds: float
    error: None = None


_HEAD = msgspec.json.Decoder(RecordHead)
_OPENING_BRACKET = ord("[")


def decode_record_head(content: bytes, file: StrPath) -> RecordHead | Record:
    """Decodes just enough of a record to count it.

    Whatever is not plainly a finished run in the present format is decoded in full.
    """
    try:
        head = _HEAD.decode(content)
        if head.format == FORMAT and memoryview(head.solution)[0] == _OPENING_BRACKET:
            return head
    except (ValueError, msgspec.DecodeError, RecursionError):
        pass
    return decode_record(content, file)


def encode_record(record: Record) -> bytes:
    """A record as one line of strict JSON."""
    return as_json(record) + b"\n"
