"""Reads the kinds of value that several parts of a grid share."""

import math
from collections.abc import Collection, Iterator, Mapping
from itertools import product
from typing import Any

from noisebench.errors import suggestion
from noisebench.experiment.grid.document import Node, scalar
from noisebench.experiment.grid.faults import Faults


def known_fields(
    node: Node, known: Collection[str], faults: Faults, *, others: bool = False
) -> dict[str, Node]:
    """A mapping whose known keys may be in any letter case. `others` keeps the unknown ones."""
    fields: dict[str, Node] = {}
    for written, value in node.value.items():
        key = written.lower() if written not in known and written.lower() in known else written
        if key in fields:
            first = fields[key].key_line
            faults.add(value.key_line, f"the key {key!r} is repeated from line {first}")
        elif key in known or others:
            fields[key] = value
        elif not key.startswith(("x-", ".", "_")):  # the usual homes of anchors
            faults.add(value.key_line, f"unknown key {key!r}{hint(key, known)}")
    return fields


def hint(key: str, known: Collection[str]) -> str:
    if ":" in key or "=" in key:
        return "; write `key: value`, with a colon and a space"
    return suggestion(key, known)


def text_of(fields: Mapping[str, Node], key: str, faults: Faults) -> str | None:
    """A field as it was written, so that the label 1.50 keeps its zero."""
    node = fields.get(key)
    if node is None or (node.text == "" and key in ("name", "label")):
        return None
    if not node.text or not node.text.strip() or "\0" in node.text:
        faults.add(node.line, f"{key} must be text, not {node.shown()}")
        return None
    return node.text


def whole_number(node: Node) -> int | None:
    value = scalar(node.text or "")  # in quotes too
    if isinstance(value, float) and value.is_integer() and abs(value) < 2**53:
        return int(value)
    return value if type(value) is int else None


def spelled(value: Any) -> str:
    """A value as labels and names show it.

    >>> spelled(80.0), spelled([True, None, 0.5])
    ('80', '[true, null, 0.5]')
    """
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(spelled, value))}]"
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return str(int(value))
    if value is None or isinstance(value, bool):
        return {None: "null", True: "true", False: "false"}[value]
    return str(value)


def with_settings(name: str, settings: Mapping[str, Any]) -> str:
    listed = ", ".join(f"{key}={spelled(value)}" for key, value in settings.items())
    return f"{name}({listed})" if settings else name


class Sweep:
    """The settings of an entry, in which each list multiplies. It counts before it expands."""

    def __init__(
        self, fields: Mapping[str, Node], faults: Faults, takes_list: Collection[str] = ()
    ) -> None:
        self.choices: dict[str, list[Node]] = {}
        self.swept: list[str] = []
        for key, node in fields.items():
            is_list = isinstance(node.value, list)
            if is_list and key in takes_list:  # only a list of lists multiplies
                is_list = bool(node.value) and all(isinstance(i.value, list) for i in node.value)
            if is_list:
                self.swept.append(key)
                if not node.value:
                    faults.add(node.line, f"{key} is an empty list, which leaves nothing to run")
            self.choices[key] = node.value if is_list else [node]
        self.count = math.prod(map(len, self.choices.values()))

    def __iter__(self) -> Iterator[dict[str, Node]]:
        for chosen in product(*self.choices.values()):
            yield dict(zip(self.choices, chosen, strict=True))
