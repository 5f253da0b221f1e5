"""Tests that a problem's moves and deltas agree with its objective."""

import math
import pickle
from collections.abc import Iterator
from typing import Literal

import numpy as np

from noisebench.errors import InputError
from noisebench.kernels.clock import Clock
from noisebench.kernels.neighbourhood import Neighbourhood
from noisebench.kernels.random import Random
from noisebench.kernels.solved import Solved
from noisebench.plugin_loader.errors import described
from noisebench.problems.instance import Instance, Solution, Value
from noisebench.problems.user.data_hash import content_digest
from noisebench.problems.user.instance import UserInstance

_WALK = 40  # moves drawn from one random solution before the next
_EXPLORATIONS: tuple[Literal["systematic", "random", "semi-exhaustive", "exhaustive"], ...] = (
    "systematic",
    "random",
    "semi-exhaustive",
    "exhaustive",
)


class Nonconformity(AssertionError):
    """The first fault that was found, with what it takes to see it again."""


def examine(instance: Instance, moves: int, seed: int) -> int:
    """Draws so many moves in each neighbourhood, and returns how many could be made."""
    data = content_digest(instance.definition) if isinstance(instance, UserInstance) else None
    made = 0
    for name in instance.neighbourhoods():
        exam = _Exam(instance, name, seed)
        try:
            made += exam.sit(moves)
        except Solved:
            made += exam.made
        except Nonconformity:
            raise
        except (Exception, SystemExit) as error:
            cause = str(error) if isinstance(error, InputError) else described(error)
            raise exam.fault(cause) from error
    if isinstance(instance, UserInstance):
        if content_digest(instance.definition) != data:
            raise Nonconformity("searching changed the attributes of the instance")
        try:
            pickle.dumps(instance.definition)
        except Exception as error:
            if "<locals>" not in type(instance.definition).__qualname__:
                raise Nonconformity(f"Slurm needs an instance that pickles, but: {error}") from None
    return made


class _Exam:
    def __init__(self, instance: Instance, name: str, seed: int) -> None:
        self.instance, self.name, self.seed = instance, name, seed
        self.sign = 1 if instance.sense == "min" else -1
        self.doing = "making a random solution"
        self.origin: Solution | None = None
        self.made = 0
        self.scale = 0.0  # of the costs and deltas so far, to which rounding is relative

    def fault(self, cause: str) -> Nonconformity:
        origin = "" if self.origin is None else f"\nthe solution before: {self.origin.tolist()}"
        return Nonconformity(f"{self.doing}: {cause}{origin}")

    def search(self) -> Neighbourhood:
        search = self.instance.neighbourhood(self.name, Clock(), Random(self.seed))
        search.randomise()
        return search

    def sit(self, moves: int) -> int:
        search, fresh = self.search(), self.search()
        if not np.array_equal(search.solution(), fresh.solution()):
            raise self.fault("one seed gave two solutions; draw only from the `random` given")
        drawn = 0
        for step in range(moves):
            if step % _WALK == 0:
                self.doing, self.origin = "making a random solution", None
                search.randomise()
                self.cost_of(search)
                if step // _WALK % 2:  # good solutions meet cases that random ones seldom do
                    self.batches(search, step // _WALK // 2)
            if search.moves:
                drawn += 1
                self.made += self.move(search, fresh, thorough=step % 5 == 0)
        if drawn >= 200 and not self.made:
            raise Nonconformity(f"none of {drawn} random moves could be made")
        return self.made

    def differ(self, one: Value, other: Value) -> bool:
        if isinstance(one, int) and isinstance(other, int):
            return one != other
        return not math.isclose(one, other, rel_tol=1e-9, abs_tol=1e-9 * self.scale)

    def cost_of(self, search: Neighbourhood) -> Value:
        value = self.instance.value(search.solution())
        self.scale = max(self.scale, abs(value))
        if self.differ(self.sign * search.cost, value):
            raise self.fault(
                f"the search holds {self.sign * search.cost}, but the value is {value}"
            )
        return self.sign * value

    def move(self, search: Neighbourhood, fresh: Neighbourhood, *, thorough: bool) -> bool:
        self.origin, cost = search.solution(), self.cost_of(search)
        item, option = search.random_move()
        self.doing = f"weighing move ({item}, {option})"
        delta = search.weigh(item, option)
        if search.weigh(item, option) != delta or (search.solution() != self.origin).any():
            raise self.fault("that changed the solution, or gave another delta the second time")
        if thorough:
            self.doing = f"weighing the moves of item {item}"
            self.item(search, fresh, item)
        if not math.isfinite(delta):
            return False
        self.doing = f"making move ({item}, {option})"
        search.move(item, option)
        change = self.sign * self.instance.value(search.solution()) - cost
        if self.differ(float(change), delta) or (
            isinstance(change, int) and float(change) != delta
        ):
            said, true = (f"{self.sign * each + 0:.15g}" for each in (delta, change))
            raise self.fault(
                f"its delta says that the value changes by {said}, but it does by {true}"
            )
        self.cost_of(search)
        return True

    def item(self, search: Neighbourhood, fresh: Neighbourhood, item: int) -> None:
        counted = sum(map(search.count_options, range(search.items)))
        if counted != search.moves:
            raise self.fault(f"`moves` is {search.moves}, but the items have {counted} options")
        kept = sorted(_deltas(search, item))
        fresh.load(search.solution())
        for others, cause in (
            (search.weigh_item(item).tolist(), "`sift` and `delta` disagree"),
            (
                _deltas(fresh, item),
                "they differ once the solution is loaded anew: a table is stale",
            ),
        ):
            if len(others) != len(kept) or any(map(self.differ, kept, sorted(others))):
                raise self.fault(cause)

    def batches(self, search: Neighbourhood, turn: int) -> None:
        exploration = _EXPLORATIONS[turn % len(_EXPLORATIONS)]
        self.doing, self.origin = f"a {exploration} search", search.solution()
        rate = self.instance.weight_scale("mean-weight") / 4
        with search.clock.share(min(8 * search.moves, 5000)):
            search.walk(search.clock.left // 4, "logarithmic", rate, exploration)
            search.descend(exploration)
        self.cost_of(search)
        best = self.instance.value(search.best_solution())
        if self.differ(self.sign * search.best_cost, best):
            raise self.fault(f"the best solution has {best}, not {self.sign * search.best_cost}")


def _deltas(search: Neighbourhood, item: int) -> list[float]:
    deltas: Iterator[float] = (search.weigh(item, k) for k in range(search.count_options(item)))
    return [delta for delta in deltas if math.isfinite(delta)]
