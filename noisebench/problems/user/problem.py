"""The base classes from which a user's problem is written.

They are public, and so hold nothing else. `instance.py` adapts them, so no name that a user
chooses can clash with a member that a later release adds to `Instance`.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, Literal, Self

if TYPE_CHECKING:
    from noisebench.kernels.clock import Clock
    from noisebench.kernels.neighbourhood import Neighbourhood
    from noisebench.kernels.random import Random


class Moves(ABC):
    """A current solution, with whatever makes its deltas fast. A move is a pair (item, option)."""

    solution: list[int]

    @abstractmethod
    def delta(self, item: int, option: int) -> float | None:
        """How much a move would add to the value, or None if it cannot be made from this solution.

        Args:
            item: An index into the problem's `options()`.
            option: From 0 up to the item's number of options.
        """

    @abstractmethod
    def apply(self, item: int, option: int) -> None:
        """Makes a move, and updates `solution`.

        Args:
            item: The move's item.
            option: The move's option. The move's delta is not None.
        """


class Problem(ABC):
    """The base class of a user's problem. Its objects are instances; a solution is `n` integers.

    The attributes of an object are its data. They identify the instance, and must not change.
    A subclass defines either `random_solution` and `moves`, or a compiled `neighbourhood`.

    Attributes:
        problem: The name for `problem:` and --problem, in lower case.
        sense: "min" or "max".
        n: The length of a solution.
    """

    problem: ClassVar[str]
    sense: ClassVar[Literal["min", "max"]]
    n: int

    @classmethod
    def read(cls, path: Path) -> Self:
        """Reads an instance.

        Args:
            path: The file. `noisebench.plugin.read_text` decodes any encoding and gzip.
        """
        raise NotImplementedError(f"{cls.__name__} must define `read` to take files")

    @abstractmethod
    def check(self, solution: list[int]) -> None:
        """Raises ValueError, with the cause, unless a list is a solution.

        Args:
            solution: Any n integers.
        """

    @abstractmethod
    def value(self, solution: list[int]) -> float:
        """The objective value, from scratch: always an int, or always a float.

        Args:
            solution: A list that has passed `check`.
        """

    def random_solution(self, random: Random) -> Sequence[int]:
        """A random solution.

        Args:
            random: The only source of chance to use, or runs will not repeat.
        """
        raise NotImplementedError(f"{type(self).__name__} must define `random_solution`")

    def options(self) -> Sequence[int]:
        """How many moves each item has. By default there are n items, with one move each."""
        return [1] * self.n

    def moves(self, solution: list[int]) -> Moves:
        """The moves from a solution.

        Args:
            solution: The first current solution. The `Moves` may keep the list and change it.
        """
        raise NotImplementedError(f"{type(self).__name__} must define `moves`")

    # The rest is optional.

    def neighbourhood(self, clock: Clock, random: Random) -> Neighbourhood | None:
        """A new search written in Cython, in place of `random_solution`, `options` and `moves`.

        Args:
            clock: The budget, to be passed to `Neighbourhood.__init__`.
            random: The source of random numbers, to be passed likewise.
        """
        return None

    def details(self, solution: list[int]) -> dict[str, Any]:
        """Further figures about a solution, for its record.

        Args:
            solution: The result of a run.
        """
        return {}

    def noised(self, rate: float, random: Random) -> Problem:
        """A copy with the same solutions and noised weights, for `noising-data`.

        Args:
            rate: Each weight moves by up to this much, either way.
            random: The source of the noise.
        """
        raise NotImplementedError

    def forgetting(self, share: float, random: Random) -> Problem:
        """A copy with the same solutions, in which some items weigh 0, for `noising-forget`.

        Args:
            share: The probability with which an item is forgotten.
            random: The source of that choice.
        """
        raise NotImplementedError

    def recombine(
        self, first: list[int], second: list[int], random: Random
    ) -> Sequence[int] | None:
        """A child with traits of two solutions, for `memetic`. None makes it mutate instead.

        Args:
            first: One parent.
            second: The other.
            random: The source of the crossover's choices.
        """
        return None
