"""A report for the terminal.

Columns are padded here: Rich's tables cut numbers short to fit, and are slow at thousands of rows.
"""

import textwrap
from collections.abc import Iterable, Iterator

from click import style
from rich.cells import cell_len

from noisebench.reporting.document import Block, Heading, Paragraph, Table, printable

_COLOURS = {"warning": "yellow"}


def as_terminal(blocks: Iterable[Block], width: int | None = None, colour: bool = False) -> str:
    """The blocks as text for a terminal of this width, with ANSI colours if asked.

    Without a width, no line is wrapped and no column is left out.
    """
    lines: list[str] = []
    for block in blocks:
        for text, role in _lines(block, width):
            if colour and role != "plain":
                bold, dim = role in ("strong", "answer"), role == "note"
                text = style(text, fg=_COLOURS.get(role), bold=bold or None, dim=dim or None)
            lines.append(text)
        if not (isinstance(block, Heading) and block.depth == 3):
            lines.append("")
    return "\n".join(lines)


def _lines(block: Block, width: int | None) -> Iterator[tuple[str, str]]:
    """A block's lines, each with the role that decides its colour and weight."""
    if isinstance(block, Heading):
        text = printable(block.text)
        yield text, "strong"
        if block.depth < 3:
            yield "=-"[block.depth - 1] * cell_len(text), "note"
    elif isinstance(block, Paragraph):
        text = printable(block.text)
        wrapped = textwrap.wrap(text, width, break_on_hyphens=False) if width else [text]
        yield from ((line, block.role) for line in wrapped)
    else:
        yield from _table(block, width)


def _table(table: Table, width: int | None) -> Iterator[tuple[str, str]]:
    """A table's lines. If it is too wide, it loses its optional columns, and then some padding."""
    grid = [[column.title for column in table.columns]]
    grid += [[printable(text) for text in row.cells] for row in table.rows]
    widths = [max(map(cell_len, column)) for column in zip(*grid, strict=True)]
    needed = [i for i, column in enumerate(table.columns) if not column.optional]
    too_wide = width is not None and sum(widths) + 2 * (len(widths) - 1) > width
    if too_wide and len(needed) < len(widths):
        yield from _table(table.only(needed), width)
        return

    def line(texts: list[str]) -> str:
        padded = []
        for text, column, size in zip(texts, table.columns, widths, strict=True):
            padding = " " * (size - cell_len(text))
            padded.append(padding + text if column.numeric else text + padding)
        return (" " if too_wide else "  ").join(padded).rstrip()

    yield line(grid[0]), "plain"
    yield line(["-" * size for size in widths]), "note"
    for row, texts in zip(table.rows, grid[1:], strict=True):
        if row.opens_group and row is not table.rows[0]:
            yield "", "plain"
        yield line(texts), "strong" if row.strong else "plain"
