"""The neighbourhoods of a tour by name: the kernel, the size and the noised version of each."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

from noisebench.kernels.clock import Clock
from noisebench.kernels.neighbourhood import Neighbourhood
from noisebench.kernels.random import Random
from noisebench.kernels.tsp.metric import Distances
from noisebench.kernels.tsp.neighbour_table import NeighbourTable
from noisebench.kernels.tsp.or_opt import MOVES_A_PAIR, NoisedOrOpt, OrOpt
from noisebench.kernels.tsp.swaps import SWAPS, Swaps, count_moves
from noisebench.kernels.tsp.two_level_tour import TourNeighbourhood
from noisebench.kernels.tsp.two_opt.matrix import TwoOpt
from noisebench.kernels.tsp.two_opt.neighbour_list import MatrixFreeTwoOpt, NeighbourListTwoOpt
from noisebench.kernels.tsp.two_opt.quantised_distances import QuantisedDistances
from noisebench.problems.noised_data import NOISE_KINDS, NoisedDescent, NoisedMatrix, NoiseKind
from noisebench.problems.tsp.neighbour_lists import Indices, NeighbourLists
from noisebench.problems.tsp.noised_data import NoisedOnDemand, on_noised_matrix
from noisebench.problems.weights import Weights


class Tables(Protocol):
    """The members of `Tsp` that neighbourhoods read. It builds each on first use."""

    n: int

    @property
    def tabulated(self) -> bool: ...
    @property
    def compact(self) -> Weights: ...
    @property
    def quantised_distances(self) -> QuantisedDistances: ...
    @property
    def kernel_distances(self) -> Distances: ...
    @property
    def scrambled_distances(self) -> tuple[Distances, Indices]: ...
    @property
    def nearest(self) -> NeighbourLists: ...
    @property
    def region_lists(self) -> NeighbourLists: ...
    @property
    def nearest_table(self) -> NeighbourTable: ...
    @property
    def region_table(self) -> NeighbourTable: ...


class TourMoves(ABC):
    """One kind of move on a tour."""

    @abstractmethod
    def search(self, tsp: Tables, clock: Clock, random: Random) -> Neighbourhood:
        """A new search by these moves."""

    @abstractmethod
    def size(self, tsp: Tables) -> int:
        """The neighbourhood size NS."""

    def noise_kinds(self, tsp: Tables) -> tuple[NoiseKind, ...]:
        """The kinds of noise that `noised` takes. Without any, noising the data is refused."""
        return NOISE_KINDS

    @abstractmethod
    def noised(self, tsp: Tables, kind: NoiseKind, search: Neighbourhood) -> NoisedDescent:
        """Descents by these moves on noised distances."""


class FullTwoOptMoves(TourMoves):
    """2-opt between any two edges."""

    def search(self, tsp: Tables, clock: Clock, random: Random) -> Neighbourhood:
        if tsp.tabulated:
            return TwoOpt(tsp.compact, tsp.quantised_distances, clock, random)
        distances, numbers = tsp.scrambled_distances
        return MatrixFreeTwoOpt(distances, clock, random, numbers=numbers)

    def size(self, tsp: Tables) -> int:
        return max(0, tsp.n * (tsp.n - 3) // 2)

    def noised(self, tsp: Tables, kind: NoiseKind, search: Neighbourhood) -> NoisedDescent:
        if isinstance(search, TourNeighbourhood):
            return NoisedOnDemand(search, kind, None)
        return on_noised_matrix(search, kind, tsp.compact)


@dataclass(frozen=True)
class NeighbourListMoves(TourMoves):
    """2-opt moves that join a city to one in its neighbour list."""

    lists: Callable[[Tables], NeighbourLists]
    table: Callable[[Tables], NeighbourTable]

    def search(self, tsp: Tables, clock: Clock, random: Random) -> Neighbourhood:
        return NeighbourListTwoOpt(self.table(tsp), clock, random)

    def size(self, tsp: Tables) -> int:
        return self.table(tsp).size if tsp.n > 3 else 0

    def noised(self, tsp: Tables, kind: NoiseKind, search: Neighbourhood) -> NoisedDescent:
        return NoisedOnDemand(search, kind, self.lists(tsp))


class OrOptMoves(TourMoves):
    """2-opt and Or-opt moves that join a city to one of its nearest."""

    def search(self, tsp: Tables, clock: Clock, random: Random) -> Neighbourhood:
        return OrOpt(tsp.nearest_table, clock, random)

    def size(self, tsp: Tables) -> int:
        return tsp.nearest_table.size * MOVES_A_PAIR if tsp.n > 3 else 0

    def noised(self, tsp: Tables, kind: NoiseKind, search: Neighbourhood) -> NoisedDescent:
        return NoisedOnDemand(search, kind, tsp.nearest, NoisedOrOpt)


@dataclass(frozen=True)
class SwapMoves(TourMoves):
    """One of the moves of Abodinar (2017, §4.3), which swap cities."""

    name: str

    def search(self, tsp: Tables, clock: Clock, random: Random) -> Neighbourhood:
        return Swaps(tsp.kernel_distances, self.name, clock, random)

    def size(self, tsp: Tables) -> int:
        return count_moves(self.name, tsp.n)

    def noise_kinds(self, tsp: Tables) -> tuple[NoiseKind, ...]:
        """All kinds if there is a matrix to put the noise on, and none otherwise."""
        return NOISE_KINDS if tsp.tabulated else ()

    def noised(self, tsp: Tables, kind: NoiseKind, search: Neighbourhood) -> NoisedDescent:
        def build(matrix: Weights, clock: Clock, random: Random) -> Neighbourhood:
            return Swaps(Distances(matrix), self.name, clock, random)

        return NoisedMatrix(search, kind, tsp.compact, "symmetric", search.most_terms, build)


NEIGHBOURHOODS: dict[str, TourMoves] = {
    "2-opt": FullTwoOptMoves(),
    "nearest": NeighbourListMoves(lambda tsp: tsp.nearest, lambda tsp: tsp.nearest_table),
    "or-opt": OrOptMoves(),
    "regions": NeighbourListMoves(lambda tsp: tsp.region_lists, lambda tsp: tsp.region_table),
    **{name: SwapMoves(name) for name in SWAPS},
}
