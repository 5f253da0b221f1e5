"""Tests that a problem's moves and deltas agree with its objective."""

import math
import pickle
from collections.abc import Iterator
from typing import Literal, get_args

import numpy as np

from noisebench.errors import InputError
from noisebench.kernels.clock import Clock
from noisebench.kernels.neighbourhood import Neighbourhood
from noisebench.kernels.random import Random
from noisebench.kernels.solved import Solved
from noisebench.plugin_loader.errors import described
from noisebench.problems.instance import Instance
from noisebench.problems.solutions import Solution, Value
from noisebench.problems.user.data_hash import content_digest
from noisebench.problems.user.instance import UserInstance
from noisebench.sense import sign_of

_WALK = 40  # moves drawn from one random solution before the next
Exploration = Literal["systematic", "random", "semi-exhaustive", "exhaustive"]
_EXPLORATIONS: tuple[Exploration, ...] = get_args(Exploration)


class Nonconformity(AssertionError):
    """The first fault that was found, with what it takes to see it again."""


def check_conformance(instance: Instance, moves: int, seed: int) -> int:
    """Tests random moves in each neighbourhood, and returns how many of them could be made.

    Args:
        instance: A user's instance, or a built-in one.
        moves: How many moves to draw in each neighbourhood.
        seed: Chooses the solutions and the moves.

    Raises:
        Nonconformity: At the first fault.
    """
    data = content_digest(instance.definition) if isinstance(instance, UserInstance) else None
    made = 0
    for name in instance.neighbourhoods():
        test = _NeighbourhoodTest(instance, name, seed)
        try:
            made += test.run(moves)
        except Solved:
            made += test.made
        except Nonconformity:
            raise
        except (Exception, SystemExit) as error:
            cause = str(error) if isinstance(error, InputError) else described(error)
            raise test.fault(cause) from error
    if isinstance(instance, UserInstance):
        if content_digest(instance.definition) != data:
            raise Nonconformity("searching changed the attributes of the instance")
        try:
            pickle.dumps(instance.definition)
        except Exception as error:
            if "<locals>" not in type(instance.definition).__qualname__:
                raise Nonconformity(f"Slurm needs an instance that pickles, but: {error}") from None
    return made


class _NeighbourhoodTest:
    """The test of one neighbourhood. It keeps track of what it is doing, for the message."""

    def __init__(self, instance: Instance, name: str, seed: int) -> None:
        self.instance, self.name, self.seed = instance, name, seed
        self.sign = sign_of(instance.sense)
        self.activity = "making a random solution"
        self.origin: Solution | None = None
        self.made = 0
        self.scale = 0.0  # of the costs and deltas so far, to which rounding is relative

    def fault(self, cause: str) -> Nonconformity:
        """The error for a fault, with what was being done and from which solution."""
        origin = "" if self.origin is None else f"\nthe solution before: {self.origin.tolist()}"
        return Nonconformity(f"{self.activity}: {cause}{origin}")

    def search(self) -> Neighbourhood:
        """A new search at the seed's random solution."""
        search = self.instance.neighbourhood(self.name, Clock(), Random(self.seed))
        search.randomise()
        return search

    def run(self, moves: int) -> int:
        """Draws and checks so many moves. Returns how many could be made."""
        search, fresh = self.search(), self.search()
        if not np.array_equal(search.solution(), fresh.solution()):
            raise self.fault("one seed gave two solutions; draw only from the `random` given")
        drawn = 0
        for step in range(moves):
            if step % _WALK == 0:
                self.activity, self.origin = "making a random solution", None
                search.randomise()
                self.cost_of(search)
                if step // _WALK % 2:  # good solutions meet cases that random ones seldom do
                    self.check_batches(search, step // _WALK // 2)
            if search.moves:
                drawn += 1
                self.made += self.check_move(search, fresh, thorough=step % 5 == 0)
        if drawn >= 200 and not self.made:
            raise Nonconformity(f"none of {drawn} random moves could be made")
        return self.made

    def differ(self, one: Value, other: Value) -> bool:
        """Whether two costs differ: at all if they are integers, or else by more than rounding."""
        if isinstance(one, int) and isinstance(other, int):
            return one != other
        return not math.isclose(one, other, rel_tol=1e-9, abs_tol=1e-9 * self.scale)

    def cost_of(self, search: Neighbourhood) -> Value:
        """The true cost of the search's solution, which must be the one that the search holds."""
        value = self.instance.value(search.solution())
        self.scale = max(self.scale, abs(value))
        if self.differ(self.sign * search.cost, value):
            raise self.fault(
                f"the search holds {self.sign * search.cost}, but the value is {value}"
            )
        return self.sign * value

    def check_move(self, search: Neighbourhood, fresh: Neighbourhood, *, thorough: bool) -> bool:
        """Checks a random move's delta against the objective. Returns whether it could be made."""
        self.origin, cost = search.solution(), self.cost_of(search)
        item, option = search.random_move()
        self.activity = f"weighing move ({item}, {option})"
        delta = search.weigh(item, option)
        if search.weigh(item, option) != delta or (search.solution() != self.origin).any():
            raise self.fault("that changed the solution, or gave another delta the second time")
        if thorough:
            self.activity = f"weighing the moves of item {item}"
            self.check_item(search, fresh, item)
        if not math.isfinite(delta):
            return False
        self.activity = f"making move ({item}, {option})"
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

    def check_item(self, search: Neighbourhood, fresh: Neighbourhood, item: int) -> None:
        """Checks that an item's deltas are the same singly, all at once, and in a fresh search."""
        counted = sum(map(search.count_options, range(search.items)))
        if counted != search.moves:
            raise self.fault(f"`moves` is {search.moves}, but the items have {counted} options")
        kept = sorted(_deltas(search, item))
        fresh.load(search.solution())
        for others, cause in (
            (
                search.weigh_item(item).tolist(),
                "the deltas of the whole item disagree with `delta`",
            ),
            (
                _deltas(fresh, item),
                "they differ once the solution is loaded anew: a table is stale",
            ),
        ):
            if len(others) != len(kept) or any(map(self.differ, kept, sorted(others))):
                raise self.fault(cause)

    def check_batches(self, search: Neighbourhood, turn: int) -> None:
        """Checks the current and the best cost after a noised walk and a descent."""
        exploration = _EXPLORATIONS[turn % len(_EXPLORATIONS)]
        self.activity, self.origin = f"a {exploration} search", search.solution()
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
