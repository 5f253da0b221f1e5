"""The values that the tuned parameters may take, and how a tuning file states them."""

import math
import random
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

from msgspec import inspect

from noisebench.errors import InputError, did_you_mean
from noisebench.experiment.grid.methods import value_for
from noisebench.experiment.grid.node import Node, scalar
from noisebench.parameters import Parameter, takes

Point = dict[str, Any]  # a value for each tuned parameter

KINDS = ("real", "log", "int")
_FORMS = "{real: [0, 1]}, {log: [1, 100]}, {int: [1, 8]} or a list of values"
_LARGEST_WHOLE, _LARGEST_REAL = 2**53, 1e300
MOST_DRAWS = 20_000  # random points in which a valid one is sought; a space of no more is listed


@dataclass(frozen=True)
class Range:
    """The numbers from `low` to `high`, both included, on a linear or a logarithmic scale."""

    low: float
    high: float
    log: bool = False
    whole: bool = False

    @property
    def values(self) -> Sequence[int] | None:
        """All its values, or None if it holds real numbers."""
        return range(int(self.low), int(self.high) + 1) if self.whole else None

    def rounded(self, value: float) -> float:
        """The nearest value in the range that has no more digits than tuning can tell apart.

        >>> Range(1, 1000, log=True).rounded(31.4159), Range(0.9, 0.91).rounded(0.9031415)
        (31.4, 0.9031)
        """
        width = min(self.high - self.low, value) if self.log else self.high - self.low
        value = round(value, 0 if self.whole else 2 - math.floor(math.log10(width) + 1e-9))
        value = min(max(value, self.low), self.high)
        return int(value) if value == int(value) and abs(value) < 1e15 else value

    def draw(self, chance: random.Random) -> float:
        """A random value."""
        low, high = self.low - self.whole / 2, self.high + self.whole / 2
        if self.log:
            return self.rounded(math.exp(chance.uniform(math.log(low), math.log(high))))
        return self.rounded(chance.uniform(low, high))


@dataclass(frozen=True)
class Choice:
    """A list of values, which have no order."""

    values: Sequence[Any]

    def position(self, value: Any) -> int:
        """Where a value stands in the list. Unlike `index`, it tells true from 1."""
        return list(map(repr, self.values)).index(repr(value))

    def draw(self, chance: random.Random) -> Any:
        """A random value."""
        return chance.choice(self.values)


Space = Mapping[str, Range | Choice]


def random_points(space: Space, seed: int) -> Iterator[Point]:
    """Yields random points without end. A small finite space gives each point once, and ends."""
    chance = random.Random(seed)
    finite = [each.values for each in space.values() if each.values is not None]
    if len(finite) == len(space) and math.prod(map(len, finite)) <= MOST_DRAWS:
        points = list(product(*finite))
        seen = set()
        # Draws come first, since a shuffled list would ignore a logarithmic scale.
        for _ in range(len(points)):
            point = {name: each.draw(chance) for name, each in space.items()}
            if (key := repr([*point.values()])) not in seen:
                seen.add(key)
                yield point
        chance.shuffle(points)
        yield from (dict(zip(space, p, strict=True)) for p in points if repr([*p]) not in seen)
        return
    while True:
        yield {name: each.draw(chance) for name, each in space.items()}


def read_values(name: str, node: Node, parameter: Parameter | None) -> Range | Choice:
    """The range or the list that a tuning file gives a parameter.

    Args:
        name: The parameter's name.
        node: What the file says of it.
        parameter: Its declaration, or None if it fills a placeholder and so takes anything.

    Raises:
        InputError: If that is neither, is empty, or does not suit the parameter.
    """
    if isinstance(node.value, list):
        return _choice(name, node, parameter)
    if not isinstance(node.value, dict):
        advice = "; a fixed value goes under `params`" if node.value is not None else ""
        raise InputError(f"{name} needs {_FORMS}, not {node.shown()}{advice}")
    if len(node.value) != 1:
        raise InputError(f"{name} needs just one of {_FORMS}")
    [(written, ends)] = node.value.items()
    if (kind := written.lower()) not in KINDS:
        hint = did_you_mean(written, KINDS) or f"; write {_FORMS}"
        raise InputError(f"{name}: unknown kind of range {written!r}{hint}")
    low, high = _ends(name, kind, ends)
    whole = kind == "int" or (parameter is not None and _takes_only_whole(name, kind, parameter))
    if whole and (low != int(low) or high != int(high) or max(-low, high) > _LARGEST_WHOLE):
        raise InputError(f"{name}: the ends must be whole numbers up to 2^53, not {low} and {high}")
    if parameter is not None:
        _check_limits(Range(low, high, whole=whole), parameter)
    return Range(low, high, kind == "log", whole)


def _choice(name: str, node: Node, parameter: Parameter | None) -> Choice:
    if not node.value:
        raise InputError(f"{name} is an empty list, which leaves nothing to try")
    values = {repr(value): value for value in (value_for(item, parameter) for item in node.value)}
    for value in values.values():
        if parameter is None and (value is None or isinstance(value, list | dict)):
            raise InputError(f"{name} must be a number or a word, not {value!r}")
        if parameter is not None and not takes(parameter, value):
            hint = did_you_mean(str(value), parameter.choices)
            raise InputError(f"{name} must be {parameter.kind}, not {value!r}{hint}")
    return Choice(list(values.values()))


def _ends(name: str, kind: str, node: Node) -> tuple[float, float]:
    ends = [scalar(item.text or "") for item in node.items()]
    if len(ends) != 2 or any(type(end) not in (int, float) for end in ends):
        raise InputError(f"{name}: {kind} needs two numbers, as in {{{kind}: [1, 10]}}")
    low, high = ends
    if max(abs(low), abs(high)) > _LARGEST_REAL:
        raise InputError(f"{name}: the ends must be between -1e300 and 1e300")
    if low > high:
        raise InputError(f"{name}: the range is reversed; write [{high}, {low}]")
    if low == high:
        raise InputError(f"{name}: the range is empty but for {low}; fix that under `params`")
    if kind == "log" and low <= 0:
        raise InputError(f"{name}: a log range must start above 0, not at {low}; or use real")
    return low, high


def _takes_only_whole(name: str, kind: str, parameter: Parameter) -> bool:
    """Whether a parameter takes whole numbers and no others. Then `real` does not suit it."""
    types = {type(each) for each in parameter.alternatives}
    only_whole = inspect.IntType in types and inspect.FloatType not in types
    if only_whole and kind == "real":
        raise InputError(f"{name} takes {parameter.kind}: write int or log in place of real")
    return only_whole


def _check_limits(values: Range, parameter: Parameter) -> None:
    """Raises InputError unless the parameter takes the range. A real one may lack its very ends."""
    name = parameter.name
    if not any(isinstance(t, inspect.IntType | inspect.FloatType) for t in parameter.alternatives):
        raise InputError(f"{name} takes {parameter.kind}, so it needs a list, not a range")
    for end, other in ((values.low, values.high), (values.high, values.low)):
        if not takes(parameter, end if values.whole else math.nextafter(end, other)):
            raise InputError(f"{name} must be {parameter.kind}, but its range reaches {end}")
