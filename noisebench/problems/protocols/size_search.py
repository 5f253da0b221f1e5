"""Problems that ask for the largest size at which another problem has a solution of cost 0."""

from typing import Protocol, runtime_checkable

from noisebench.kernels.random import Random
from noisebench.problems.instance import Instance
from noisebench.problems.solutions import Solution


@runtime_checkable
class SizeSearch(Protocol):
    """An instance that is solved as a series of feasibility problems of growing size.

    A method never searches it directly, only the instances that `next_size` gives. A solution of
    cost 0 to one of those is also a solution of this instance.
    """

    def smallest_solution(self, random: Random) -> Solution:
        """A solution of the least size."""

    def next_size(self, reached: Solution, random: Random) -> tuple[Instance, Solution] | None:
        """The instance of the next size and a start for it, or None if no larger can be solved."""
