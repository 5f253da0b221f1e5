"""Reads a method's parameters from the arguments of `solve`."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from noisebench.errors import InputError
from noisebench.experiment.grid.faults import Faults
from noisebench.experiment.grid.methods import value_for
from noisebench.experiment.grid.node import Node, scalar
from noisebench.methods.base.method import Method
from noisebench.parameters import parameters


def written_params(method: Method, pairs: Iterable[str]) -> dict[str, Any]:
    """A method's parameters from the KEY=VALUE pairs of -p, not yet checked.

    Values are read as in a grid, but a list is one value and never a sweep.
    """
    known = parameters(method.params)
    written: dict[str, Any] = {}
    for pair in pairs:
        key, equals, text = (part.strip() for part in pair.partition("="))
        if not equals or not key:
            raise InputError(f"a parameter is written KEY=VALUE, such as r_max=80, not {pair!r}")
        if key in written:
            raise InputError(f"the parameter {key} is given twice")
        if key in known and known[key].takes_list and text.startswith("["):
            written[key] = value_for(_listed(key, text), known[key])
        else:
            written[key] = value_for(Node(scalar(text), 0, text), known.get(key))
    return written


def _listed(key: str, text: str) -> Node:
    """Parses the value of a parameter that is written as a YAML list."""
    from noisebench.experiment.grid.document import parse  # loads PyYAML

    faults = Faults(Path(f"-p {key}"))
    node = parse(text, faults)
    faults.raise_any()
    return node
