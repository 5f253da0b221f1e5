"""Files as bytes and as text: the decoding and the writing that all formats share."""

import codecs
import gzip
import io
import os
import re
import warnings
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from noisebench.atomic_write import is_stream, write_whole
from noisebench.errors import InputError, InputWarning

StrPath = str | os.PathLike[str]

MAX_BYTES = 2**30
MAX_UNPACKED_BYTES = 2**28

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_NOT_TEXT = {
    b"\xd0\xcf\x11\xe0": "an old or encrypted Office document; save the sheet as .xlsx or CSV",
    b"PAR1\x15": "a Parquet file; save the table as CSV",
    b"ARROW1\0": "an Arrow or Feather file; save the table as CSV",
    b"\x89HDF": "an HDF5 file; save the array as .npy or CSV",
    b"MATLAB 5.0 MAT": "a MATLAB file; save the matrix as CSV",
    b"\x80\x04\x95": "a Python pickle; save the data as .npy or CSV",
    b"\x80\x05\x95": "a Python pickle; save the data as .npy or CSV",
    b"SQLite format 3\0": "an SQLite database or a GeoPackage; export CSV or GeoJSON",
    b"\0\0\x27\x0a\0": "a shapefile; export the points as GeoJSON or CSV",
    b"\x89PNG": "a PNG picture",
    b"\xfd7zXZ\x00": "an xz archive; unpack it",
    b"BZh91AY&SY": "a bzip2 archive; unpack it",
    b"%PDF-": "a PDF document",
    b"{\\rtf": "rich text; save it as plain text",
}
# By a part that the zip archive holds.
_ZIPPED = {
    b"opendocument.spreadsheet": "an OpenDocument spreadsheet; save it as .xlsx or CSV",
    b"xl/workbook.": "a workbook; save the sheet as CSV",
    b"doc.kml": "a KMZ file, which is zipped KML; export the points as GeoJSON or CSV",
    b".npyPK": "NumPy's .npz archive; save the one array as .npy",
    b"": "a zip archive; unpack it",
}
_CONTROL = bytes(set(range(32)) - set(b"\t\n\v\f\r"))
# Java's ObjectOutputStream puts this before a string: magic, version, tag and length.
_JAVA_PREFIX = re.compile(rb"\xac\xed\x00\x05t..", re.DOTALL)


def read_text(path: StrPath) -> str:
    """Reads a text file, however it was saved.

    The file may be gzipped, and in UTF-8, UTF-16, UTF-32 or Windows-1252.

    Args:
        path: The file.

    Returns:
        Its text without a byte order mark, and with every line end as \\n.

    Raises:
        InputError: If it cannot be read, is not text, or is over 1 GiB (256 MiB unpacked, if it is
            gzipped).
    """
    return decode(read_bytes(path), path)


def read_bytes(path: StrPath) -> bytes:
    """The content of a file, unpacked if it is gzipped."""
    too_large = InputError(f"the file is over the limit of {MAX_BYTES >> 20} MiB", path)
    try:
        with open(path, "rb") as file:
            if os.fstat(file.fileno()).st_size > MAX_BYTES:
                raise too_large
            # A pipe states no size, so it is measured as it comes.
            content = io.BytesIO()
            while chunk := file.read(2**22):
                if content.write(chunk) and content.tell() > MAX_BYTES:
                    raise too_large
    except OSError as error:
        raise InputError((error.strerror or "cannot be read").lower(), path) from None
    data = content.getvalue()
    return _unpacked(data, path) if data.startswith(b"\x1f\x8b") else data


def _unpacked(data: bytes, path: StrPath) -> bytes:
    try:
        # The size that gzip records wraps around, so a first pass counts and keeps nothing.
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as file:
            while file.read(2**20):
                if file.tell() > MAX_UNPACKED_BYTES:
                    limit = f"the limit of {MAX_UNPACKED_BYTES >> 20} MiB"
                    raise InputError(f"the file unpacks to more than {limit}; gunzip it", path)
        return gzip.decompress(data)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"the gzip file is damaged or cut short ({error})", path) from None


