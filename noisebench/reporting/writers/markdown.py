"""A report in GitHub's Markdown."""

import re
from collections.abc import Iterable

from noisebench.reporting.document import Block, Heading, Paragraph, Table, printable

# An underscore inside a word starts no emphasis, and r_max is easier to read than r\_max.
_MARKUP = re.compile(r"[\\`*\[\]|~$#@]|(?<![^\W_])_|_(?![^\W_])|:(?=//|\w+:)|(?<=www)\.|^[-+=]")
_ENTITIES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;"})


def as_markdown(blocks: Iterable[Block]) -> str:
    """The blocks as Markdown, in which no name is taken for markup."""
    return "\n\n".join(map(_block, blocks)) + "\n"


def _block(block: Block) -> str:
    if isinstance(block, Heading):
        return f"{'#' * block.depth} {_escaped(block.text)}"
    if isinstance(block, Paragraph):
        # A leading "1. " would start a list.
        text = re.sub(r"^(\d+)([.)] )", r"\1\\\2", _escaped(block.text))
        return f"> **Warning.** {text}" if block.role == "warning" else text
    return _table(block)


def _table(table: Table) -> str:
    lines = [
        [_escaped(column.title) for column in table.columns],
        ["--:" if column.numeric else ":--" for column in table.columns],
    ]
    for row in table.rows:
        texts = [_escaped(text) for text in row.cells]
        lines.append([f"**{text}**" if row.strong and text else text for text in texts])
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def _escaped(text: str) -> str:
    text = printable(text).strip()
    if re.fullmatch(r"-?[\d.]*", text):
        return text
    return _MARKUP.sub(r"\\\g<0>", text).translate(_ENTITIES)
