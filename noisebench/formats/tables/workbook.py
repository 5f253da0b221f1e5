"""The cells of Excel workbooks (.xlsx), as the text that a CSV file would hold."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from itertools import islice
from typing import Any

from noisebench.errors import InputError, suggestion
from noisebench.formats.tables.cells import Cells, SheetRow, of_rows
from noisebench.formats.text import MAX_UNPACKED_BYTES

_MOST_ROWS = 2**20  # Excel's own limit
_MOST_CELLS = 20_000_000  # with the blank ones inside the table, which take no room in the file
_MAY_BE_GROUPED = re.compile(r"-?[1-9][0-9]{0,2}\.[0-9]{3}")


def sheets(data: bytes, wanted: str | None = None) -> dict[str, Cells]:
    """The cells of each visible sheet that is not empty, or only those of the wanted sheet.

    A row's line is its number in the sheet. A formula counts as its stored result.
    """
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
                limit = f"the limit of {MAX_UNPACKED_BYTES >> 20} MiB"
                raise InputError(f"the workbook unpacks to more than {limit}; save it as CSV")
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions that it skips
            found = {name: _cells(data, name) for name in _names(data, wanted)}
    except InputError:
        raise
    except Exception as error:  # the library raises whatever its parsers do
        raise InputError(f"the workbook is damaged or cut short ({error})") from None
    if not (filled := {name: cells for name, cells in found.items() if cells.rows}):
        raise InputError("the workbook is empty" if wanted is None else "the sheet is empty")
    return filled


def _opened(data: bytes, *, formulas: bool) -> Any:
    import openpyxl

    return openpyxl.load_workbook(
        io.BytesIO(data), read_only=True, data_only=not formulas, keep_links=False
    )


def _names(data: bytes, wanted: str | None) -> list[str]:
    """The names of the sheets to read."""
    everything = _opened(data, formulas=True).worksheets
    if wanted is None:
        return [sheet.title for sheet in everything if sheet.sheet_state == "visible"]
    names = [sheet.title for sheet in everything]
    if not (found := [name for name in names if name.casefold() == wanted.casefold()]):
        raise InputError(f"there is no sheet {wanted!r}{suggestion(wanted, names)}")
    return found[:1]


def _rows(data: bytes, name: str, *, formulas: bool) -> Iterator[tuple[int, tuple[Any, ...]]]:
    """The number and the cells of each row of a sheet."""
    sheet = _opened(data, formulas=formulas)[name]
    sheet.reset_dimensions()  # some programs state too small a range
    total = 0
    for number, row in enumerate(islice(sheet.iter_rows(), _MOST_ROWS), 1):
        if (total := total + len(row)) > _MOST_CELLS:
            raise InputError(f"the sheet has more than {_MOST_CELLS:,} cells; save it as CSV")
        yield number, row


def _cells(data: bytes, name: str) -> Cells:
    """The cells of one sheet. It is read a second time if it has formulas, for their results."""
    rows, formulas = {}, set()
    for number, row in _rows(data, name, formulas=True):
        if any(cell.value is not None for cell in row):
            rows[number] = [_text(cell.value) for cell in row]
            formulas |= {(number, at) for at, cell in enumerate(row) if cell.data_type == "f"}
    for number, row in _rows(data, name, formulas=False) if formulas else ():
        for at, cell in enumerate(row):
            if (number, at) in formulas:
                if cell.value is None and cell.data_type != "str":
                    raise InputError(
                        f"the formula in {cell.coordinate} has no stored result; open the workbook "
                        "in a spreadsheet program and save it",
                        line=number,
                    )
                rows[number][at] = _text(cell.value)
    width = max(map(len, rows.values()), default=0)
    if width * len(rows) > _MOST_CELLS:
        raise InputError(f"the sheet has more than {_MOST_CELLS:,} cells; save it as CSV")
    return of_rows(SheetRow(n, [*row, *[""] * (width - len(row))]) for n, row in rows.items())


def _text(value: Any) -> str:
    """A cell's value as text that reads back exactly."""
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    text = "" if value is None else str(value)
    # Beside a text such as 2,5 the number 1.234 would pass for a thousand, and 1.2340 does not.
    return f"{text}0" if isinstance(value, float) and _MAY_BE_GROUPED.fullmatch(text) else text
