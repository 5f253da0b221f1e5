"""Packs: a whole study in one file of JSON Lines, a record a line, compressed with gzip."""

import gzip
import zlib
from collections.abc import Iterable, Iterator
from contextlib import nullcontext
from pathlib import Path

from noisebench.atomic_write import replacing
from noisebench.errors import InputError
from noisebench.experiment.record import Record
from noisebench.experiment.storage.codec import (
    DamagedFileError,
    OnDamage,
    decode_record,
    encode_record,
    warn_and_skip,
)

MAX_LINE = 1 << 28  # bytes; a tour of ten million cities takes a third of this


def write_pack(records: Iterable[Record], path: Path) -> int:
    """Writes the records and counts them. Only a name that ends in .jsonl is left uncompressed."""
    count = 0
    with replacing(path) as file:
        plain = Path(path).suffix.lower() == ".jsonl"
        # No name and no time in the header, so that equal studies give equal files.
        with nullcontext(file) if plain else gzip.GzipFile("", "wb", 4, file, mtime=0) as stream:
            for record in records:
                stream.write(encode_record(record))
                count += 1
    return count


def holds_records(path: Path) -> bool:
    """Whether a file is to be read as a pack or a result, rather than as a grid."""
    if {".yaml", ".yml"} & {suffix.lower() for suffix in path.suffixes[-2:]}:
        return False
    with path.open("rb") as file:
        head = file.read(4096)
    is_record = b'"format"' in head or b'"fingerprint"' in head
    return is_record or head.startswith(b"\x1f\x8b") or path.suffix.lower() == ".jsonl"


def read_pack(path: Path, on_damage: OnDamage = warn_and_skip) -> Iterator[Record]:
    """The records of a pack, or of a single result file."""
    with path.open("rb") as file:
        compressed = file.read(2) == b"\x1f\x8b"
    number = found = 0
    with gzip.open(path) if compressed else path.open("rb") as stream:
        try:
            while line := stream.readline(MAX_LINE):
                number += 1
                if len(line) == MAX_LINE:
                    raise InputError(f"a record is longer than {MAX_LINE >> 20} MB", path, number)
                if number == 1 and line.strip() == b"{":  # one result, indented
                    line += stream.read(MAX_LINE)
                if not line.strip():
                    continue
                try:
                    yield decode_record(line, f"{path}:{number}")
                    found += 1
                except DamagedFileError as error:
                    if not found and not line.lstrip().startswith(b'{"format"'):
                        cause = f"not a pack or a result file: {error.cause}"
                        raise InputError(cause, path, number) from None
                    on_damage(error)
        except (EOFError, zlib.error, gzip.BadGzipFile) as error:
            on_damage(DamagedFileError(f"damaged from run {found + 1} to its end ({error})", path))
