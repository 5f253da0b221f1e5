"""What a method is: a function of a run and its parameters, under a name and a revision."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeVar, get_type_hints

from noisebench.methods.base.params import ParamFault, Params
from noisebench.problems import Instance

if TYPE_CHECKING:
    from noisebench.methods.base.run import Run

P = TypeVar("P", bound=Params)


@dataclass(frozen=True)
class Method:
    name: str
    revision: int  # rises whenever the method's results change
    function: Callable[[Run, Any], None]
    params: type[Params]
    problems: tuple[str, ...] | None = None  # None for every problem
    needs_time: bool = False  # a budget in trials means nothing to it
    runs_programs: bool = False  # a grid may use it only with --allow-external
    code_hash: str = ""  # of a user's file, so that editing it changes the ids of its runs

    @property
    def description(self) -> str:
        return inspect.getdoc(self.function) or ""

    def faults_on(self, instance: Instance, params: Params) -> Iterator[ParamFault]:
        """Why this method, with these parameters, cannot run on an instance."""
        if obstacle := instance.obstacle():
            yield None, obstacle
        elif self.problems is not None and instance.problem not in self.problems:
            problems = " and ".join(self.problems)
            yield None, f"{self.name} solves {problems}, but {instance.name} is {instance.problem}"
        else:
            yield from params.faults_on(instance)


def method(
    name: str,
    *,
    revision: int = 1,
    problems: tuple[str, ...] | None = None,
    needs_time: bool = False,
    runs_programs: bool = False,
) -> Callable[[Callable[[Run, P], None]], Method]:
    """Makes a method of a function. The annotation of its second argument gives the parameters."""

    def declare(function: Callable[[Run, P], None]) -> Method:
        second = list(inspect.signature(function).parameters)[1]
        params = get_type_hints(function)[second]
        return Method(name, revision, function, params, problems, needs_time, runs_programs)

    return declare
