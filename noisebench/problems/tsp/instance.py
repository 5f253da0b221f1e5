"""The symmetric travelling salesman problem."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from noisebench.errors import InputError
from noisebench.kernels.tsp.kdtree import KdTree
from noisebench.kernels.tsp.metric import Distances
from noisebench.kernels.tsp.or_opt import MOVES_A_PAIR, OrOpt
from noisebench.kernels.tsp.swaps import SWAPS, Swaps, count_moves, names_for
from noisebench.kernels.tsp.two_opt.quantised_distances import QuantisedDistances
from noisebench.problems.crossovers import cross_tours
from noisebench.problems.instance import Instance, Solution, Value
from noisebench.problems.noised_data import NOISE_KINDS, NoisedDescent, NoiseKind
from noisebench.problems.solutions import permutation
from noisebench.problems.tsp.christofides import Built, christofides
from noisebench.problems.tsp.geometry import Geometry, Metric, Rounding
from noisebench.problems.tsp.iterated_search import TspIteratedSearchOps
from noisebench.problems.tsp.neighbour_lists import NeighbourLists
from noisebench.problems.tsp.regions import Regions
from noisebench.problems.weights import Weights, narrowed, require_room, scale_of, square_weights

if TYPE_CHECKING:
    from noisebench.kernels.clock import Clock
    from noisebench.kernels.neighbourhood import Neighbourhood
    from noisebench.kernels.random import Random
    from noisebench.problems.protocols.formulation import Formulation

# Above this many points, kernels compute distances as they need them and memory stays O(n).
MATRIX_LIMIT = 3000
# Above this many, a matrix outgrows the cache, and a square root is cheaper than a stray read.
CACHED_LIMIT = 400
# Above this many cities, the methods that tune themselves restrict their neighbourhood.
RESTRICT_ABOVE = 1000
NEAREST = 10


class Tsp(Instance):
    """Find the shortest closed tour through all cities.

    >>> Tsp.from_points([(0, 0), (3, 0), (3, 4)]).value([0, 1, 2])
    12.0
    """

    problem = "tsp"
    sense = "min"

    geometry: Geometry | None = None
    # Edges that a TSPLIB file requires of every tour, 0-based.
    fixed_edges: tuple[tuple[int, int], ...] = ()
    # Where to draw the cities of an instance that is given as a matrix.
    display: NDArray[np.float64] | None = None

    def __init__(
        self,
        matrix: ArrayLike,
        *,
        name: str | None = None,
        names: Sequence[str] | None = None,
        best_known: Value | None = None,
    ) -> None:
        self.matrix = square_weights(matrix, symmetric=True)
        require_room(self.matrix, max(4, len(self.matrix)))
        super().__init__(len(self.matrix), name=name, names=names, best_known=best_known)

    @classmethod
    def from_points(
        cls,
        points: ArrayLike,
        *,
        metric: Metric = "euclidean",
        rounding: Rounding = "none",
        name: str | None = None,
        names: Sequence[str] | None = None,
        best_known: Value | None = None,
    ) -> Tsp:
        """Cities given by their coordinates, one row each."""
        tsp = cls.__new__(cls)
        tsp.geometry = Geometry.of(points, metric, rounding)
        n = len(tsp.geometry.points)
        Instance.__init__(tsp, n, name=name, names=names, best_known=best_known)
        return tsp

    @cached_property
    def matrix(self) -> Weights:
        """All distances. For points it is built on first use and takes 8n² bytes."""
        cities = np.arange(self.n)
        blocks = np.array_split(cities, 1 + self.n * self.n // 2**17)
        matrix = np.concatenate([self.distances(rows[:, None], cities) for rows in blocks])
        matrix.setflags(write=False)
        return matrix

    @property
    def tabulated(self) -> bool:
        """Whether kernels read distances from a matrix rather than compute them."""
        return self.geometry is None or self.n <= MATRIX_LIMIT

    @cached_property
    def compact(self) -> Weights:
        """The matrix in the narrowest type that holds a 2-opt delta."""
        return narrowed(self.matrix, 4)

    @cached_property
    def quantised_distances(self) -> QuantisedDistances:
        """The matrix laid out for pruning."""
        return QuantisedDistances(self.compact)

    @cached_property
    def kernel_distances(self) -> Distances:
        """The distances for kernels that read them one at a time (see kernels/metric.pxd)."""
        if self.geometry is None or self.n <= (
            MATRIX_LIMIT if self.geometry.on_globe else CACHED_LIMIT
        ):
            return Distances(self.compact)
        return self.geometry.kernel_distances()

    def kdtree(self, clock: Clock | None = None) -> KdTree:
        """A new index of the cities by nearness."""
        return KdTree(
            self.kernel_distances if self.geometry is None else self.geometry.kernel_distances(),
            clock,
        )

    def nearest_lists(self, k: int) -> NDArray[np.int32]:
        """Each city's k nearest, or all others if fewer: a row a city, nearest first."""
        return self.kdtree().nearest_lists(k)

    @property
    def planar(self) -> bool:
        """Whether the cities are points in the plane."""
        geometry = self.geometry
        return geometry is not None and not geometry.on_globe and geometry.points.shape[1] == 2

    @cached_property
    def regions(self) -> Regions:
        """The squares of a planar instance."""
        if self.geometry is None or not self.planar:
            raise InputError(f"{self.name} has no regions: its cities are not points in the plane")
        return Regions(self.geometry.points)

    @cached_property
    def nearest(self) -> NeighbourLists:
        """The pairs of cities of which one is among the other's nearest."""
        return NeighbourLists.of_lists(self.nearest_lists(NEAREST))

    def distances(self, a: ArrayLike, b: ArrayLike) -> NDArray[Any]:
        """The distances from cities `a` to cities `b`, two index arrays that broadcast."""
        if self.geometry is None:
            return np.asarray(self.matrix[np.asarray(a), np.asarray(b)])
        return self.geometry.distances(a, b)

    def content(self) -> Iterable[str | NDArray[Any]]:
        if self.geometry is None:
            yield from (self.matrix.dtype.kind, self.matrix)
        else:
            yield from (self.geometry.metric, self.geometry.rounding, self.geometry.points)
        if self.fixed_edges:
            yield from ("fixed", np.array(sorted(sorted(edge) for edge in self.fixed_edges)))

    def check(self, solution: ArrayLike) -> Solution:
        tour = permutation(solution, self.n, "city")
        for a, b in self.fixed_edges:
            apart = abs(int((tour == a).argmax()) - int((tour == b).argmax()))
            if apart not in (1, self.n - 1):
                raise InputError(f"the tour lacks the fixed edge {a + 1}-{b + 1}")
        return tour

    def value(self, solution: ArrayLike) -> Value:
        tour = self.check(solution)
        length: Value = self.distances(tour, np.concatenate((tour[1:], tour[:1]))).sum().item()
        return length

    def obstacle(self) -> str | None:
        if not self.fixed_edges:
            return None
        edges = ", ".join(f"{a + 1}-{b + 1}" for a, b in self.fixed_edges[:5])
        return f"{self.name} has a FIXED_EDGES_SECTION ({edges}), and no method keeps edges fixed"

    def prepare(self) -> None:
        if self.tabulated:
            _ = self.compact, self.quantised_distances
        _ = self.kernel_distances

    def memory(self) -> int:
        return super().memory() if self.tabulated else 4000 * self.n

    def neighbourhoods(self) -> tuple[str, ...]:
        return (
            "2-opt",
            "nearest",
            "or-opt",
            *(("regions",) if self.planar else ()),
            *names_for(self.n),
        )

    def restricted_neighbourhood(self) -> str:
        if self.n <= RESTRICT_ABOVE:
            return "2-opt"
        # Clustered points crowd a few squares, and leave empty ones that no move can bridge.
        even = self.planar and self.regions.partners.size <= 36 * self.n
        return "regions" if even else "nearest"

    def _partners(self, name: str) -> NeighbourLists:
        return self.regions.partners if name == "regions" else self.nearest

    def neighbourhood(self, name: str, clock: Clock, random: Random) -> Neighbourhood:
        from noisebench.kernels.tsp.two_opt.matrix import TwoOpt
        from noisebench.kernels.tsp.two_opt.neighbour_list import (
            MatrixFreeTwoOpt,
            NeighbourListTwoOpt,
        )

        if name in SWAPS:
            return Swaps(self.kernel_distances, name, clock, random)
        if name == "or-opt":
            return OrOpt(self.kernel_distances, self.nearest, clock, random)
        if name in ("nearest", "regions"):
            return NeighbourListTwoOpt(self.kernel_distances, self._partners(name), clock, random)
        if not self.tabulated:
            return MatrixFreeTwoOpt(self.kernel_distances, clock, random)
        return TwoOpt(self.compact, self.quantised_distances, clock, random)

    def neighbourhood_size(self, name: str) -> int:
        if name in SWAPS:
            return count_moves(name, self.n)
        if name in ("nearest", "regions", "or-opt") and self.n > 3:
            return self._partners(name).size * (MOVES_A_PAIR if name == "or-opt" else 1)
        return max(0, self.n * (self.n - 3) // 2)

    def strategy(self) -> str:
        # Chains add doubles, and would miss small gains between integers this large.
        exact = self.kernel_distances.largest <= 2**50 or isinstance(
            self.kernel_distances.between(0, 0), float
        )
        return "kicks" if exact else "general"

    def kit(self, clock: Clock, random: Random) -> TspIteratedSearchOps:
        return TspIteratedSearchOps(self, clock, random)

    def starts(self) -> tuple[str, ...]:
        return ("nearest", *(("regions",) if self.planar else ()), "christofides")

    def start(self, name: str, random: Random) -> Solution:
        if name == "nearest":
            return self.kdtree().nearest_tour()
        if name == "regions":
            return self.regions.tour(random)
        if name == "christofides":
            return self._christofides.tour
        return super().start(name, random)

    def perturbations(self) -> tuple[NoiseKind, ...]:
        return NOISE_KINDS

    def perturbation(self, kind: NoiseKind, name: str, search: Neighbourhood) -> NoisedDescent:
        from noisebench.kernels.tsp.two_level_tour import TourNeighbourhood
        from noisebench.problems.tsp.noised_data import OnRing, on_table

        if isinstance(search, TourNeighbourhood):
            return OnRing(search, kind, None if name == "2-opt" else self._partners(name))
        return on_table(search, kind, self.compact)

    def recombine(self, first: Solution, second: Solution, random: Random) -> Solution:
        return cross_tours(first, second, random)

    @cached_property
    def _christofides(self) -> Built:
        return christofides(self)

    def prepare_start(self, name: str) -> float:
        return self._christofides.seconds if name == "christofides" else 0.0

    def formulation(self) -> Formulation:
        from noisebench.problems.tsp.formulation import Tours

        return Tours(self)

    def weight_scale(self, kind: Literal["max-weight", "mean-weight"]) -> float:
        if self.tabulated:
            return scale_of(self.matrix, kind)
        # Too many pairs to visit: evenly spaced cities stand for all.
        sample = np.linspace(0, self.n - 1, 500).astype(np.intp)
        return scale_of(self.distances(sample[:, None], sample), kind)
