"""How a method declares its parameters, and how written values are checked against them."""

import math
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Annotated, Any

import msgspec
from msgspec import Meta, inspect

from noisebench.errors import suggestion
from noisebench.problems import Instance

# A parameter's name, or None for the entry as a whole, and what is wrong.
ParamFault = tuple[str | None, str]


class Params(msgspec.Struct, frozen=True, kw_only=True, omit_defaults=True):
    """The base of a method's parameters: annotated fields, each described with `msgspec.Meta`."""

    def faults(self) -> Iterator[ParamFault]:
        """What is wrong between parameters that are each valid alone."""
        yield from ()

    def faults_on(self, instance: Instance) -> Iterator[ParamFault]:
        """What makes these parameters unfit for an instance."""
        yield from ()

    def neighbourhood_on(self, instance: Instance) -> str:
        """The neighbourhood that the method searches, whose size is the NS of its budget."""
        return instance.neighbourhoods()[0]

    def start_file(self) -> str | None:
        """The solution file to start from, as written, if there is one."""
        return None

    def prepare(self, instance: Instance) -> float:
        """Does what comes before the clock starts, and returns the CPU seconds of a slow start."""
        return 0.0


class SearchParams(Params, frozen=True, kw_only=True):
    """The parameters of every method that moves one solution through a neighbourhood."""

    start: Annotated[
        str, Meta(description="first solution: random, nearest, regions, christofides or a file")
    ] = "random"
    neighbourhood: Annotated[
        str | None, Meta(description="the moves to try; by default the problem's usual ones")
    ] = None

    def faults_on(self, instance: Instance) -> Iterator[ParamFault]:
        for key, word, known in (
            ("neighbourhood", self.neighbourhood, instance.neighbourhoods()),
            ("start", None if self.start_file() else self.start, ("random", *instance.starts())),
        ):
            if word is not None and word not in known:
                yield key, f"{instance.name} has no {key} {word!r}{suggestion(word, known)}"

    def neighbourhood_on(self, instance: Instance) -> str:
        return self.neighbourhood or instance.neighbourhoods()[0]

    def start_file(self) -> str | None:
        return None if self.start in NAMED_STARTS else self.start

    def prepare(self, instance: Instance) -> float:
        return instance.prepare_start(self.start)


NAMED_STARTS = ("random", "nearest", "regions", "christofides")


class Parameter(msgspec.Struct, frozen=True):
    """One parameter, described for people."""

    name: str
    kind: str  # such as "a number ≥ 0"
    choices: tuple[str, ...]
    default: Any
    required: bool
    description: str
    takes_list: bool  # a flat list is one value, not a sweep
    annotation: Any


@cache
def parameters(params: type[Params]) -> dict[str, Parameter]:
    """The parameters that a class declares, by name."""
    described = {}
    for field in msgspec.structs.fields(params):
        info = inspect.type_info(field.type)
        branches = list(_branches(info))
        schema = info.extra_json_schema if isinstance(info, inspect.Metadata) else None
        literals = [b for b in branches if isinstance(b, inspect.LiteralType)]
        described[field.name] = Parameter(
            name=field.name,
            kind=" or ".join(map(_in_words, branches)),
            choices=tuple(str(choice) for literal in literals for choice in literal.values),
            default=None if field.default is msgspec.NODEFAULT else field.default,
            required=field.required,
            description=(schema or {}).get("description", ""),
            takes_list=any(isinstance(b, inspect.CollectionType) for b in branches),
            annotation=field.type,
        )
    return described


def _branches(info: inspect.Type) -> Iterator[inspect.Type]:
    if isinstance(info, inspect.Metadata):
        yield from _branches(info.type)
    elif isinstance(info, inspect.UnionType):
        for branch in info.types:
            yield from _branches(branch)
    elif not isinstance(info, inspect.NoneType):
        yield info


def _in_words(info: inspect.Type) -> str:
    if isinstance(info, inspect.LiteralType):
        return " or ".join(map(str, info.values))
    if isinstance(info, inspect.IntType | inspect.FloatType):
        bounds = {">": info.gt, "≥": info.ge, "<": info.lt, "≤": info.le}
        limits = " and ".join(f"{sign} {at:g}" for sign, at in bounds.items() if at is not None)
        noun = "a whole number" if isinstance(info, inspect.IntType) else "a number"
        return f"{noun} {limits}".strip()
    if isinstance(info, inspect.CollectionType):
        words = isinstance(info.item_type, inspect.StrType)
        return "a list of words" if words else "a list"
    return "true or false" if isinstance(info, inspect.BoolType) else "text"


def convert(
    params: type[Params], written: Mapping[str, Any]
) -> tuple[Params | None, list[ParamFault]]:
    """The parameters as an object, or all that is wrong with them."""
    known = parameters(params)
    values = {}
    faults: list[ParamFault] = [
        (None, f"{name} must be given: {parameter.description}")
        for name, parameter in known.items()
        if parameter.required and name not in written
    ]
    for name, value in written.items():
        if name not in known:
            faults.append((name, f"unknown parameter {name!r}{suggestion(name, known)}"))
            continue
        try:
            values[name] = _converted(value, known[name])
        except (msgspec.ValidationError, OverflowError):
            hint = suggestion(str(value), known[name].choices)
            hint = hint if hint.endswith("?") else ""
            faults.append((name, f"{name} must be {known[name].kind}, not {value!r}{hint}"))
    if faults:
        return None, faults
    converted = params(**values)
    faults = list(converted.faults())
    return (None if faults else converted), faults


def _converted(value: Any, parameter: Parameter) -> Any:
    if hasattr(value, "item") and getattr(value, "shape", None) == ():  # a NumPy scalar
        value = value.item()
    if isinstance(value, float):
        if not math.isfinite(value):
            raise OverflowError
        if value.is_integer() and abs(value) < 2**63:  # 1e3 is a whole number too
            value = int(value)
    return msgspec.convert(value, parameter.annotation)


def non_default(params: Params) -> dict[str, Any]:
    """The parameters that differ from their defaults, in a form that ignores how they were written.

    With the method's revision they fix the full parameters. A run's id hashes these, so that it
    survives a later release that adds a parameter.
    """
    return {
        name: msgspec.to_builtins(getattr(params, name))
        for name, parameter in sorted(parameters(type(params)).items())
        if parameter.required or getattr(params, name) != parameter.default
    }
