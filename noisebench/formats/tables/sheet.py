"""A table, once it has been found in a file."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from noisebench.errors import InputError
from noisebench.formats.source import Source
from noisebench.formats.tables import locale_numbers
from noisebench.formats.tables.cells import SheetRow
from noisebench.formats.text import excerpt

# A written name that begins like a formula or a comment gets an apostrophe in front.
GUARDED = tuple("=+-@#%/'")


@dataclass
class Sheet:
    """A table as it was found in a file: its header and its data rows, still as text.

    The rows may be of different lengths until `pad_rows` is called.
    """

    source: Source
    delimiter: str | None
    header: SheetRow | None
    body: list[SheetRow]
    width: int  # that of most rows
    numeric: list[bool]  # for each column, whether it mostly holds numbers
    count: SheetRow | None  # a line of one or two whole numbers above the table

    def column(self, index: int) -> list[str]:
        """The cells of one column of the body."""
        return [row.cells[index] for row in self.body]

    def labels(self, index: int) -> list[str]:
        """A column as names. A blank one is its row's number."""
        return [unguarded(cell) or str(at) for at, cell in enumerate(self.column(index), 1)]

    def numbers(self, columns: Sequence[int]) -> NDArray[Any]:
        """Some columns of the body as an array, with a row for each of its rows."""
        cells = [row.cells[index] for row in self.body for index in columns]
        return self.parsed(cells, len(columns))

    def parsed(self, cells: list[str], width: int) -> NDArray[Any]:
        """Cells of the body, `width` from each row, as an array."""
        if self.delimiter == ";" and locale_numbers.may_be_grouped(cells):
            at = next(index for index, cell in enumerate(cells) if "." in cell)
            cause = f"read {cells[at]} as a decimal; remove the points if they group thousands"
            self.source.warn(cause, self.body[at // width].line)
        return locale_numbers.parse(cells, lambda index: self.body[index // width].line).reshape(
            -1, width
        )

    def pad_rows(self, needed: int) -> None:
        """Makes all rows equally long. They may only omit columns after the first `needed`."""
        width = max(self.width, len(self.header.cells) if self.header and self.delimiter else 0)
        short = None
        for line, cells, _ in self.body:
            if len(cells) == width:
                continue
            if any(cells[width:]) or len(cells) < (needed if self.delimiter else width):
                cause = f"expected {self.width} cells, as in the other rows, not {len(cells)}"
                raise InputError(
                    f"{cause}: {excerpt((self.delimiter or ' ').join(cells))}", line=line
                )
            short = short or (line if len(cells) < self.width else None)
            cells += [""] * (width - len(cells))
        if short:
            self.source.warn("this row has fewer cells than the others", short)

    def require_count(self, *sizes: int) -> None:
        """Refuses a table whose first line announces a size that it does not have."""
        if self.count and not {int(cell) for cell in self.count.cells if cell} & set(sizes):
            lines = f"lines {self.body[0].line} to {self.body[-1].line}"
            cause = f"this line announces {self.count.cells[0]} items, but {lines} hold {sizes[0]}"
            raise InputError(cause, line=self.count.line)


def unguarded(cell: str) -> str:
    """A name without the apostrophe that keeps a spreadsheet from running it."""
    return cell[1:] if cell[:1] == "'" and cell[1:].startswith(GUARDED) else cell


def numbering(cells: Sequence[str]) -> NDArray[np.intp] | None:
    """The order that sorts the cells, if they number their rows from 0 or from 1.

    >>> numbering(["2", "3", "1"]).tolist(), numbering(["1", "3"])
    ([2, 0, 1], None)
    """
    try:
        numbers = np.fromiter(map(float, cells), np.float64)
    except ValueError:
        return None
    if not len(numbers):
        return None
    order = np.argsort(numbers)
    first = numbers[order[0]]
    return (
        order
        if first in (0, 1) and (numbers[order] == first + np.arange(len(order))).all()
        else None
    )
