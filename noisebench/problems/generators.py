"""Generates instances of the built-in families. A seed gives the same instance in every release."""

from collections.abc import Mapping
from typing import Any

from msgspec.structs import asdict

from noisebench.errors import InputError, suggestion
from noisebench.parameters import ParamFault, ParamSet, convert
from noisebench.problems.families.draws import Draws
from noisebench.problems.families.family import Family
from noisebench.problems.instance import Instance
from noisebench.problems.registry import BUILT_IN

FAMILIES: dict[str, Family] = {
    name: family for problem in BUILT_IN.values() for name, family in problem.families.items()
}


def faults(name: str, params: Mapping[str, Any]) -> list[ParamFault]:
    """All that is wrong with the parameters of a family, found without generating anything."""
    return _converted(name, params)[1]


def generate(name: str, params: Mapping[str, Any], *, base: Instance | None = None) -> Instance:
    """An instance of a family, named for the family and its parameters.

    Args:
        name: A key of `FAMILIES`.
        params: The family's parameters, as they were written.
        base: The loaded instance that the parameter `instance` names, if the family has one.

    >>> generate("tsp-uniform", {"n": 50, "size": 20, "seed": 3})
    <Tsp 'tsp-uniform-n50-size20-seed3', n=50>
    """
    if base is not None:
        params = {"instance": base.name, **params}
    converted, found = _converted(name, params)
    if converted is None:
        raise InputError("; ".join(cause for _, cause in found))
    family, values = FAMILIES[name], asdict(converted)
    words = [
        f"{key}{value}".removesuffix(".0") if not isinstance(value, str) else f"{key}-{value}"
        for key, value in values.items()
        if key in ("seed", "q") or (key != "instance" and value != family.parameters[key].default)
    ]
    source = " ".join([name, *(f"{k}={v}" for k, v in values.items() if v is not None)])
    if "instance" in values:
        if base is None:
            raise InputError(f"{name} needs the instance {values['instance']!r} to be loaded")
        values["instance"] = base
        words.insert(0, base.name)
    instance = family.build(Draws(name, values.pop("seed", 0)), **values)
    instance.name, instance.source = "-".join([name, *words]), source
    if family.warn:
        family.warn(instance)
    return instance


def _converted(name: str, params: Mapping[str, Any]) -> tuple[ParamSet | None, list[ParamFault]]:
    if name not in FAMILIES:
        return None, [(None, f"unknown generator {name!r}{suggestion(str(name), FAMILIES)}")]
    return convert(FAMILIES[name].params, params, owner=name)
