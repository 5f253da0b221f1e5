"""Writes a grid that was given in Python as YAML, so that it is read exactly as a file would be."""

import json
import os
import re
from collections.abc import Collection, Mapping, Set
from typing import Any

import numpy as np

from noisebench.errors import InputError
from noisebench.experiment.grid.document import MAX_DEPTH, MAX_VALUES
from noisebench.experiment.grid.node import scalar

# Text that needs no quotes, unless some YAML reader takes it for another kind of value.
_PLAIN = re.compile(r"[A-Za-z_][\w./-]*|[1-9]\d*(NS|ms|s|min|h)", re.ASCII)
_OTHER_KINDS = ("yes", "no", "on", "off", "y", "n")


class GridText:
    """The YAML text of a grid that was given as a mapping, with one value on each line.

    Attributes:
        text: The YAML.
        places: For each line, the expression that gives its value, such as `grid['seeds'][2]`.

    Raises:
        InputError: If a key is not text, or a value is of a type that a grid cannot hold.

    >>> written = GridText({"methods": ("sa", {"method": "sa", "t_start": np.float32(0.1)})})
    >>> print(written.text, end="")
    methods:
      - sa
      - method: sa
        t_start: 0.1
    >>> written.places[3]
    "grid['methods'][1]['t_start']"
    """

    def __init__(self, grid: Mapping[str, Any]) -> None:
        self._lines: list[str] = []
        self.places: list[str] = []
        self._write(grid, "grid", "", 0)
        self.text = "".join(f"{line}\n" for line in self._lines)

    def _write(self, value: Any, place: str, lead: str, depth: int) -> None:
        """Adds the lines of a value.

        Args:
            value: The value.
            place: The expression that gives it.
            lead: What precedes it on its first line: the indentation, dashes and a key.
            depth: How many collections hold it.
        """
        if depth > MAX_DEPTH:
            raise InputError(f"the grid is nested more than {MAX_DEPTH} levels deep", place)
        if isinstance(value, np.ndarray) and not value.ndim:
            value = value[()]
        if isinstance(value, str | bytes | bytearray) or not isinstance(value, Collection):
            self._add(lead + _scalar_text(value, place), place)
            return
        if isinstance(value, Set) and not isinstance(value, type({}.keys())):
            raise InputError("a set has no order; give a list, such as sorted(...)", place)
        if value[MAX_VALUES:] if isinstance(value, range) else len(value) > MAX_VALUES:
            raise InputError(f"a grid may hold {MAX_VALUES:,} values at most", place)
        if not len(value):
            self._add(lead + ("{}" if isinstance(value, Mapping) else "[]"), place)
            return
        indent = "  " * depth
        if lead.endswith(": "):
            self._add(lead.rstrip(), place)
            lead = indent
        if isinstance(value, Mapping):
            entries = ((key, item, f"{_key_text(key, place)}: ") for key, item in value.items())
        else:
            entries = ((position, item, "- ") for position, item in enumerate(value))
        for key, item, opening in entries:
            shown = repr(str(key)) if isinstance(key, str) else key
            self._write(item, f"{place}[{shown}]", lead + opening, depth + 1)
            lead = indent

    def _add(self, line: str, place: str) -> None:
        if len(self._lines) >= MAX_VALUES:
            raise InputError(f"a grid may hold {MAX_VALUES:,} values at most", place)
        self._lines.append(line)
        self.places.append(place)


def flow_text(value: Any) -> str:
    """Plain data as one line of YAML, which a grid reads back as the same values.

    >>> print(flow_text({"r_max": 0.5, "command": ["a b", "10"], "r_min": None}))
    {r_max: 0.5, command: ["a b", "10"], r_min: null}
    """
    if isinstance(value, Mapping):
        pairs = (f"{_key_text(key, '')}: {flow_text(item)}" for key, item in value.items())
        return f"{{{', '.join(pairs)}}}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(flow_text, value))}]"
    return _scalar_text(value, "")


def _key_text(key: object, place: str) -> str:
    if not isinstance(key, str):
        raise InputError(f"a key must be text, not {key!r}", place)
    return "n" if key == "n" else _scalar_text(key, place)


def _scalar_text(value: object, place: str) -> str:
    """A single value as YAML."""
    if value is None:
        return "null"
    if isinstance(value, bool | np.bool_):
        return "true" if value else "false"
    if isinstance(value, int | np.integer):
        return str(int(value))
    if isinstance(value, float | np.floating):
        if not np.isfinite(value):
            raise InputError(f"a number must be finite, not {value}", place)
        if "['budgets']" in place and float(value).is_integer():
            return str(int(value))  # reports show a budget as it is written
        return str(value)  # the shortest digits, so that float32(0.1) is the 0.1 that was meant
    if isinstance(value, os.PathLike):
        value = os.fsdecode(value)
    if not isinstance(value, str):
        raise InputError(
            f"a grid holds text, numbers, paths, lists and mappings, not a {type(value).__name__}",
            place,
        )
    if re.search("[\ud800-\udfff]", value):
        raise InputError(f"{value!r} is not valid Unicode", place)
    if _PLAIN.fullmatch(value) and scalar(value) == value and value.lower() not in _OTHER_KINDS:
        return value
    quoted = json.dumps(value, ensure_ascii=False)
    return "".join(c if c.isprintable() else f"\\U{ord(c):08x}" for c in quoted)
