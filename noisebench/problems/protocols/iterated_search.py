"""What an instance hands to `auto` when its strategy is "kicks"."""

from __future__ import annotations

from typing import TYPE_CHECKING, Protocol

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from noisebench.kernels.neighbourhood import Neighbourhood


class Pool(Protocol):
    """Solutions that improve each other."""

    def add(self, solution: NDArray[np.int32], /) -> None: ...

    def breed(self) -> int:
        """One generation, which costs at least a trial. Returns how many members improved."""

    def best_cost(self) -> float: ...

    def best_solution(self) -> NDArray[np.int32]: ...


class IteratedSearchOps(Protocol):
    """The tools of one run. Each spends the run's budget, and returns in time when that ends."""

    def construct(self) -> NDArray[np.int32]:
        """A first solution, as good as there is time for. It is called before all else."""

    def search(self) -> Neighbourhood | None:
        """The search that `local_search` and `kick` work on; None if there is nothing to gain."""

    def local_search(self) -> None:
        """Takes the search to a deep local optimum."""

    def kick(self, rate: float) -> None:
        """Spends the budget on small upsets, each repaired and then judged under logarithmic noise.

        The rate is relative to a typical weight in a good solution.
        """

    def vary(self) -> NDArray[np.int32]:
        """Another constructed solution, on noised data."""

    def breeding_cost(self) -> float:
        """About what it costs to breed a pool to the end, relative to making its members."""

    def largest_pool(self) -> int:
        """How many members a pool can have; 0 if solutions cannot be recombined."""

    def pool(self, room: int) -> Pool:
        """An empty pool."""
