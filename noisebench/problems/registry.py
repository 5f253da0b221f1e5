"""Finds the problems that plug-ins define."""

from typing import Any

from noisebench.errors import InputError
from noisebench.plugin_loader import Definition, definitions
from noisebench.problems.user.problem import Problem

BUILT_IN = ("tsp", "lop", "cpp", "atsp", "code")


def problem_name(member: Any) -> str | None:
    """A class that only inherits its name is a helper or a variant, not a further problem."""
    if isinstance(member, type) and issubclass(member, Problem) and "problem" in vars(member):
        return str(member.problem)
    return None


def problems_in_files() -> dict[str, Definition]:
    found = definitions(problem_name, installed=False)
    for name, (_, _, origin) in found.items():
        if name in BUILT_IN:
            raise InputError(f"the problem {name!r} is built in; choose another name", origin)
        if name != name.lower():
            raise InputError(f"the name of the problem {name!r} must be in lower case", origin)
    return found


def added_problem(name: str) -> Definition | None:
    if name in BUILT_IN:
        return None
    return problems_in_files().get(name) or definitions(problem_name, installed=True).get(name)


def problem_names() -> list[str]:
    return [*BUILT_IN, *problems_in_files(), *definitions(problem_name, installed=True)]
