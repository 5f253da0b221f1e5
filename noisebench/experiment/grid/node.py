"""The values that a grid or a command line spells: nodes, and the scalars in them."""

from __future__ import annotations

import re
from typing import Any

from msgspec import Struct

_WHOLE = re.compile(r"[-+]?(0|[1-9]\d*(_\d+)*)", re.ASCII)
_REAL = re.compile(r"[-+]?((0|[1-9]\d*(_\d+)*)(\.\d*)?|\.\d+)([eE][-+]?\d+)?", re.ASCII)
_WORDS = {"": None, "~": None, "null": None, "true": True, "false": False}


class Node(Struct):
    """A value in a YAML document, with its line and the way it was written.

    `size` counts the values in it and `depth` its levels of nesting, both as if every alias were
    expanded.
    """

    value: Any  # a scalar, a list of nodes, or a dict of nodes by key
    line: int
    text: str | None = None  # a scalar as it was written
    key_line: int = 0  # of its key, in a mapping
    size: int = 1
    depth: int = 0

    def items(self) -> list[Node]:
        """Its items if it is a list; anything else is a list of one."""
        return self.value if isinstance(self.value, list) else [self]

    def plain(self) -> Any:
        """Its value as ordinary lists, dicts and scalars."""
        if isinstance(self.value, list):
            return [item.plain() for item in self.value]
        if isinstance(self.value, dict):
            return {key: item.plain() for key, item in self.value.items()}
        return self.value

    def written(self) -> Any:
        """Like `plain`, but each scalar is the text that spells it, so that 1.50 keeps its zero."""
        if isinstance(self.value, list):
            return [item.written() for item in self.value]
        if isinstance(self.value, dict):
            return {key: item.written() for key, item in self.value.items()}
        return self.text

    def shown(self) -> str:
        """How a message refers to it."""
        if self.text is None:
            return "a list" if isinstance(self.value, list) else "a mapping"
        return repr(self.text) if self.text else "nothing"


def scalar(text: str) -> Any:
    """The value of unquoted text, in a grid or on the command line.

    >>> [scalar(text) for text in ("1e6", "10_000", "no", "010", "1:30", "true", "null")]
    [1000000.0, 10000, 'no', '010', '1:30', True, None]
    """
    if len(text) > 400:
        return text
    if _WHOLE.fullmatch(text):
        return int(text)
    if _REAL.fullmatch(text):
        return float(text)
    return _WORDS.get(text.lower(), text)
