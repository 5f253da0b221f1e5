"""A table, once it has been found in a file."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from noisebench.errors import InputError
from noisebench.formats.account import IGNORED, ColumnRole
from noisebench.formats.source import Source
from noisebench.formats.tables import locale_numbers
from noisebench.formats.tables.cells import SheetRow
from noisebench.formats.tables.headings import best_fits
from noisebench.formats.tables.write import GUARDED
from noisebench.formats.text import excerpt

_GAP = re.compile(r"[-–—xX*.?]*|\+?(?:inf|infinity|∞)|nan|#?n/?a|<na>|null|none", re.IGNORECASE)


@dataclass
class Sheet:
    """A table as it was found in a file: its header and its data rows, still as text.

    The rows may be of different lengths until `pad_rows` is called. A layout says what it takes
    each column for with `use`, which writes the file's account. The others count as ignored.
    """

    source: Source
    delimiter: str | None
    header: SheetRow | None
    body: list[SheetRow]
    width: int  # that of most rows
    numeric: list[bool]  # for each column, whether it mostly holds numbers
    count: SheetRow | None = None  # a line of one or two whole numbers above the table
    spellings: Mapping[str, str] = field(default_factory=dict)  # see `Cells`
    given: dict[int, str] = field(default_factory=dict)  # the roles that the user gave, by column
    _in_file: list[int] | None = None  # after `keep`, each column's position in the file

    # Cells.

    def column(self, index: int) -> list[str]:
        """The cells of one column of the body. A row that is too short has a blank there."""
        try:
            return [row.cells[index] for row in self.body]
        except IndexError:
            return ["".join(row.cells[index : index + 1]) for row in self.body]

    def name(self, cell: str) -> str:
        """A cell as a name, spelled as the file spells it."""
        return unguarded(self.spellings.get(cell, cell))

    def labels(self, index: int) -> list[str]:
        """A column as names. A blank one is its row's number."""
        return [self.name(cell) or str(at) for at, cell in enumerate(self.column(index), 1)]

    def numbers(self, columns: Sequence[int], *, gaps: bool = False) -> NDArray[Any]:
        """Some columns of the body as an array, with a row for each of its rows. See `parsed`."""
        cells = [row.cells[index] for row in self.body for index in columns]
        return self.parsed(cells, len(columns), gaps=gaps)

    def parsed(self, cells: list[str], width: int, *, gaps: bool = False) -> NDArray[Any]:
        """Cells of the body, `width` from each row, as an array.

        With `gaps`, a cell that is blank or holds a mark such as NA is NaN, and no error.
        """
        if self.delimiter == ";" and locale_numbers.may_be_grouped(cells):
            at = next(index for index, cell in enumerate(cells) if "." in cell)
            cause = f"read {cells[at]} as a decimal; remove the points if they group thousands"
            self.source.warn(cause, self.body[at // width].line)
        marks = {cell for cell in set(cells) if is_gap(cell)} if gaps else None
        absent = [cell in marks for cell in cells] if marks else None
        if marks:
            cells = ["0" if cell in marks else cell for cell in cells]
        numbers = locale_numbers.parse(cells, lambda index: self.body[index // width].line)
        if absent:
            numbers = np.where(absent, np.nan, numbers)
        return numbers.reshape(-1, width)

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

    def keep(self, columns: Sequence[int]) -> None:
        """Narrows the table to these columns, in this order."""
        self.pad_rows(0)
        for row in filter(None, [self.header, *self.body]):
            row.cells[:] = [row.cells[at] if at < len(row.cells) else "" for at in columns]
        self.numeric = [self.holds_numbers(at) for at in columns]
        self.given = {new: self.given[at] for new, at in enumerate(columns) if at in self.given}
        self._in_file = [self._entry(at).number - 1 for at in columns]
        self.width = len(columns)

    # Headings and roles.

    @property
    def headings(self) -> list[str]:
        """A heading for each column, which is blank if it has none or the user gave it a role."""
        cells = self.header.cells if self.header else []
        padded = [*cells, *[""] * (self.width - len(cells))]
        return ["" if at in self.given else cell for at, cell in enumerate(padded)]

    def heading(self, column: int | None) -> str:
        """A column's heading, whatever role the user gave it. It is blank if there is none."""
        cells = self.header.cells if self.header else []
        return cells[column] if column is not None and column < len(cells) else ""

    @property
    def top(self) -> int:
        """The line of the header, or else that of the first row."""
        return (self.header or self.body[0]).line

    def holds_numbers(self, column: int) -> bool:
        """Whether a column mostly holds numbers. One beyond most rows' ends does not."""
        return column < len(self.numeric) and self.numeric[column]

    def free(self, *, numeric: bool) -> list[int]:
        """The columns of numbers, or those of text, to which the user gave no role."""
        return [at for at, n in enumerate(self.numeric) if n == numeric and at not in self.given]

    def given_as(self, *roles: str) -> list[int]:
        """The columns to which the user gave any of these roles."""
        return sorted(column for column, role in self.given.items() if role in roles)

    def find(self, role: str, *, only: bool = False) -> int | None:
        """The column that the user gave a role, or else the one whose heading fits it best.

        Of two equally good headings the first wins, but with `only` they are an error.
        """
        found = self.given_as(role) or best_fits(self.headings, role)
        if len(found) > 1 and only:
            raise InputError(
                f"{self.titles(found[:2])} could each be the {role}; "
                f"add {self.naming({found[0]: role})} for the first",
                line=self.top,
            )
        return found[0] if found else None

    def titles(self, columns: Sequence[int]) -> str:
        """How a message refers to some columns."""
        *others, last = [self._entry(at).title for at in columns[:4]]
        if columns[4:]:
            others, last = [*others, last], f"{len(columns) - 4:,} more"
        return f"{', '.join(others)} and {last}" if others else last

    def option(self, roles: Mapping[int, str]) -> str:
        """The option that gives some columns these roles and ignores the others, for advice."""
        by_number = {self._entry(at).number: role for at, role in roles.items()}
        words = [by_number.get(entry.number, "-") for entry in self.source.account.columns]
        repeated = re.sub(r"\b(\w+)(?:,\1\b){2,}", r"\1...", ",".join(words), count=1)
        return f"--columns{'=' if repeated[0] == '-' else ' '}{repeated}"

    def naming(self, roles: Mapping[int, str]) -> str:
        """The option that gives some columns these roles and leaves the others be, for advice.

        It names a column by its heading where a shell needs no quotes for that.
        """
        named = []
        for column, role in roles.items():
            number, heading, _ = self._entry(column)
            plain = re.fullmatch(r"[A-Za-z]\w*", heading, re.ASCII)
            unique = [e.heading.lower() for e in self.source.account.columns].count(heading.lower())
            named.append(f"{role}={heading if plain and unique == 1 else number}")
        return f"--columns {','.join(named)}"

    def open_account(self) -> None:
        """Lists the columns in the file's account, each as ignored until it is used."""
        longest = max(len(row.cells) for row in self.body)
        headings = [*map(self.name, self.header.cells)] if self.header else []
        headings += [""] * (max(longest, self.width) - len(headings))
        self.source.account.columns = [
            ColumnRole(number, heading, IGNORED) for number, heading in enumerate(headings, 1)
        ]

    def use(self, role: str, *columns: int | None) -> None:
        """Notes in the account that these columns were read in this role. None is skipped."""
        for column in columns:
            if column is not None:
                entry = self._entry(column)
                heading = self.name(self.heading(column)) or entry.heading
                self.source.account.columns[entry.number - 1] = ColumnRole(
                    entry.number, heading, role
                )

    def is_unused(self, column: int) -> bool:
        """Whether a column has not been read in any role so far."""
        return self._entry(column).role == IGNORED

    def warn_of_unused(self, columns: Sequence[int], advice: str = "") -> None:
        """Warns of those among some columns that hold anything and have been given no use."""
        unused = [at for at in columns if self.is_unused(at) and any(self.column(at))]
        if unused:
            self.source.warn(f"ignored {self.titles(unused)}{advice}", self.top)

    def _entry(self, column: int) -> ColumnRole:
        return self.source.account.columns[self._in_file[column] if self._in_file else column]


def is_gap(cell: str) -> bool:
    """Whether a cell is blank, or holds a mark such as -, NA or inf in place of a number."""
    return not cell[-1:].isdigit() and _GAP.fullmatch(cell) is not None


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
