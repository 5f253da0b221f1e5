"""Families of instances, made from a seed. A seed gives the same instance in every release."""

import warnings
from collections.abc import Mapping
from typing import Any

from noisebench.errors import InputError, InputWarning, suggestion
from noisebench.problems.code import families as codes
from noisebench.problems.cpp import families as surfaces
from noisebench.problems.families import matrices as graphs
from noisebench.problems.families.draws import Draws
from noisebench.problems.families.family import Family, ParamFault
from noisebench.problems.instance import Instance
from noisebench.problems.tsp import families as points
from noisebench.problems.tsp.instance import Tsp

__all__ = ["faults", "generate", "kinds"]

_FAMILIES = {**points.FAMILIES, **graphs.FAMILIES, **surfaces.FAMILIES, **codes.FAMILIES}


def kinds() -> Mapping[str, Family]:
    """The families by name, each with its `problem`, `description` and `parameters`."""
    return _FAMILIES


def faults(kind: str, params: Mapping[str, Any]) -> list[ParamFault]:
    """All that is wrong with the parameters, found without generating anything."""
    return _checked(kind, params)[1]


def generate(kind: str, params: Mapping[str, Any], *, base: Instance | None = None) -> Instance:
    """An instance of a family. `base` is the loaded instance that the parameter `instance` names.

    >>> generate("tsp-uniform", {"n": 50, "size": 20, "seed": 3})
    <Tsp 'tsp-uniform-n50-size20-seed3', n=50>
    """
    if base is not None:
        params = {"instance": base.name, **params}
    values, found = _checked(kind, params)
    if found:
        raise InputError("; ".join(cause for _, cause in found))
    words = [
        f"{key}{value}".removesuffix(".0") if not isinstance(value, str) else f"{key}-{value}"
        for key, value in values.items()
        if key in ("seed", "q")
        or (key != "instance" and value != _FAMILIES[kind].parameters[key].default)
    ]
    source = " ".join([kind, *(f"{k}={v}" for k, v in values.items() if v is not None)])
    if "instance" in values:
        if base is None:
            raise InputError(f"{kind} needs the instance {values['instance']!r} to be loaded")
        values["instance"] = base
        words.insert(0, base.name)
    instance = _FAMILIES[kind].build(Draws(kind, values.pop("seed", 0)), **values)
    instance.name, instance.source = "-".join([kind, *words]), source
    if isinstance(instance, Tsp) and instance.geometry and (cause := instance.geometry.collapse()):
        warnings.warn(f"{instance.name}: {cause}", InputWarning, stacklevel=2)
    return instance


def _checked(kind: str, params: Mapping[str, Any]) -> tuple[dict[str, Any], list[ParamFault]]:
    if kind not in _FAMILIES:
        return {}, [(None, f"unknown generator {kind!r}{suggestion(str(kind), _FAMILIES)}")]
    known = _FAMILIES[kind].parameters
    values = {key: parameter.default for key, parameter in known.items()}
    found: list[ParamFault] = [
        (None, f"{kind} needs {key}: {parameter.description}")
        for key, parameter in known.items()
        if parameter.required and key not in params
    ]
    for key, value in params.items():
        if key not in known:
            found.append((key, f"{kind} has no parameter {key!r}{suggestion(str(key), known)}"))
            continue
        try:
            values[key] = known[key].converted(value)
        except ValueError as error:
            found.append((key, f"{key} {error}"))
    return values, found or list(_FAMILIES[kind].conflicts(values))
