"""A report as plain text, for a terminal or a file."""

from collections.abc import Iterable, Iterator

from click import style
from rich.cells import cell_len

from noisebench.reporting.document import Block, Heading, Paragraph, code_lines, printable
from noisebench.reporting.writers.text_table import table_lines, wrapped

_COLOURS = {"warning": "yellow"}


def as_terminal(blocks: Iterable[Block], width: int | None = None, colour: bool = False) -> str:
    """The blocks as text for a terminal of this width, with ANSI colours if asked.

    Without a width, no line is wrapped and no column is left out.
    """
    lines: list[str] = []
    for block in blocks:
        for text, role in _lines(block, width, colour):
            if colour and role not in ("plain", "code"):
                bold, dim = role in ("strong", "answer"), role == "note"
                text = style(text, fg=_COLOURS.get(role), bold=bold or None, dim=dim or None)
            lines.append(text)
        if not (isinstance(block, Heading) and block.depth == 3):
            lines.append("")
    return "\n".join(lines)


def _lines(block: Block, width: int | None, colour: bool) -> Iterator[tuple[str, str]]:
    """A block's lines, each with the role that decides its colour and weight."""
    if isinstance(block, Heading):
        lines = wrapped(printable(block.text), width)
        yield from ((line, "strong") for line in lines)
        if block.depth < 3:
            yield "=-"[block.depth - 1] * max(map(cell_len, lines)), "note"
    elif isinstance(block, Paragraph):
        texts = [printable(block.text)]
        if block.role == "code":
            texts = [f"    {line}".rstrip() for line in code_lines(block.text)]
        yield from ((line, block.role) for text in texts for line in wrapped(text, width))
    else:
        caption = printable(block.caption)
        if not colour and any(row.bold for row in block.rows):
            caption = caption.replace("in bold", "in brackets")
        if caption:
            yield from ((line, "note") for line in wrapped(caption, width))
        yield from table_lines(block, width, colour)
