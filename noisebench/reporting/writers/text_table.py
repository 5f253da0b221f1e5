"""A table as lines of text that fit a terminal.

Columns are padded here: Rich's tables cut numbers short to fit, and are slow at thousands of rows.
"""

import re
import textwrap
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise, takewhile, zip_longest

from click import style
from rich.cells import cell_len, chop_cells

from noisebench.reporting.document import Column, Table, TableRow, printable

_NARROWEST_NAME = 16  # a column of names is not wrapped to less than this


def table_lines(table: Table, width: int | None, colour: bool) -> Iterator[tuple[str, str]]:
    """A table's lines, each with its role: "plain", "strong" or "note".

    A table that is too wide loses its optional columns, and then some padding. Next its long names
    are wrapped, and at last it is split into several tables, with the methods as rows if that needs
    fewer. No digit is ever lost. Without colour, a single bold cell stands in brackets.
    """
    layout = _Layout(table, width, colour)
    if not layout.fits() and any(column.optional for column in table.columns):
        needed = [i for i, column in enumerate(table.columns) if not column.optional]
        layout = _Layout(table.only(needed), width, colour)
    choices = [list(layout.split())]
    if len(choices[0]) > 1 and len(layout.table.spans) == len(layout.table.columns):
        choices.append(list(_Layout(_turned(layout.table), width, colour).split()))
    fewest = min(choices, key=len)
    for position, part in enumerate(fewest):
        if position:
            yield "", "plain"
        yield from part.lines()


def _turned(table: Table) -> Table:
    """A table that has one column for each method, with a row for each instead."""
    columns = [Column("method", numeric=False), *(Column(row.cells[0]) for row in table.rows)]
    rows = [
        TableRow(
            [column.method or "", *(row.cells[old] for row in table.rows)],
            bold=frozenset(new for new, row in enumerate(table.rows, 1) if row.is_bold(old)),
        )
        for old, column in enumerate(table.columns[1:], 1)
    ]
    return Table(columns, rows)


def wrapped(text: str, width: int | None) -> list[str]:
    """A text in lines of at most `width` cells, broken at spaces where it can be.

    >>> wrapped("sa(t_start=10, stage=2)", 14)
    ['sa(t_start=10,', 'stage=2)']
    """
    if not width or cell_len(text) <= width:
        return [text]
    lines = textwrap.wrap(text, width, break_on_hyphens=False)
    return [piece for line in lines for piece in chop_cells(line, width)] or [""]


def _wrapped_name(name: str, width: int) -> list[str]:
    """A name in lines of at most `width` cells, broken after its punctuation where it can be.

    >>> _wrapped_name("noising(scale=mean-weight, r_max=0.3)", 14)
    ['noising(scale=', 'mean-weight,', 'r_max=0.3)']
    """
    lines = [""]
    for word in re.split(r"(?<=[ (=/])", name):
        if cell_len((lines[-1] + word).rstrip()) <= width:
            lines[-1] += word
        else:
            lines += chop_cells(word, width)
    return [line.strip() for line in lines if line.strip()] or [""]


class _Layout:
    """A table with a width for each column, shrunk as far as is needed and possible."""

    def __init__(self, table: Table, width: int | None, colour: bool) -> None:
        self.table, self.width, self.colour, self.padding = table, width, colour, 2
        self.texts = [[printable(text) for text in row.cells] for row in table.rows]
        self.titles = [printable(column.title) for column in table.columns]
        if not colour:
            self._bracket_bold_cells()
        columns = zip(self.titles, *self.texts, strict=True)
        self.widths = [max(map(cell_len, column)) for column in columns]
        ends = pairwise([0, *accumulate(count for _, count in table.spans)])
        self.spans = [
            (printable(label or ""), range(*end))
            for (label, _), end in zip(table.spans, ends, strict=True)
        ]
        for label, span in self.spans:
            wanted = min(cell_len(label), _NARROWEST_NAME) if width else cell_len(label)
            self.widths[span[0]] += max(0, wanted - self._extent(span))

    def _bracket_bold_cells(self) -> None:
        """Puts brackets round single bold cells, and keeps the digits of their columns in line."""
        for position in {position for row in self.table.rows for position in row.bold}:
            self.titles[position] += " "
            for row, texts in zip(self.table.rows, self.texts, strict=True):
                text = texts[position]
                texts[position] = f"[{text}]" if position in row.bold else f"{text} "

    def _extent(self, positions: Sequence[int]) -> int:
        return sum(self.widths[i] for i in positions) + self.padding * (len(positions) - 1)

    def _excess(self) -> int:
        return 0 if self.width is None else self._extent(range(len(self.widths))) - self.width

    def fits(self) -> bool:
        """Whether no line is wider than the terminal."""
        return self._excess() <= 0

    def _shrink(self) -> bool:
        """Takes out padding and wraps names, as far as needed. Returns whether the table fits."""
        if not self.fits() and not self.spans:  # the methods' labels need the space between them
            self.padding = 1
        names = [i for i, column in enumerate(self.table.columns) if not column.numeric]
        for position in sorted(names, key=lambda i: -self.widths[i]):
            spare = max(0, self.widths[position] - _NARROWEST_NAME)
            self.widths[position] -= min(spare, max(0, self._excess()))
        return self.fits()

    def split(self) -> Iterator["_Layout"]:
        """The table, or else parts of it that fit, each of which repeats the rows' names."""
        if self._shrink():
            yield self
            return
        names = len(list(takewhile(lambda column: not column.numeric, self.table.columns[:2]))) or 1
        parts = [list(range(names))]
        for position in range(names, len(self.widths)):
            if len(parts[-1]) > names and self._extent([*parts[-1], position]) > (self.width or 0):
                parts.append(list(range(names)))
            parts[-1].append(position)
        for part in parts:
            layout = _Layout(self.table.only(part), self.width, self.colour)
            layout._shrink()
            yield layout

    def lines(self) -> Iterator[tuple[str, str]]:
        """The lines of the headings and of the rows, with their roles."""
        labels = [_wrapped_name(label, self._extent(span)) for label, span in self.spans]
        for line in reversed([*zip_longest(*map(reversed, labels), fillvalue="")]):
            padded = (
                " " * (self._extent(span) - cell_len(text)) + text
                for text, (_, span) in zip(line, self.spans, strict=True)
            )
            yield (" " * self.padding).join(padded).rstrip(), "plain"
        yield from ((line, "plain") for line in self._row(self.titles))
        yield (" " * self.padding).join("-" * width for width in self.widths), "note"
        for row, texts in zip(self.table.rows, self.texts, strict=True):
            if row.opens_group and row is not self.table.rows[0]:
                yield "", "plain"
            role = "strong" if row.strong else "plain"
            yield from ((line, role) for line in self._row(texts, row))

    def _row(self, texts: Sequence[str], row: TableRow | None = None) -> Iterator[str]:
        """A row's lines: more than one if a name is wrapped."""
        cells = [
            [text] if cell_len(text) <= width else _wrapped_name(text, width)
            for text, width in zip(texts, self.widths, strict=True)
        ]
        for line in zip_longest(*cells, fillvalue=""):
            padded = []
            for position, text in enumerate(line):
                space = " " * (self.widths[position] - cell_len(text))
                if self.colour and row and position in row.bold:
                    text = style(text, bold=True)
                padded.append(
                    space + text if self.table.columns[position].numeric else text + space
                )
            yield (" " * self.padding).join(padded).rstrip()
