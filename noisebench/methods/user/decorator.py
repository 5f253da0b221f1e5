"""How a user declares a method."""

import inspect
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import wraps
from typing import Any, get_type_hints

from noisebench.methods.base import run as inner
from noisebench.methods.base.method import Method
from noisebench.methods.base.params import ParamFault, SearchParams, parameters
from noisebench.methods.user.handles import Overrun, Run

# Keys of a grid's entry, and arguments of `solve`.
_RESERVED = ("method", "label", "instance", "budget", "seed")


class Params(SearchParams, frozen=True, kw_only=True):
    """The base of a method's parameters. It brings `start` and `neighbourhood`."""

    def check(self) -> None:
        """Raises ValueError if parameters that are each valid do not fit together."""

    def faults(self) -> Iterator[ParamFault]:
        try:
            self.check()
        except ValueError as error:
            yield None, str(error)


def method(
    name: str, *, problems: Iterable[str] | None = None
) -> Callable[[Callable[..., object]], Method]:
    """Makes a method of a function `(run)` or `(run, params: SomeParams)`.

    `problems` names those that it can solve, if it cannot solve all.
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

        return Method(name, 1, perform, params, tuple(solved) if solved else None)

    return declare