def decode(data: bytes, path: StrPath) -> str:
    """A file's bytes as text, with plain line ends. `path` names the file in messages.

    Without a byte order mark, the bytes are taken as UTF-16 if they look like it, else as UTF-8,
    else as Windows-1252.
    """
    for start, what in _NOT_TEXT.items():
        if data.startswith(start):
            raise InputError(f"this is not a text file but {what}", path)
    if data.startswith(b"PK\x03\x04"):
        what = next(what for part, what in _ZIPPED.items() if part in data)
        raise InputError(f"this is not a text file but {what}", path)
    if prefix := _JAVA_PREFIX.match(data):
        warn(f"skipped {prefix.end()} stray bytes that Java wrote before the text", path, 1)
        data = data[prefix.end() :]
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    encoding = encoding or _unmarked_utf16(data[:4096])
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            line = data[: error.start].decode(encoding, "ignore").count("\n") + 1
            name = encoding.removesuffix("-sig").upper()
            raise InputError(f"the text is not valid {name}", path, line) from None
        text = _windows_1252(data, path)
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    # DOS ends a file with Ctrl-Z, and joining files leaves marks in the middle.
    text = text.rstrip("\x1a\0").replace("\ufeff", "")
    if text.lstrip().startswith("```"):  # copied from a page with its code fence
        text = re.sub(r"(?m)^```\w*[ \t]*$", "", text)
    found = [at for code in _CONTROL if (at := text.find(chr(code))) >= 0]
    if found:
        cause = f"this is not a text file: it holds the byte {ord(text[min(found)]):#04x}"
        raise InputError(cause, path, line_at(text, min(found)))
    return text


def _windows_1252(data: bytes, path: StrPath) -> str:
    """Bytes decoded as UTF-8 where they are valid, and as Windows-1252 elsewhere.

    A file that was edited on two systems holds both.
    """
    text = data.decode("utf-8", "surrogateescape")
    # Western words have few accented letters, so a run of them is another script.
    if run := re.search("[\udc80-\udcff]{4}", text):
        cause = "read as Windows-1252; if names look wrong, save the file as UTF-8"
        warn(cause, path, line_at(text, run.start()))
    table = {0xDC00 + code: bytes([code]).decode("cp1252", "replace") for code in range(128, 256)}
    return text.translate(table)


def _unmarked_utf16(head: bytes) -> str | None:
    """The UTF-16 encoding that zeros in every other byte point to, or None."""
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) * 4 <= len(head) or min(even, odd) * 8 > len(head):
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def line_at(text: str, offset: int) -> int:
    """The number of the line that holds a character."""
    return text.count("\n", 0, offset) + 1


def excerpt(text: str) -> str:
    """A piece of a file, quoted and short enough for a message."""
    text = text.strip()
    return repr(text if len(text) <= 40 else text[:37] + "...")


def warn(cause: str, path: StrPath, line: int | None = None) -> None:
    """Warns about a place in a file, in the words that an error would use."""
    warnings.warn(str(InputError(cause, path, line)), InputWarning, stacklevel=2)


@contextmanager
def errors_in_file(path: StrPath) -> Iterator[None]:
    """A context that adds this file to any InputError that names none."""
    try:
        yield
    except InputError as error:
        if error.file is not None:
            raise
        raise InputError(error.cause, path, error.line) from None


def is_workbook(data: bytes) -> bool:
    """Whether a file is a zip archive with the parts of a workbook."""
    return data.startswith(b"PK\x03\x04") and b"xl/workbook.xml" in data


def suffix_of(path: StrPath) -> str:
    """The suffix that tells the format.

    >>> suffix_of("data/A280.TSP.gz")
    '.tsp'
    """
    return Path(Path(path).name.lower().removesuffix(".gz")).suffix


def write_file(path: StrPath, content: str | bytes) -> None:
    """Writes a file whole or not at all, gzipped if its name ends in .gz.

    Missing folders are created, and links are followed. A failure is an InputError.
    """
    target = Path(path)
    data = content.encode() if isinstance(content, str) else content
    if target.suffix.lower() == ".gz":
        data = gzip.compress(data, 6, mtime=0)
    try:
        if is_stream(target):
            with target.open("ab") as stream:  # standard output may lead to a file with more in it
                stream.write(data)
        else:
            write_whole(target.resolve(), data)  # the file that a link leads to, not the link
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}", path) from None
