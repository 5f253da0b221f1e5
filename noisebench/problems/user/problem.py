"""What a user writes to add a problem.

These classes are public, and so hold nothing else: `plugged.py` makes an instance of them, and no
name that a user chooses can clash with a hook of a later release.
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
        """How much the move would add to the value; None if it cannot be made now."""

    @abstractmethod
    def apply(self, item: int, option: int) -> None:
        """Makes a move whose delta is not None."""


class Problem(ABC):
    """A subclass is a problem, and its objects are instances. A solution is `n` integers.

    The attributes of an object are its data. They identify the instance, and must not change.
    A subclass defines either `random_solution` and `moves`, or a compiled `neighbourhood`.
    """

    problem: ClassVar[str]  # the name for `problem:` and --problem
    sense: ClassVar[Literal["min", "max"]]
    n: int

    @classmethod
    def read(cls, path: Path) -> Self:
        """The instance in a file."""
        raise NotImplementedError(f"{cls.__name__} must define `read` to take files")

    @abstractmethod
    def check(self, solution: list[int]) -> None:
        """Raises ValueError, with the cause, unless these n integers are a solution."""

    @abstractmethod
    def value(self, solution: list[int]) -> float:
        """The objective of a checked solution, from scratch: always an int, or always a float."""

    def random_solution(self, random: Random) -> Sequence[int]:
        """A solution that depends on no other source of chance than `random`."""
        raise NotImplementedError(f"{type(self).__name__} must define `random_solution`")

    def options(self) -> Sequence[int]:
        """How many moves each item has. By default there are n items, with one move each."""
        return [1] * self.n

    def moves(self, solution: list[int]) -> Moves:
        """The moves from a solution. They may keep the list and change it."""
        raise NotImplementedError(f"{type(self).__name__} must define `moves`")

    # The rest is optional.

    def neighbourhood(self, clock: Clock, random: Random) -> Neighbourhood | None:
        """A new search written in Cython, in place of `random_solution`, `options` and `moves`."""
        return None

    def details(self, solution: list[int]) -> dict[str, Any]:
        """Further figures about a solution, for its record."""
        return {}

    def noised(self, rate: float, random: Random) -> Problem:
        """For `noising-data`: the same solutions, under weights that each moved by up to ±rate."""
        raise NotImplementedError

    def forgetting(self, share: float, random: Random) -> Problem:
        """For `noising-forget`: the same solutions, with this share of the items weighing 0."""
        raise NotImplementedError

    def recombine(
        self, first: list[int], second: list[int], random: Random
    ) -> Sequence[int] | None:
        """For `memetic`: a solution with traits of both."""
        return None
