"""The adapter from a user's problem to an instance that every method can search."""

from __future__ import annotations

import math
import numbers
import operator
from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from noisebench.errors import InputError
from noisebench.kernels.clock import Clock
from noisebench.kernels.neighbourhood import Neighbourhood
from noisebench.kernels.python_neighbourhood import PythonNeighbourhood
from noisebench.kernels.random import Random
from noisebench.plugin_loader import code_of, user_code_errors
from noisebench.problems.instance import Instance
from noisebench.problems.noised_data import NoisedCopy, NoisedDeltas, NoisedDescent, NoiseKind
from noisebench.problems.penalties import without_penalties
from noisebench.problems.solutions import Solution, Value, whole_numbers
from noisebench.problems.user.data_hash import content_digest
from noisebench.problems.user.problem import Problem
from noisebench.problems.weights import WeightScale

_HOOKS: dict[NoiseKind, str] = {"noise": "noised", "vertices": "forgetting"}
_SAMPLES = 4


class UserInstance(Instance):
    """An `Instance` that passes its work to a user's `Problem`, and checks what comes back.

    Args:
        definition: The user's object.
        code: A hash of the plug-in that defines its class. By default it is looked up.
    """

    def __init__(self, definition: Problem, code: str | None = None) -> None:
        kind = type(definition).__name__
        problem, sense, n = (getattr(definition, key, None) for key in ("problem", "sense", "n"))
        if not isinstance(problem, str) or sense not in ("min", "max"):
            raise InputError(f'{kind} must set `problem` to a name, and `sense` to "min" or "max"')
        if not isinstance(n, numbers.Integral) or not 1 <= int(n) < 2**31:
            raise InputError(f"{kind} must set `n`, the length of a solution, to at least 1")
        vars(self).update(problem=problem, sense=sense)
        super().__init__(int(n))
        self.definition = definition
        self.code = code or code_of(type(definition))
        self._data = content_digest(definition)
        self.integral = False
        with user_code_errors(f"cannot set up {kind}"):
            self._inspect()

    def _inspect(self) -> None:
        """Finds the neighbourhood's size, and from a few random solutions the type of values."""
        random = Random(0, self._data)
        self._counts = [operator.index(count) for count in self.definition.options()]
        if not self._counts or min(self._counts) < 0:
            raise ValueError("`options` must give a count of 0 or more for at least one item")
        search = self.definition.neighbourhood(Clock(), random)
        if search is not None:
            search.randomise()
        self._size = sum(self._counts) if search is None else search.moves
        values = []
        for _ in range(_SAMPLES):
            if search is not None:
                search.randomise()
            solution = self.random_solution(random) if search is None else search.solution()
            values.append(self.definition.value(self.check(solution).tolist()))
        self.integral = all(isinstance(value, numbers.Integral) for value in values)

    def content(self) -> Iterable[str | NDArray[Any]]:
        return self._data, self.code

    @property
    def stream(self) -> str:
        # Making a delta faster then reruns the runs, but leaves their results as they were.
        return self._data

    def check(self, solution: ArrayLike) -> Solution:
        given = np.asarray(solution)
        entries = whole_numbers(given.astype(int) if given.dtype.kind == "b" else given, self.n)
        if entries.min() < -(2**31) or entries.max() >= 2**31:
            raise InputError("the entries of a solution must fit 32 bits")
        try:
            verdict = self.definition.check(entries.tolist())
        except ValueError as error:
            raise InputError(f"not a {self.problem} solution: {error}") from error
        if verdict is not None:  # or else a `return False` would pass
            raise TypeError("`check` must return nothing, and raise ValueError for a bad solution")
        return entries.astype(np.int32)

    def value(self, solution: ArrayLike) -> Value:
        return self.number(self.definition.value(self.check(solution).tolist()), "value")

    def number(self, given: Any, source: str) -> Value:
        """Checks what `value` or `delta` returned, and converts it to the type of the values."""
        if not isinstance(given, float | numbers.Real) or not math.isfinite(given):
            hint = ", or None for a move that cannot be made" if source == "delta" else ""
            raise TypeError(f"`{source}` must return a finite number{hint}, not {given!r}")
        real: Any = given
        if self.integral and real != int(real):
            cause = f"`{source}` returned {given!r}, but `value` has returned integers"
            raise TypeError(f"{cause}; with real data it must always return a float")
        return int(real) if self.integral else float(real)

    def details(self, solution: Solution) -> dict[str, Any]:
        return dict(self.definition.details(solution.tolist()))

    def random_solution(self, random: Random) -> Solution:
        """A checked solution from the user's `random_solution`."""
        try:
            return self.check(self.definition.random_solution(random))
        except InputError as error:
            raise ValueError(f"what `random_solution` returned is {error}") from error

    def memory(self) -> int:
        held = getattr(self.definition, "__dict__", {}).values()
        return 256 * self.n + 4 * sum(getattr(each, "nbytes", 0) for each in held)

    def neighbourhood(self, name: str, clock: Clock, random: Random) -> Neighbourhood:
        compiled = self.definition.neighbourhood(clock, random)
        return (
            PythonNeighbourhood(self, self._counts, clock, random) if compiled is None else compiled
        )

    def neighbourhood_size(self, name: str) -> int:
        return self._size

    def weight_scale(self, kind: WeightScale) -> float:
        """The size of the deltas of a random solution, which stand for the unknown weights."""
        return float((np.max if kind == "max-weight" else np.mean)(self._deltas))

    def ordinary_weight(self) -> float:
        return float(without_penalties(np.array(self._deltas)).mean())

    @cached_property
    def _deltas(self) -> list[float]:
        search = self.neighbourhood("", Clock(), Random(0, self._data))
        search.randomise()
        deltas = (search.weigh(*search.random_move()) for _ in range(min(search.moves, 200)))
        return [abs(delta) for delta in deltas if delta and math.isfinite(delta)] or [1.0]

    def prepare(self) -> None:
        _ = self._deltas

    def _defines(self, kind: NoiseKind) -> bool:
        return getattr(type(self.definition), _HOOKS[kind]) is not getattr(Problem, _HOOKS[kind])

    def noise_kinds(self, neighbourhood: str) -> tuple[NoiseKind, ...]:
        return ("noise", "vertices") if self._defines("vertices") else ("noise",)

    def noised_descent(
        self, kind: NoiseKind, neighbourhood: str, search: Neighbourhood
    ) -> NoisedDescent:
        if not self._defines(kind):
            return NoisedDeltas(search, self._size)
        return _NoisedProblem(self, getattr(self.definition, _HOOKS[kind]), kind, search)

    def recombine(self, first: Solution, second: Solution, random: Random) -> Solution | None:
        child = self.definition.recombine(first.tolist(), second.tolist(), random)
        return None if child is None else self.check(child)


class _NoisedProblem(NoisedCopy):
    """A descent on the object that the user's `noised` or `forgetting` makes for each rate."""

    def __init__(
        self,
        instance: UserInstance,
        hook: Callable[[float, Random], Problem],
        kind: NoiseKind,
        search: Neighbourhood,
    ) -> None:
        super().__init__(search, search)
        self.max_rate = math.inf if kind == "noise" else 1.0
        self._instance, self._hook = instance, hook

    def redraw(self, rate: float) -> bool:
        clock, random = self.search.clock, self.search.random
        other = self._instance.with_metadata(definition=self._hook(rate, random), integral=False)
        self.noised_search = other.neighbourhood("", clock, random)
        return not clock.exhausted
