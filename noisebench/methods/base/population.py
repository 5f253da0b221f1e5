"""A small population of good solutions that are kept apart."""

from bisect import insort
from collections.abc import Callable
from itertools import pairwise
from statistics import fmean
from typing import NamedTuple

from noisebench.kernels.random import Random
from noisebench.problems import Solution, Value


class Member(NamedTuple):
    cost: Value
    solution: Solution
    traits: Solution  # what distances are measured on


class Elite:
    """`members` is sorted, best first."""

    def __init__(self, distance: Callable[[Solution, Solution], float]) -> None:
        self._distance = distance
        self.members: list[Member] = []

    def admit(self, newcomer: Member, room: int, radius: float) -> bool:
        """Says whether the newcomer got in. It must beat any member within the radius."""
        del self.members[room:]
        if len(self.members) == room and newcomer.cost >= self.members[-1].cost:
            return False
        others = []
        for member in self.members:
            if self._distance(member.traits, newcomer.traits) > radius:
                others.append(member)
            elif member.cost <= newcomer.cost:
                return False
        insort(others, newcomer, key=lambda member: member.cost)
        self.members = others[:room]
        return True

    def spread(self) -> float:
        """The typical distance between members."""
        pairs = pairwise(member.traits for member in self.members)
        return fmean([self._distance(*pair) for pair in pairs] or [0.0])

    def parents(self, random: Random) -> tuple[Solution, Solution]:
        """Two different members at random, unless there is only one."""
        drawn = random.permutation(len(self.members))
        return self.members[drawn[0]].solution, self.members[drawn[-1]].solution
