"""The blocks that every readable format is made from. They hold plain text, never markup."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Heading:
    """A heading, of depth 1 for the title down to 3."""

    text: str
    depth: int = 2


@dataclass(frozen=True)
class Paragraph:
    """A paragraph. Its role decides how a format sets it off."""

    text: str
    role: str = "plain"  # or "answer", "warning" or "note"


@dataclass(frozen=True)
class Column:
    """A table's column. A numeric one is aligned to the right."""

    title: str
    numeric: bool = True
    optional: bool = False  # left out where the terminal is too narrow


@dataclass(frozen=True)
class TableRow:
    """A table's row. It may be `strong`, which is bold, or open a group, with space above it."""

    cells: Sequence[str]
    strong: bool = False
    opens_group: bool = False


@dataclass(frozen=True)
class Table:
    """A table of texts, in which every row has a cell for each column."""

    columns: Sequence[Column]
    rows: list[TableRow] = field(default_factory=list)

    def only(self, kept: Sequence[int]) -> "Table":
        """The table with only the columns at these positions."""
        rows = [
            TableRow([row.cells[i] for i in kept], row.strong, row.opens_group) for row in self.rows
        ]
        return Table([self.columns[i] for i in kept], rows)

    def without_empty_columns(self) -> "Table":
        """The table without the columns that are blank in every row."""
        indices = range(len(self.columns))
        return self.only([i for i in indices if any(row.cells[i] for row in self.rows)])


Block = Heading | Paragraph | Table


def printable(text: str) -> str:
    r"""The text on one line, with control characters spelled out rather than obeyed.

    >>> print(printable("a\x1b[2J\nb"))
    a\x1b[2J\nb
    """
    if text.isprintable():
        return text
    return "".join(
        c if c.isprintable() or unicodedata.category(c) == "Zs" else ascii(c)[1:-1] for c in text
    )


def slug(text: str) -> str:
    """A form of the text that is harmless in a file name. Different texts may share one.

    >>> slug("../sa(t=0.5) @ 2s")
    'sa-t-0-5-2s'
    """
    return re.sub(r"[^A-Za-z0-9_]+", "-", text)[:80].strip("-") or "unnamed"
