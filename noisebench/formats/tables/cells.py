"""Splits the text of a table into rows of cells, whatever separates them."""

import csv
import re
import unicodedata
from itertools import islice
from typing import NamedTuple

from noisebench.errors import InputError
from noisebench.formats.tables.locale_numbers import looks_numeric

_COMMENT_MARKS = ("#", "%", "//")

_DECLARED = re.compile(r'\A\s*?"?sep=(.)"?.*', re.IGNORECASE)  # as Excel reads and writes it
_BRACKETED = re.compile(r"^[ \t]*[\[({]+([-+0-9.eE,; \t]*)[\])}]*[,;]?[ \t]*$", re.MULTILINE)
_FAILED_FORMULA = re.compile(r"#(?:N/A|[A-Z/0]+[!?])")
_COMMA_SEPARATED = re.compile(r",[-+0-9.eE]+,[-+0-9.]")
_WORD = re.compile(r'"([^"]*)"|(\S+)')
_SEVERAL_NUMBERS = re.compile(r"[-+0-9.eE,]*[0-9][ ;\t]+[-+0-9.eE,; \t]+")


class SheetRow(NamedTuple):
    """The cells of one row, as text, with the line of the file on which it starts."""

    line: int
    cells: list[str]
    comment: bool = False  # the cells are then those after the comment's mark


def split(text: str, delimiter: str | None = None) -> tuple[list[SheetRow], str | None]:
    """The rows that are not blank, and their delimiter: None for white space.

    Unless the text declares a delimiter or one is given, it is guessed.

    >>> split("name;x\\n\\nA, B;1,5")[0][1]
    SheetRow(line=3, cells=['A, B', '1,5'], comment=False)
    """
    text = unicodedata.normalize("NFC", text)
    text = text.replace("\xa0", " ").replace("\u202f", " ").replace("\u200b", "")
    if declared := _DECLARED.match(text):
        text = "\n" * declared[0].count("\n") + text[declared.end() :]
    if "(" in text or "[" in text or "{" in text:
        text = _BRACKETED.sub(r"\1", text)
    lines = text.split("\n")
    delimiter = declared[1] if declared else delimiter or _delimiter(lines)
    comments = []
    if any(mark in text for mark in _COMMENT_MARKS):
        for at, line in enumerate(lines):
            bare = line.lstrip()
            # A lone # is the usual heading of a column of numbers.
            if _is_comment(bare) and not (delimiter and bare[1:2] == delimiter):
                content = bare.lstrip("#%/ ")
                comments.append(
                    SheetRow(at + 1, [c.strip(' "') for c in content.split(delimiter)], True)
                )
                lines[at] = ""
    rows = _delimited(lines, delimiter) if delimiter else _spaced(lines)
    return (sorted(rows + comments) if comments else rows), delimiter


def _is_comment(line: str) -> bool:
    """Whether a line is a comment, and not a spreadsheet's error value such as #DIV/0!."""
    return line.startswith(_COMMENT_MARKS) and not _FAILED_FORMULA.match(line)


def _delimiter(lines: list[str]) -> str | None:
    """The delimiter that parts most of the first lines into numbers, or None for white space."""
    filled = (line for line in lines if line.strip() and not _is_comment(line.lstrip()))
    sample = [line[:2000] for line in islice(filled, 100)]
    for delimiter in "\t;|,":
        rows = [[c.strip() for c in re.sub('"[^"]*"', "0", s).split(delimiter)] for s in sample]
        numeric = [cells for cells in rows if any(map(looks_numeric, cells))]
        parted = [cells for cells in numeric if len(cells) > 2 or (len(cells) == 2 and all(cells))]
        # Numbers that still share a cell show that something else separates them.
        clean = [
            cells
            for cells in parted
            if (delimiter == ";" or not any(map(_SEVERAL_NUMBERS.fullmatch, cells)))
            and not any(_COMMA_SEPARATED.search(c) and not looks_numeric(c) for c in cells)
        ]
        if 2 * len(clean) > len(numeric) and 4 * len(clean) >= len(sample):
            uneven = len({len(cells) for cells in parted}) > 1
            padded = any("" in cells[1:-1] for cells in parted)
            return None if delimiter == "\t" and uneven and padded else delimiter
    return None


def _delimited(lines: list[str], delimiter: str) -> list[SheetRow]:
    """The rows of lines with a delimiter, which may quote their cells as CSV does."""
    reader = csv.reader((line + "\n" for line in lines), delimiter=delimiter, skipinitialspace=True)
    rows, line = [], 1
    try:
        for record in reader:
            cells = [cell.strip() for cell in record]
            if reader.line_num > line:
                # A cell may hold a line end, but one that holds whole rows lacks its closing quote.
                if any("\n" in cell and cell.count(delimiter) > 1 for cell in cells):
                    raise InputError("a quotation mark opens here and is not closed", line=line)
                cells = [" ".join(cell.split()) for cell in cells]
            if any(cells):
                rows.append(SheetRow(line, cells))
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"{error}; is a quotation mark not closed?", line=line) from None
    return rows


def _spaced(lines: list[str]) -> list[SheetRow]:
    """The rows of lines in which white space separates the cells, except inside quotes."""
    rows = []
    for at, line in enumerate(lines, 1):
        line = line.rstrip("; \t")
        cells = [a or b for a, b in _WORD.findall(line)] if '"' in line else line.split()
        if any(cells):
            rows.append(SheetRow(at, cells))
    return rows
