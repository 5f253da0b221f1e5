"""Problems that ask for the largest size at which another problem has a solution of cost 0."""

from __future__ import annotations

from abc import abstractmethod
from typing import TYPE_CHECKING

from noisebench.problems.instance import Instance, Solution

if TYPE_CHECKING:
    from noisebench.kernels.random import Random


class SizeSearch(Instance):
    """A method never searches it, only its rungs. A rung's solution of cost 0 is one of its own."""

    @abstractmethod
    def foot(self, random: Random) -> Solution:
        """A solution of the least size."""

    @abstractmethod
    def rung(self, reached: Solution, random: Random) -> tuple[Instance, Solution] | None:
        """The instance of the next size and a start for it; None if there can be no larger."""
