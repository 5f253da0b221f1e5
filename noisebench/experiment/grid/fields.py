"""Reads the kinds of value that several parts of a grid share."""

import math
from collections.abc import Collection, Iterator, Mapping
from itertools import product
from typing import Any

from noisebench.errors import suggestion
from noisebench.experiment.grid.faults import Faults
from noisebench.experiment.grid.node import Node, scalar


def known_fields(
    node: Node, known: Collection[str], faults: Faults, *, others: bool = False
) -> dict[str, Node]:
    """The fields of a mapping, under the spelling of the known keys.

    Args:
        node: A mapping.
        known: The keys that it may have, which may be written in any letter case.
        faults: Collects repeated and unknown keys.
        others: Whether to keep unknown keys, for the caller to judge, instead of noting faults.
    """
    fields: dict[str, Node] = {}
    for written, value in node.value.items():
        key = written.lower() if written not in known and written.lower() in known else written
        if key in fields:
            first = fields[key].key_line
            faults.add(value.key_line, f"the key {key!r} is repeated from {faults.place(first)}")
        elif key in known or others:
            fields[key] = value
        elif not key.startswith(("x-", ".", "_")):  # such keys exist only to hold YAML anchors
            faults.add(value.key_line, f"unknown key {key!r}{hint(key, known)}")
    return fields


def hint(key: str, known: Collection[str]) -> str:
    """The end of the message about an unknown key."""
    if ":" in key or "=" in key:
        return "; write `key: value`, with a colon and a space"
    return suggestion(key, known)


def text_of(fields: Mapping[str, Node], key: str, faults: Faults) -> str | None:
    """A field's text as it was written, so that the label 1.50 keeps its zero.

    It is None if the field is absent, or if it is not text, which is noted as a fault.
    """
    node = fields.get(key)
    if node is None or (node.text == "" and key in ("name", "label")):
        return None
    if not node.text or not node.text.strip() or "\0" in node.text:
        faults.add(node.line, f"{key} must be text, not {node.shown()}")
        return None
    return node.text


def whole_number(node: Node) -> int | None:
    """A node's value as an integer, also if written as 1e6, or None if it is not one."""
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
    """A name followed by its settings, if it has any, as in `noising1(r_max=80)`."""
    listed = ", ".join(f"{key}={spelled(value)}" for key, value in settings.items())
    return f"{name}({listed})" if settings else name


class Sweep:
    """All combinations of an entry's values, where each list gives the values to try.

    Iterating yields a node for each key, in every combination. `count` is known without that, so a
    grid that is too large can be refused before it is expanded.

    Args:
        fields: The entry's parameters.
        faults: Collects empty lists.
        takes_list: The keys for which a flat list is one value. Only a list of lists sweeps them.
    """

    def __init__(
        self, fields: Mapping[str, Node], faults: Faults, takes_list: Collection[str] = ()
    ) -> None:
        self.choices: dict[str, list[Node]] = {}
        self.swept: list[str] = []
        for key, node in fields.items():
            is_list = isinstance(node.value, list)
            if is_list and key in takes_list:  # only a list of lists is swept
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
