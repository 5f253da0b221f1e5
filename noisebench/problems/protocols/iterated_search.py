"""The ability to run an iterated local search, which `auto` reports as the strategy "kicks"."""

from typing import Protocol, runtime_checkable

from noisebench.kernels.clock import Clock
from noisebench.kernels.neighbourhood import Neighbourhood
from noisebench.kernels.random import Random
from noisebench.problems.solutions import Solution


class GeneticAlgorithm(Protocol):
    """A population of solutions with its own crossover and selection."""

    def __len__(self) -> int:
        """The number of members."""

    def add(self, solution: Solution, /) -> None:
        """Adds a member."""

    def breed(self, fittest: int, /) -> int:
        """Runs one generation, in which so many of the best members may be replaced.

        It costs at least a trial, and returns how many members improved.
        """

    def best_cost(self) -> float:
        """The cost of the best member."""

    def best_solution(self) -> Solution:
        """A copy of the best member."""


class IteratedSearchOps(Protocol):
    """The operators of one run of an iterated local search, and of the genetic algorithm before it.

    Each spends the run's budget, and returns in time when that ends.
    """

    def construct(self) -> Solution:
        """Builds a first solution, as good as there is time for. It is called before all else."""

    def search(self) -> Neighbourhood | None:
        """Sets up the search that `local_search` and `kick` move. None if it would not pay."""

    def local_search(self) -> None:
        """Takes the search to a local optimum of the strongest moves."""

    def kick(self, rate: float) -> None:
        """Spends the budget on kicks: small random changes, each followed by a local search.

        The outcome of each is accepted or undone under logarithmic noise, whose rate is relative
        to a typical weight in a good solution.
        """

    def construct_randomised(self) -> Solution:
        """Builds another solution, on noised data."""

    def breeding_cost(self) -> float:
        """About what it costs to breed a population to the end, relative to making its members."""

    def largest_population(self) -> int:
        """How many members a population can have. 0 if solutions cannot be recombined."""

    def population(self, capacity: int) -> GeneticAlgorithm:
        """An empty population with room for so many members."""


@runtime_checkable
class HasIteratedSearchOps(Protocol):
    """An instance of a problem with a strong local search."""

    def iterated_search_ops(self, clock: Clock, random: Random) -> IteratedSearchOps | None:
        """The operators for one run, or None if they cannot work on this instance's data."""
