"""A noisy Markov chain whose observations are means of real calls to a function."""

import math
import statistics
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from noisebench.errors import InputError
from noisebench.kernels.annealing.cooling import CoolingCurve
from noisebench.kernels.annealing.noisy_acceptance import AcceptanceRule
from noisebench.kernels.neighbourhood import Neighbourhood
from noisebench.problems import Solution

Cost = Callable[[Solution], float]

_MEMORY = 200  # degrees of freedom in the running estimate of the variance


class Observer:
    """The caller of the cost function. It counts calls as trials, and estimates the variance."""

    def __init__(self, cost: Cost, search: Neighbourhood, sigma: float | None) -> None:
        self.clock = search.clock
        self.variance = (sigma or 0.0) ** 2
        self._cost = cost
        self._estimating = sigma is None
        self._freedom = 0

    def values(self, solution: Solution, count: int) -> list[float]:
        """The results of `count` calls on one solution."""
        values = [self._call(solution) for _ in range(count)]
        if self._estimating and count > 1:
            # A simulation of a good solution often varies less than one of a random solution.
            self._freedom = min(self._freedom, _MEMORY) + count - 1
            shifted = [value - values[0] for value in values]
            mean = sum(shifted) / count
            squares = sum((value - mean) * (value - mean) for value in shifted)
            self.variance += (squares - (count - 1) * self.variance) / self._freedom
            self.variance = max(self.variance, 0.0)
        return values

    def mean(self, solution: Solution, count: int) -> float:
        """The mean of `count` calls on one solution."""
        return statistics.fmean(self.values(solution, count))

    def _call(self, solution: Solution) -> float:
        self.clock.trials += 1
        result = self._cost(solution.copy())
        try:
            value = math.nan if isinstance(result, str | bytes) else float(result)
        except (TypeError, ValueError, OverflowError):
            value = math.nan
        if not abs(value) <= 1e100:
            raise InputError(
                f"the cost must be a number between -1e100 and 1e100, but call "
                f"{self.clock.trials} gave {result!r} for {solution.tolist()}"
            )
        return value


class BlackBoxChain:
    """The Python counterpart of the kernel `NoisyChain`, for costs that come from a function.

    A step may run past the end of a share of the clock, but never past `limit` calls.

    Args:
        observer: Gives the costs.
        search: Gives the moves. Its own costs mean nothing.
        limit: The most calls in all.
        patience: A cooling ends after so many steps without improvement, if given.
        min_gain: Gains up to this share of the cost count as no improvement.
    """

    rule: AcceptanceRule

    def __init__(
        self,
        observer: Observer,
        search: Neighbourhood,
        limit: int,
        patience: int | None,
        min_gain: float,
    ) -> None:
        self.clock = search.clock
        self.steps = self.changes = 0
        self._observer, self._search, self._limit = observer, search, limit
        self._patience, self._min_gain = patience or math.inf, min_gain
        self.begin()

    def begin(self) -> None:
        """Starts a repetition."""
        self.steps, self._stagnant, self._gained = 0, self._patience, 0.0

    def follow(self, curve: CoolingCurve) -> bool:
        """Takes steps along a cooling curve. Returns whether the chain can go on."""
        for step in range(curve.steps):
            if not self._search.moves or self.steps >= self._stagnant:
                return False
            if self.clock.exhausted:
                break
            if not self._step(curve(step)):
                return False
        return True

    def sample(self, reduction: float, calls: float) -> NDArray[np.float64]:
        """Observed deltas of random moves of random solutions, within so many calls."""
        search, deltas, count = self._search, [], math.ceil(reduction)
        start = search.solution()
        for _ in range(int(min(calls, self._limit - self.clock.trials) // (2 * count))):
            search.randomise()
            if search.moves:
                here, there = self._propose()
                deltas.append(self._observer.mean(there, count) - self._observer.mean(here, count))
        search.load(start)
        return np.array(deltas)

    def _propose(self) -> tuple[Solution, Solution]:
        """The current solution and a neighbour, to which the search moves."""
        search, here = self._search, self._search.solution()
        while not math.isfinite(search.weigh(*(move := search.random_move()))):
            pass
        search.move(*move)
        return here, search.solution()

    def _step(self, temperature: float) -> bool:
        """Takes a step, if the calls that are left allow it."""
        rule, observer = self.rule, self._observer
        wanted = rule.reduction(self.steps, temperature)
        if rule.sigma:  # the variance to reach was set from the first estimate of sigma
            wanted *= observer.variance / rule.sigma**2
        count = max(1, math.ceil(wanted - 1e-9)) if observer.variance else 1
        if 2 * count > self._limit - self.clock.trials:
            return False
        here, there = self._propose()
        self.steps += 1
        spread, draws = math.sqrt(2 * observer.variance / count), 1
        cost = observer.mean(here, count)
        seen = observer.mean(there, count) - cost
        while rule.is_sequential(spread, temperature):
            more = rule.further(seen, spread / math.sqrt(draws), temperature, draws)
            more = min(more, (self._limit - self.clock.trials) // (2 * count))
            if not more:
                break
            fresh = observer.mean(there, more * count) - observer.mean(here, more * count)
            draws += more
            seen += (fresh - seen) * more / draws
        if not rule.accepts(seen, spread, temperature, self._search.random):
            self._search.load(here)
            return True
        self.changes += seen != 0
        if rule.is_gain(seen, spread / math.sqrt(draws)):
            self._gained -= seen
            if self._gained > self._min_gain * abs(cost + seen):
                self._gained, self._stagnant = 0.0, self.steps + self._patience
        return True
