"""Turns stored bytes into records and plans, and tells damage from a newer format."""

import warnings
from collections.abc import Callable
from contextlib import suppress
from typing import Literal, TypeVar

import msgspec

from noisebench._version import VERSION
from noisebench.atomic_write import StrPath
from noisebench.errors import InputError, InputWarning
from noisebench.experiment.record import FORMAT, Number, Record
from noisebench.experiment.storage.bulk_read import read_file

T = TypeVar("T")


class DamagedFileError(InputError):
    """A file that no release could have written."""


OnDamage = Callable[[DamagedFileError], None]


def warn_and_skip(damage: DamagedFileError) -> None:
    warnings.warn(f"{damage}; skipped", InputWarning, stacklevel=2)


class _Versioned(msgspec.Struct):
    format: int


_RECORD = msgspec.json.Decoder(Record)


def decode(content: bytes, decoder: "msgspec.json.Decoder[T]", newest: int, file: StrPath) -> T:
    """Raises Damaged, or a plain InputError if a later release wrote the content."""
    content = content.removeprefix(b"\xef\xbb\xbf")
    try:
        decoded = decoder.decode(content)
    except (ValueError, msgspec.DecodeError, RecursionError) as error:
        try:
            version = msgspec.json.decode(content, type=_Versioned).format
        except (ValueError, msgspec.DecodeError, RecursionError):
            version = 0
        if version <= newest:
            raise DamagedFileError(f"damaged ({error})", file) from None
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
    record = decode(content, _RECORD, FORMAT, file)
    if record.status == "ok" and (record.value is None or record.solution is None):
        raise DamagedFileError("damaged (a finished run without its value or solution)", file)
    trace = record.trace
    if trace and not len(trace.trials) == len(trace.seconds) == len(trace.value):
        raise DamagedFileError("damaged (the lists of its trace differ in length)", file)
    return record


def read_record(path: StrPath) -> Record:
    return decode_record(read_file(path), path)


class RecordHead(msgspec.Struct):
    """A record whose long lists are checked only as JSON, which is five times as fast."""

    format: int
    id: str
    status: Literal["ok"]
    value: Number
    solution: msgspec.Raw
    cpu_seconds: float
    error: None = None


_HEAD = msgspec.json.Decoder(RecordHead)


def decode_record_head(content: bytes, file: StrPath) -> RecordHead | Record:
    """Whatever is not plainly a finished run of today's format is read in full."""
    with suppress(ValueError, msgspec.DecodeError, RecursionError):
        head = _HEAD.decode(content)
        if head.format == FORMAT and memoryview(head.solution)[0] == ord("["):
            return head
    return decode_record(content, file)


def encode_record(record: Record) -> bytes:
    """One line of strict JSON."""
    return msgspec.json.encode(record) + b"\n"
