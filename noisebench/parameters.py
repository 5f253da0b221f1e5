"""Declared parameters, for methods and for families of instances, and the check of their values."""

import math
import numbers
import re
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any, TypeVar

import msgspec
from msgspec import inspect

from noisebench.errors import did_you_mean, suggestion

# What is wrong with a parameter: its name, or None for the entry as a whole, and the cause.
ParamFault = tuple[str | None, str]

_PLACEHOLDER = re.compile(r"\{\{\w+\}\}|\{([A-Za-z_]\w*)\}")  # double braces stand for themselves


class ParamSet(msgspec.Struct, frozen=True, kw_only=True, omit_defaults=True):
    """A set of parameters: annotated fields, each bounded and described by `msgspec.Meta`."""

    def faults(self) -> Iterator[ParamFault]:
        """Yields what is wrong between parameters that are each valid alone."""
        yield from ()

    @classmethod
    def parameter_with_placeholders(cls) -> str | None:
        """The parameter, if any, in whose text each `{name}` declares a further parameter."""
        return None

    @classmethod
    def reserved_placeholders(cls) -> tuple[str, ...]:
        """The placeholders that the method fills in itself."""
        return ()


P = TypeVar("P", bound=ParamSet)


class Parameter(msgspec.Struct, frozen=True):
    """The description of one parameter, for messages, listings and schemas."""

    name: str
    kind: str  # such as "a number ≥ 0"
    choices: tuple[str, ...]
    default: Any
    required: bool
    description: str
    takes_list: bool  # a flat list is one value, not a sweep
    annotation: Any

    @property
    def alternatives(self) -> list[inspect.Type]:
        """The types of which a value may have one, without None."""
        return list(_branches(inspect.type_info(self.annotation)))


@cache
def parameters(params: type[ParamSet]) -> dict[str, Parameter]:
    """The parameters that a class declares, by name and in its order."""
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
    """The alternatives of a type, without None."""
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
        noun = "a whole number" if isinstance(info, inspect.IntType) else "a number"
        if info.ge is not None and info.le is not None:
            return f"{noun} from {_limit(info.ge)} to {_limit(info.le)}"
        bounds = {">": info.gt, "≥": info.ge, "<": info.lt, "≤": info.le}
        limits = " and ".join(f"{sign} {at:g}" for sign, at in bounds.items() if at is not None)
        return f"{noun} {limits}".strip()
    if isinstance(info, inspect.CollectionType):
        words = isinstance(info.item_type, inspect.StrType)
        return "a list of words" if words else "a list"
    return "true or false" if isinstance(info, inspect.BoolType) else "text"


def convert(
    params: type[P], written: Mapping[str, Any], owner: str | None = None
) -> tuple[P | None, list[ParamFault]]:
    """Checks written values against their declarations.

    Args:
        params: The class that declares the parameters.
        written: The values by name, as a grid, a command line or a caller gave them.
        owner: What has these parameters, if the messages should name it.

    Returns:
        The parameters and no faults, or else None and all the faults.
    """
    known, further = parameters(params), placeholders(params, written)
    written = _filled_in(params, written, further)
    values = {}
    faults: list[ParamFault] = []
    for name, parameter in known.items():
        if parameter.required and name not in written:
            missing = f"{owner} needs {name}" if owner else f"{name} must be given"
            faults.append((None, f"{missing}: {parameter.description}"))
    for name, value in written.items():
        if name in further:
            faults.append((name, f"{name} must be a number or a word, not {value!r}"))
            continue
        if name not in known:
            unknown = f"{owner} has no parameter" if owner else "unknown parameter"
            faults.append((name, f"{unknown} {name!r}{suggestion(str(name), [*known, *further])}"))
            continue
        try:
            values[name] = _converted(value, known[name])
        except (msgspec.ValidationError, OverflowError):
            hint = did_you_mean(str(value), known[name].choices)
            faults.append((name, f"{name} must be {known[name].kind}, not {value!r}{hint}"))
    if faults:
        return None, faults
    converted = params(**values)
    faults = list(converted.faults())
    return (None if faults else converted), faults


def placeholders(params: type[ParamSet], written: Mapping[str, Any]) -> list[str]:
    """The further parameters that the written values declare by placeholders, such as `{depth}`."""
    template = written.get(params.parameter_with_placeholders() or "")
    texts = template if isinstance(template, list | tuple) else [template]
    names = (n for text in texts if isinstance(text, str) for n in _PLACEHOLDER.findall(text))
    taken = {"", "method", "label", *parameters(params), *params.reserved_placeholders()}
    return [name for name in dict.fromkeys(names) if name not in taken]


def _filled_in(
    params: type[ParamSet], written: Mapping[str, Any], further: list[str]
) -> Mapping[str, Any]:
    """The written values, with those of the further parameters moved into their placeholders."""
    words = {name: word for name in further if (word := _word(written.get(name))) is not None}
    if not words or not (key := params.parameter_with_placeholders()):
        return written

    def filled(text: Any) -> Any:
        if isinstance(text, list | tuple):
            return [filled(each) for each in text]
        return (
            _PLACEHOLDER.sub(lambda m: words.get(m[1], m[0]), text) if type(text) is str else text
        )

    return {k: v for k, v in written.items() if k not in words} | {key: filled(written[key])}


def _word(value: Any) -> str | None:
    """A value as a placeholder is replaced by it, or None if it is no number, truth or text."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str):
        return re.sub(r"\{\w+\}", r"{\g<0>}", value)  # braces in a value are no placeholder
    return str(value) if isinstance(value, numbers.Real) else None


def takes(parameter: Parameter, value: Any) -> bool:
    """Whether a value is valid for a parameter, whatever the others are."""
    try:
        _converted(value, parameter)
    except (msgspec.ValidationError, OverflowError):
        return False
    return True


def _converted(value: Any, parameter: Parameter) -> Any:
    if hasattr(value, "item") and getattr(value, "shape", None) == ():  # a NumPy scalar
        value = value.item()
    if isinstance(value, float):
        if not math.isfinite(value):
            raise OverflowError
        if value.is_integer() and abs(value) < 2**64:  # 1e3 is a whole number too
            value = int(value)
    return msgspec.convert(value, parameter.annotation)


def non_default(params: ParamSet) -> dict[str, Any]:
    """The parameters that differ from their defaults, in a form that ignores how they were written.

    With the method's revision they fix the full parameters. A run's id hashes these, so that it
    survives a later release that adds a parameter.
    """
    return {
        name: msgspec.to_builtins(getattr(params, name))
        for name, parameter in sorted(parameters(type(params)).items())
        if parameter.required or getattr(params, name) != parameter.default
    }


def _limit(bound: float) -> str:
    """A bound as text. A large power of two is written as a power."""
    exponent = int(bound).bit_length() - 1
    return f"2^{exponent}" if exponent > 30 and bound == 2**exponent else f"{bound:,.12g}"
