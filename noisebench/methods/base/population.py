"""The population of a steady-state genetic algorithm, for `memetic` and `auto`."""

from bisect import insort
from collections.abc import Callable
from itertools import pairwise
from statistics import fmean
from typing import Any, NamedTuple

from noisebench.kernels.random import Random
from noisebench.problems import Solution, Value


class Member(NamedTuple):
    """A solution in a population."""

    cost: Value
    solution: Solution
    features: Any  # what distances are measured on


class Population:
    """Good solutions that are kept apart. `members` is sorted by cost, best first.

    Args:
        distance: The distance between the features of two members.
    """

    def __init__(self, distance: Callable[[Any, Any], float]) -> None:
        self._distance = distance
        self.members: list[Member] = []

    def __len__(self) -> int:
        return len(self.members)

    def add(self, newcomer: Member) -> None:
        """Adds a member without any condition."""
        insort(self.members, newcomer, key=lambda member: member.cost)

    def near(self, newcomer: Member, radius: float) -> list[int]:
        """The places in `members` of those that are at most `radius` from the newcomer."""
        distances = (self._distance(member.features, newcomer.features) for member in self.members)
        return [place for place, distance in enumerate(distances) if distance <= radius]

    def admit(self, newcomer: Member, capacity: int, radius: float) -> bool:
        """Lets a newcomer in if it is good enough, and returns whether it was.

        It must beat every member within the radius, and then replaces them all. If the population
        is full, it must beat the worst member too. The worst leave until `capacity` are left.
        """
        del self.members[capacity:]
        if len(self.members) == capacity and newcomer.cost >= self.members[-1].cost:
            return False
        rivals = self.near(newcomer, radius)
        if rivals and self.members[rivals[0]].cost <= newcomer.cost:
            return False
        for place in reversed(rivals):
            del self.members[place]
        self.add(newcomer)
        del self.members[capacity:]
        return True

    def spread(self) -> float:
        """The typical distance between members: the mean over neighbours in the ranking."""
        pairs = pairwise(member.features for member in self.members)
        return fmean([self._distance(*pair) for pair in pairs] or [0.0])

    def parents(self, random: Random) -> tuple[Solution, Solution]:
        """Two different members, drawn uniformly, or the only one twice."""
        drawn = random.permutation(len(self.members))
        return self.members[drawn[0]].solution, self.members[drawn[-1]].solution
