"""The base of every problem."""

from __future__ import annotations

import copy
import hashlib
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, Literal, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from noisebench.errors import InputError
from noisebench.problems.noised_data import NoisedDeltas, NoisedDescent, NoiseKind

if TYPE_CHECKING:
    from noisebench.kernels.clock import Clock
    from noisebench.kernels.neighbourhood import Neighbourhood
    from noisebench.kernels.random import Random
    from noisebench.problems.protocols.formulation import Formulation
    from noisebench.problems.protocols.iterated_search import IteratedSearchOps
    from noisebench.problems.protocols.population import PopulationOps

Solution = NDArray[np.int32]
Value = int | float


class Instance(ABC):
    """One instance of a problem. Its data never changes after construction."""

    problem: ClassVar[str]
    sense: ClassVar[Literal["min", "max"]]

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

    def with_metadata(self, **facts: Any) -> Self:
        """The same data under another name, source, best_known or proved."""
        other = copy.copy(self)
        vars(other).update(facts)
        return other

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
        """What, beside the seed, chooses a run's random numbers."""
        return self.fingerprint

    @abstractmethod
    def content(self) -> Iterable[str | NDArray[Any]]:
        """The data that the fingerprint covers."""

    @abstractmethod
    def check(self, solution: ArrayLike) -> Solution:
        """The solution as an array. Raises InputError, with the cause, if it is not valid."""

    @abstractmethod
    def value(self, solution: ArrayLike) -> Value:
        """The objective, checked and computed without any kernel."""

    def details(self, solution: Solution) -> dict[str, Any]:
        """Further figures about a solution, for its record."""
        return {}

    def obstacle(self) -> str | None:
        """Why no method can run on this instance, if none can."""
        return None

    def prepare(self) -> None:  # noqa: B027
        """Builds and keeps the tables that count as reading the instance, not as a run's time."""

    def memory(self) -> int:
        """About how many bytes a process needs for this instance and a run on it."""
        return 32 * self.n * self.n

    def neighbourhoods(self) -> tuple[str, ...]:
        """The names that `neighbourhood` takes; the first is the default."""
        return ("default",)

    def restricted_neighbourhood(self) -> str:
        """The neighbourhood for a method that chooses its own: smaller, on a large instance."""
        return self.neighbourhoods()[0]

    @abstractmethod
    def neighbourhood(self, name: str, clock: Clock, random: Random) -> Neighbourhood:
        """A new search. It holds no solution until it is loaded or randomised."""

    @abstractmethod
    def neighbourhood_size(self, name: str) -> int:
        """NS: the trials in one sweep, and the unit of a budget such as 1000NS."""

    def strategy(self) -> str:
        """The kind of search that this instance supports best, which `auto` then uses."""
        return "general"

    def kit(self, clock: Clock, random: Random) -> IteratedSearchOps:
        """The tools for one run of `auto`, if the strategy is "kicks"."""
        raise NotImplementedError(f"{self.problem} has no kit")

    def breeding(self, clock: Clock, random: Random) -> PopulationOps:
        """The tools of the "population" strategy, which an instance that names it must give."""
        raise NotImplementedError

    def starts(self) -> tuple[str, ...]:
        """The names that `start` takes, beside "random"."""
        return ()

    def start(self, name: str, random: Random) -> Solution:
        """A constructed first solution."""
        raise InputError(f"{self.problem} has no start named {name!r}")

    def perturbations(self) -> tuple[NoiseKind, ...]:
        """The kinds that `perturbation` takes."""
        return ("noise",)

    def perturbation(self, kind: NoiseKind, name: str, search: Neighbourhood) -> NoisedDescent:
        """Descents on noised or partly forgotten data, for a search of the neighbourhood `name`."""
        return NoisedDeltas(search, self.neighbourhood_size(name))

    def recombine(self, first: Solution, second: Solution, random: Random) -> Solution | None:
        """A solution with traits of both; None if the problem has no crossover."""
        return None

    def prepare_start(self, name: str) -> float:
        """Builds and keeps a start that is too slow to build for each run; gives its CPU time."""
        return 0.0

    def formulation(self) -> Formulation | None:
        """The instance as an integer program, if `exact` can solve it."""
        return None

    def cheap_moves(self) -> float:
        """How many worsening moves of an average item a calibrated noise begins by reaching."""
        return 1.0

    def weight_scale(self, kind: Literal["max-weight", "mean-weight"]) -> float:
        """The largest or the mean absolute weight, to which noise rates can be relative."""
        return 1.0
