"""Packs: a whole study in one file of JSON Lines, a record a line, compressed with gzip.

Each record says which line it is on and whether that is the last, so a pack that was cut short is
recognised even if the cut falls between two lines. A header or a trailer would do that too, but
other readers expect every line to be a record.
"""

import gzip
import warnings
import zlib
from collections.abc import Iterable, Iterator
from contextlib import nullcontext
from itertools import chain, pairwise
from pathlib import Path

from msgspec import UNSET, UnsetType
from msgspec.structs import replace

from noisebench.atomic_write import replacing
from noisebench.errors import InputError, InputWarning
from noisebench.experiment.record import PackPosition, Record
from noisebench.experiment.storage.codec import (
    DamagedFileError,
    OnDamage,
    decode_record,
    encode_record,
    warn_and_skip,
)

MAX_LINE = 1 << 28  # bytes; a tour of ten million cities takes a third of this
_START = b'{"format"'  # of every record that noisebench writes


def write_pack(records: Iterable[Record], path: Path) -> int:
    """Writes the records and counts them. Only a name that ends in .jsonl is left uncompressed."""
    count = 0
    with replacing(path) as file:
        plain = Path(path).suffix.lower() == ".jsonl"
        # No name and no time in the header, so that equal studies give equal files.
        with nullcontext(file) if plain else gzip.GzipFile("", "wb", 4, file, mtime=0) as stream:
            for record, following in pairwise(chain(records, [None])):
                assert record is not None
                count += 1
                position = PackPosition(count, last=following is None)
                stream.write(encode_record(replace(record, pack=position)))
    return count


def holds_records(path: Path) -> bool:
    """Whether a file is to be read as a pack or a result, rather than as a grid."""
    if {".yaml", ".yml"} & {suffix.lower() for suffix in path.suffixes[-2:]}:
        return False
    with path.open("rb") as file:
        head = file.read(4096)
    is_record = b'"format"' in head or b'"fingerprint"' in head
    is_named_so = path.suffix.lower() in (".jsonl", ".gz") or (path.suffix == ".json" and not head)
    return is_record or head.startswith(b"\x1f\x8b") or is_named_so


def read_pack(path: Path, on_damage: OnDamage = warn_and_skip) -> Iterator[Record]:
    """The records of a pack, or of a single result file.

    Args:
        path: The file.
        on_damage: Is called for each line that cannot be read, and if the file is empty or was cut
            short.

    Raises:
        InputError: If it is some other kind of file, or is of a newer format.
    """
    numbering = _Numbering(path, on_damage)
    number = found = 0
    try:
        for number, line in _lines(path):
            try:
                record = decode_record(line, f"{path}:{number}")
            except DamagedFileError as error:
                if not found and not _START.startswith(line.lstrip()[: len(_START)]):
                    cause = f"not a pack or a result file: {error.cause}"
                    raise InputError(cause, path, number) from None
                numbering.forget()
                on_damage(DamagedFileError(error.cause, path, number))
                continue
            numbering.note(record.pack, number)
            record.pack = UNSET
            found += 1
            yield record
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        on_damage(DamagedFileError(f"damaged from here to its end ({error})", path, number + 1))
        return
    if not number:
        on_damage(DamagedFileError("damaged (it is empty)", path, 1))
    numbering.finish()


def _lines(path: Path) -> Iterator[tuple[int, bytes]]:
    """Each line that is not blank, with its number. An indented result counts as one line."""
    with path.open("rb") as file:
        compressed = file.read(2) == b"\x1f\x8b"
    number = 0
    with gzip.open(path) if compressed else path.open("rb") as stream:
        while line := stream.readline(MAX_LINE):
            number += 1
            if len(line) == MAX_LINE:
                raise InputError(f"a record is longer than {MAX_LINE >> 20} MB", path, number)
            if number == 1 and line.strip() == b"{":
                line += stream.read(MAX_LINE)
            if line.strip():
                yield number, line


class _Numbering:
    """Follows the positions of a file's records, to find a pack whose end is lost.

    Such a pack holds the positions 1, 2, 3 and so on, and the last of them is not marked as the
    last. Several packs may be joined in one file. Positions with gaps or out of order are the work
    of a filter such as jq, and get only a warning.
    """

    def __init__(self, path: Path, on_damage: OnDamage) -> None:
        self._path, self._on_damage = path, on_damage
        self._expected: int | None = 1  # the next position, or None after an unreadable line
        self._line = 0  # of the latest record, in the file
        self._edited = False

    def note(self, position: PackPosition | UnsetType, line: int) -> None:
        """Takes the position of the record on a line of the file."""
        if position is UNSET or position.line == 1:
            self.finish()
        elif self._expected not in (None, position.line) and not self._edited:
            self._edited = True
            cause = f"this was line {position.line} of its pack, so lines were removed or moved"
            warnings.warn(f"{self._path}:{line}: {cause}", InputWarning, stacklevel=2)
        self._expected = 1 if position is UNSET or position.last else position.line + 1
        self._line = line

    def forget(self) -> None:
        """Takes a line that could not be read, and may have been the last of its pack."""
        self._expected = None

    def finish(self) -> None:
        """Reports damage if the latest record was not the last of its pack."""
        if self._expected not in (None, 1) and not self._edited:
            cause = "cut short (the pack went on after this line)"
            self._on_damage(DamagedFileError(cause, self._path, self._line))
