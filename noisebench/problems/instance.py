"""The base class of every problem's instances."""

from __future__ import annotations

import copy
import hashlib
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from noisebench.errors import InputError
from noisebench.problems.solutions import Solution, Value
from noisebench.problems.weights import WeightScale
from noisebench.sense import Sense

if TYPE_CHECKING:
    from noisebench.kernels.clock import Clock
    from noisebench.kernels.neighbourhood import Neighbourhood
    from noisebench.kernels.random import Random


class Instance(ABC):
    """One instance of a problem: its data, its objective and its neighbourhoods.

    A subclass defines the five abstract methods, which is all that a local search needs. Further
    abilities, such as a crossover or an integer program, are the protocols of
    `problems.protocols`. The data never changes after construction.

    Args:
        n: The size: the number of cities, items or vertices.
        name: What reports call the instance. By default it is the problem's name and the size.
        names: A name for each item.
        best_known: The value from which gaps are measured.
    """

    problem: ClassVar[str]
    sense: ClassVar[Sense]
    first_id = 0  # the number by which its file calls item 0, if the items have no names

    def __init__(
        self,
        n: int,
        *,
        name: str | None = None,
        names: Sequence[str] | None = None,
        best_known: Value | None = None,
    ) -> None:
        if names is not None and len(names) != n:
            raise InputError(f"there are {len(names)} names for {n} items")
        self.n = n
        self.name = name or f"{self.problem}{n}"
        self.names = None if names is None else tuple(str(item) for item in names)
        self.best_known = best_known
        self.proved = False  # whether best_known is a proven optimum
        self.source = "python"

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.name!r}, n={self.n}>"

    def with_metadata(self, **metadata: Any) -> Self:
        """A copy that shares the data, with another `name`, `source`, `best_known` or `proved`."""
        other = copy.copy(self)
        vars(other).update(metadata)
        return other

    def label(self, item: int) -> str:
        """What the instance's file calls an item: its name, or else its id.

        Args:
            item: Its number, counted from 0.
        """
        return self.names[item] if self.names else str(item + self.first_id)

    @cached_property
    def fingerprint(self) -> str:
        """A hash of all that decides a solution's value. Run ids rest on it."""
        digest = hashlib.sha256(f"{self.problem} {self.n}".encode())
        for part in self.content():
            if isinstance(part, str):
                digest.update(f"|{part}|".encode())
            else:
                little_endian = "<f8" if part.dtype.kind == "f" else "<i8"
                # Adding zero turns -0.0 into 0.0.
                digest.update(np.ascontiguousarray(part + 0, little_endian).data)
        return digest.hexdigest()[:32]

    @property
    def stream(self) -> str:
        """The text that, together with the seed, selects a run's stream of random numbers."""
        return self.fingerprint

    # What every problem defines.

    @abstractmethod
    def content(self) -> Iterable[str | NDArray[Any]]:
        """The data that the fingerprint covers."""

    @abstractmethod
    def check(self, solution: ArrayLike) -> Solution:
        """Validates a solution, and returns it as an array.

        Args:
            solution: Whole numbers, in the form that the problem's class describes.

        Raises:
            InputError: If it is not a solution. The message gives the cause.
        """

    @abstractmethod
    def value(self, solution: ArrayLike) -> Value:
        """The objective value of a solution, computed from scratch and without any kernel.

        Args:
            solution: What `check` takes. It is validated first.
        """

    @abstractmethod
    def neighbourhood(self, name: str, clock: Clock, random: Random) -> Neighbourhood:
        """A new search, which holds no solution until it is loaded or randomised.

        Args:
            name: One of `neighbourhoods()`.
            clock: The budget against which its trials count.
            random: Its source of random numbers.
        """

    @abstractmethod
    def neighbourhood_size(self, name: str) -> int:
        """The neighbourhood size NS: the trials in one sweep, and the unit of a budget like 1000NS.

        Args:
            name: One of `neighbourhoods()`.
        """

    # What has a default.

    def neighbourhoods(self) -> tuple[str, ...]:
        """The names of the instance's neighbourhoods. The first is the default."""
        return ("default",)

    def starts(self) -> tuple[str, ...]:
        """The names of the instance's construction heuristics.

        A method's `start` is one of these or "random". Anything else is the path of a file.
        """
        return ()

    def start(self, name: str, random: Random) -> Solution:
        """A first solution from a construction heuristic.

        Args:
            name: One of `starts()`.
            random: The source of its random choices, if it makes any.
        """
        raise InputError(f"{self.problem} has no start named {name!r}")

    def canonical(self, solution: Solution) -> Solution:
        """The form in which a result lists a solution, where several stand for the same.

        Args:
            solution: What `check` returned.
        """
        return solution

    def details(self, solution: Solution) -> dict[str, Any]:
        """Further figures about a solution, for its record.

        Args:
            solution: What `check` returned.
        """
        return {}

    def unsupported_reason(self) -> str | None:
        """Why no method can run on this instance, or None if methods can."""
        return None

    def prepare(self) -> None:  # noqa: B027
        """Builds and keeps the tables that count as reading the instance, not as a run's time."""

    def memory(self) -> int:
        """About how many bytes a process needs for this instance and a run on it."""
        return 32 * self.n * self.n

    def weight_scale(self, kind: WeightScale) -> float:
        """The size of the weights, to which noise rates can be relative.

        Args:
            kind: "max-weight" for the largest absolute weight, "mean-weight" for the mean one.
        """
        return 1.0

    def ordinary_weight(self) -> float:
        """About the mean absolute weight without penalties, where a search for a rate begins."""
        return self.weight_scale("mean-weight") or 1.0


def canonical_value(instance: Instance, solution: Solution) -> Value:
    """A solution's value as a result would give it. Another form may differ in the last bit."""
    return instance.value(instance.canonical(solution))
