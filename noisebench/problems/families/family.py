"""How a family of instances declares its parameters."""

import numbers
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from noisebench.errors import suggestion
from noisebench.problems.instance import Instance
from noisebench.problems.limits import MAX_MATRIX, MAX_POINTS

# A parameter's name, or None for the entry as a whole, and what is wrong.
ParamFault = tuple[str | None, str]


@dataclass(frozen=True)
class Parameter:
    """One parameter. Numbers lie from `low` to `high`; text is one of `choices`, if any."""

    description: str
    type: type[int] | type[float] | type[str]
    default: int | float | str | None = None
    low: float = 0
    high: float = 10**9
    choices: tuple[str, ...] = ()
    required: bool = False

    @property
    def expected(self) -> str:
        """What the parameter takes, in words."""
        if self.type is str:
            return " or ".join(self.choices) or "text"
        noun = "a whole number" if self.type is int else "a number"
        return f"{noun} from {self.low:,} to {self.high:,}"

    def converted(self, value: Any) -> int | float | str:
        """The value in the parameter's type. Raises ValueError with the end of a message."""
        if self.type is str:
            if isinstance(value, str) and (value in self.choices or not self.choices):
                return value
        elif isinstance(value, numbers.Real) and not isinstance(value, bool):
            number: Any = value
            if self.low <= number <= self.high and (self.type is float or number % 1 == 0):
                return self.type(number + 0)
        hint = suggestion(str(value), self.choices)
        raise ValueError(f"must be {self.expected}, not {value!r}{hint if '?' in hint else ''}")


@dataclass(frozen=True)
class Family:
    """A family. `build` takes the draws, then the parameters but `seed` by keyword."""

    problem: str
    description: str
    build: Callable[..., Instance]
    parameters: Mapping[str, Parameter]
    # What is wrong between parameters that are each valid alone.
    conflicts: Callable[[Mapping[str, Any]], Iterable[ParamFault]] = field(default=lambda _: ())


SEED = Parameter("chooses the instance", int, 0, high=2**64 - 1)
POINTS = Parameter("the number of cities", int, low=1, high=MAX_POINTS, required=True)
ITEMS = Parameter("the number of vertices", int, low=1, high=MAX_MATRIX, required=True)
