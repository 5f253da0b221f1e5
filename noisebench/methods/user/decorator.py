"""The decorator and the base class of parameters with which a user declares a method."""

import inspect
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import wraps
from typing import Any, get_type_hints

from noisebench.methods.base import run as inner
from noisebench.methods.base.method import Method
from noisebench.methods.base.params import SearchParams
from noisebench.methods.user.handles import Overrun, Run
from noisebench.parameters import ParamFault, parameters
from noisebench.problems import Instance
from noisebench.problems.registry import BUILT_IN

# Of every user's method. It rises when a change to what `Run` and `Search` do changes results.
REVISION = 3

# Keys of a grid's entry, and arguments of `solve`.
_RESERVED = ("method", "label", "instance", "budget", "seed")


class Params(SearchParams, frozen=True, kw_only=True):
    """The base class of a user's parameters, which are its annotated fields.

    `Meta` gives a field its bounds and its description. `start` and `neighbourhood` are inherited.
    """

    def check(self) -> None:
        """Raises ValueError if parameters that are each valid do not fit together."""

    def faults(self) -> Iterator[ParamFault]:
        try:
            self.check()
        except ValueError as error:
            yield None, str(error)

    def start_file(self, instance: Instance | None = None) -> str | None:
        """The path of the solution file to start from, or None if `start` is a named start.

        Args:
            instance: Whose named starts count. By default, those of every built-in problem do.
        """
        instances = [instance] if instance else [problem.toy() for problem in BUILT_IN.values()]
        return self.start if all(SearchParams.start_file(self, i) for i in instances) else None


def method(
    name: str, *, problems: Iterable[str] | None = None
) -> Callable[[Callable[..., object]], Method]:
    """A decorator that makes a method of a function `(run)` or `(run, params: SomeParams)`.

    The function gets a `Run`, and returns nothing. Its docstring becomes the method's description.

    Args:
        name: What grids and `--method` call it: letters, digits, - and _.
        problems: The names of the problems that it can solve, if it cannot solve all.
    """
    if not isinstance(name, str) or not re.fullmatch(r"\w[\w.+-]*", name):
        raise TypeError('write @method("name"), with a name of letters, digits, - and _')
    solved = (problems,) if isinstance(problems, str) else problems and tuple(problems)

    def declare(function: Callable[..., object]) -> Method:
        arguments = list(inspect.signature(function).parameters)
        if len(arguments) not in (1, 2) or inspect.isgeneratorfunction(function):
            raise TypeError(f"{name} must be a plain function of (run) or of (run, params)")
        params = get_type_hints(function).get(arguments[1]) if arguments[1:] else Params
        if not (isinstance(params, type) and issubclass(params, Params)):
            raise TypeError(f"annotate the argument {arguments[1]} with a subclass of Params")
        for key in parameters(params):
            if key in _RESERVED or (hasattr(Params, key) and key not in parameters(Params)):
                raise TypeError(f"a parameter cannot be named {key!r}")

        @wraps(function)
        def perform(run: inner.Run, settings: Any) -> None:
            with suppress(Overrun):
                if function(*(Run(run, settings), settings)[: len(arguments)]) is not None:
                    raise TypeError(f"{name} must return nothing; run.offer takes a solution")

        return Method(name, REVISION, perform, params, tuple(solved) if solved else None)

    return declare
