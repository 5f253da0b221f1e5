"""A report in GitHub's Markdown."""

import re
from collections.abc import Iterable

from noisebench.reporting.document import Block, Heading, Table, code_lines, printable

# An underscore inside a word starts no emphasis, and r_max is easier to read than r\_max.
_MARKUP = re.compile(r"[\\`*\[\]|~$#@]|(?<![^\W_])_|_(?![^\W_])|:(?=//|\w+:)|(?<=www)\.|^[-+=]")
_ENTITIES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;"})


def as_markdown(blocks: Iterable[Block]) -> str:
    """The blocks as Markdown, in which no name is taken for markup."""
    return "\n\n".join(map(_block, blocks)) + "\n"


def _block(block: Block) -> str:
    if isinstance(block, Heading):
        return f"{'#' * block.depth} {_escaped(block.text)}"
    if isinstance(block, Table):
        return "\n\n".join([*filter(None, [_prose(block.caption)]), _table(block)])
    if block.role == "code":
        code = "\n".join(code_lines(block.text))
        fence = "`" * max([3, *(len(ticks) + 1 for ticks in re.findall("`+", code))])
        return f"{fence}\n{code}\n{fence}"
    return ("> **Warning.** " if block.role == "warning" else "") + _prose(block.text)


def _prose(text: str) -> str:
    # A leading "1. " would start a list.
    return re.sub(r"^(\d+)([.)] )", r"\1\\\2", _escaped(text))


def _table(table: Table) -> str:
    """A table. Markdown has one row of headings, so a method's label opens its first column's."""
    titles, previous = [], None
    for column in table.columns:
        opens = column.method is not None and column.method != previous
        titles.append(_escaped(f"{column.method}: {column.title}" if opens else column.title))
        previous = column.method
    lines = [titles, ["--:" if column.numeric else ":--" for column in table.columns]]
    for row in table.rows:
        texts = enumerate(map(_escaped, row.cells))
        lines.append([f"**{text}**" if text and row.is_bold(i) else text for i, text in texts])
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def _escaped(text: str) -> str:
    text = printable(text).strip()
    if re.fullmatch(r"-?[\d.]*", text):
        return text
    return _MARKUP.sub(r"\\\g<0>", text).translate(_ENTITIES)
