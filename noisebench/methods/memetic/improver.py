"""A method given as the parameter of another, written like a label: noising1(r_max=40)."""

import re
from typing import Any, NamedTuple

from noisebench.errors import InputError
from noisebench.methods.base.method import Method
from noisebench.methods.base.params import SearchParams
from noisebench.methods.registry import find_method
from noisebench.parameters import convert, parameters


class Improver(NamedTuple):
    """A method with its parameters."""

    method: Method
    params: SearchParams


def improver_named(text: str, neighbourhood: str | None = None) -> Improver:
    """Parses an improver. Raises InputError if that method cannot improve a given solution.

    >>> improver_named("noising1(r_max=40, r_min=0)").params.r_max
    40.0
    """
    match = re.fullmatch(r"\s*([^\s()]+)\s*(?:\((.*)\))?\s*", text, re.DOTALL)
    if not match:
        raise InputError(
            f"improver must be NAME or NAME(KEY=VALUE, ...), not {text!r}; "
            "in a grid, put it in quotes if it has commas"
        )
    method = find_method(match[1])
    if not issubclass(method.params, SearchParams) or method.needs_time or method.runs_programs:
        raise InputError(f"{method.name} cannot be an improver: it takes no solution to improve")
    if "improver" in parameters(method.params):
        raise InputError(f"{method.name} cannot be an improver: it has one itself")
    params, faults = convert(method.params, _written(match[2] or "", neighbourhood))
    if not isinstance(params, SearchParams):
        raise InputError(f"improver {method.name}: {'; '.join(cause for _, cause in faults)}")
    return Improver(method, params)


def _written(text: str, neighbourhood: str | None) -> dict[str, Any]:
    written: dict[str, Any] = {}
    for pair in filter(str.strip, text.split(",")):
        key, equals, value = (part.strip() for part in pair.partition("="))
        if not equals or key in written:
            raise InputError(f"improver: {pair.strip()!r} is not a new KEY=VALUE")
        if key in ("start", "neighbourhood"):
            raise InputError(f"improver: give {key} beside improver, not inside it")
        written[key] = _scalar(value)
    return written | ({"neighbourhood": neighbourhood} if neighbourhood else {})


def _scalar(word: str) -> float | bool | str:
    try:
        return float(word)
    except ValueError:
        return {"true": True, "false": False}.get(word, word)
