"""Instances of the symmetric travelling salesman problem."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from noisebench.errors import InputError
from noisebench.kernels.clock import Clock
from noisebench.kernels.neighbourhood import Neighbourhood
from noisebench.kernels.random import Random
from noisebench.kernels.tsp.kdtree import KdTree
from noisebench.kernels.tsp.metric import Distances
from noisebench.kernels.tsp.neighbour_table import NeighbourTable
from noisebench.kernels.tsp.swaps import names_for
from noisebench.kernels.tsp.two_opt.quantised_distances import QuantisedDistances
from noisebench.problems.compatibility import ReleasedMembers
from noisebench.problems.crossovers import cross_tours
from noisebench.problems.instance import Instance
from noisebench.problems.noised_data import NoisedDescent, NoiseKind
from noisebench.problems.penalties import sampled_rows
from noisebench.problems.protocols.formulation import Formulation
from noisebench.problems.routes.instance import RouteInstance
from noisebench.problems.solutions import Solution, Value
from noisebench.problems.ties import scrambled
from noisebench.problems.tsp.christofides import MOST_CITIES, ChristofidesTour, christofides
from noisebench.problems.tsp.geometry import Geometry, Metric, Rounding
from noisebench.problems.tsp.iterated_search import TspIteratedSearchOps
from noisebench.problems.tsp.neighbour_lists import NeighbourLists
from noisebench.problems.tsp.neighbourhoods import NEIGHBOURHOODS
from noisebench.problems.tsp.regions import Regions
from noisebench.problems.weights import Weights, WeightScale, narrowed, scale_of

# Above this many points, kernels compute distances as they need them and memory stays O(n).
MATRIX_LIMIT = 3000
# Above this many, a matrix outgrows the cache, and a square root is cheaper than a stray read.
CACHED_LIMIT = 400
# Above this many cities, the methods that tune themselves restrict their neighbourhood.
RESTRICT_ABOVE = 1000
NEAREST = 10  # cities in a list of the neighbourhoods `nearest` and `or-opt`


class Tsp(RouteInstance, ReleasedMembers):
    """An instance of the symmetric travelling salesman problem (TSP).

    The aim is the shortest closed tour through all cities. A solution lists the cities 0 to n - 1
    in the order of the visit. For cities with coordinates, use `from_points`. For a path or fixed
    edges, use `with_route`.

    Args:
        matrix: The distances, square and symmetric. The diagonal is ignored. Infinity, NaN,
            None or a masked entry is a missing road, which no solution may use.
        name: What reports call the instance.
        names: A name for each city.
        best_known: The value from which gaps are measured.

    >>> Tsp.from_points([(0, 0), (3, 0), (3, 4)]).value([0, 1, 2])
    12.0
    """

    problem = "tsp"
    sense = "min"
    symmetric = True

    geometry: Geometry | None = None
    # Where to draw the cities of an instance that is given as a matrix.
    display: NDArray[np.float64] | None = None

    def _longest_sum(self) -> int:
        return max(4, self.n)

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
        """An instance of cities that are given by their coordinates.

        Args:
            points: A row of two or three numbers for each city. On the globe they are latitude and
                longitude: in TSPLIB's degrees.minutes for "geo", and otherwise in degrees.
            metric: "euclidean", "manhattan", "maximum", "att", "geo", "geom" or "great-circle".
            rounding: How distances become whole numbers: "nearest", "ceil", or "none" for reals.
            name: What reports call the instance.
            names: A name for each city.
            best_known: The value from which gaps are measured.
        """
        tsp = cls.__new__(cls)
        tsp.geometry = Geometry.of(points, metric, rounding)
        n = len(tsp.geometry.points)
        Instance.__init__(tsp, n, name=name, names=names, best_known=best_known)
        return tsp

    @cached_property
    def matrix(self) -> Weights:  # type: ignore[override]
        """All distances. For points it is built on first use and takes 8n² bytes."""
        cities = np.arange(self.n)
        blocks = np.array_split(cities, 1 + self.n * self.n // 2**17)
        matrix = np.concatenate([self.distances(rows[:, None], cities) for rows in blocks])
        matrix.setflags(write=False)
        return matrix

    @cached_property
    def has_missing_roads(self) -> bool:
        """Whether any distance is infinite, which none between points is."""
        return self.geometry is None and bool(np.isinf(self.matrix.max()))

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
        """The distances in one byte each, by which the 2-opt scan is pruned."""
        return QuantisedDistances(self.compact)

    @cached_property
    def kernel_distances(self) -> Distances:
        """The distances for kernels that read them one at a time, from a matrix or from points."""
        if self.geometry is None or self.n <= (
            MATRIX_LIMIT if self.geometry.on_globe else CACHED_LIMIT
        ):
            return Distances(self.compact)
        return self.geometry.kernel_distances()

    def kdtree(self, clock: Clock | None = None, *, ties_by_number: bool = False) -> KdTree:
        """A new index for nearest-neighbour queries. The arguments are those of `KdTree`."""
        distances = self.geometry.kernel_distances() if self.geometry else self.kernel_distances
        return KdTree(distances, clock, ties_by_number)

    def nearest_lists(self, k: int) -> NDArray[np.int32]:
        """The nearest cities of each city, as a row with the nearest first.

        Args:
            k: How many. If there are fewer other cities, a row has them all.
        """
        return self.kdtree().nearest_lists(k)

    @property
    def planar(self) -> bool:
        """Whether the cities are points in the plane."""
        geometry = self.geometry
        return geometry is not None and not geometry.on_globe and geometry.points.shape[1] == 2

    @cached_property
    def regions(self) -> Regions:
        """The division of a planar instance into squares. Raises InputError for any other."""
        if self.geometry is None or not self.planar:
            raise InputError(f"{self.name} has no regions: its cities are not points in the plane")
        return Regions(self.geometry.points)

    @cached_property
    def region_lists(self) -> NeighbourLists:
        """The neighbour lists that pair two cities if their squares touch."""
        return self.regions.neighbour_lists

    @cached_property
    def nearest(self) -> NeighbourLists:
        """The neighbour lists that pair two cities if either is among the other's nearest."""
        kdtree = self.kdtree()
        return NeighbourLists.of_lists(kdtree.nearest_lists(NEAREST), kdtree.order())

    @cached_property
    def region_table(self) -> NeighbourTable:
        """The `region_lists` with their distances."""
        return NeighbourTable(self.kernel_distances, self.region_lists)

    @cached_property
    def nearest_table(self) -> NeighbourTable:
        """The lists `nearest` with their distances."""
        return NeighbourTable(self.kernel_distances, self.nearest)

    @cached_property
    def scrambled_distances(self) -> tuple[Distances, NDArray[np.int32]]:
        """For points, their kernel distances in a scrambled order, and that order."""
        assert self.geometry is not None
        order = scrambled(self.n)
        return replace(self.geometry, points=self.geometry.points[order]).kernel_distances(), order

    def distances(self, a: ArrayLike, b: ArrayLike) -> NDArray[Any]:
        """The distances between cities, in the shape to which the arguments broadcast.

        Args:
            a: The number of a city, or an array of them.
            b: Likewise.
        """
        if self.geometry is None or "matrix" in vars(self):  # a matrix that is built is quicker
            return np.asarray(self.matrix[np.asarray(a), np.asarray(b)])
        return self.geometry.distances(a, b)

    def _distance_content(self) -> Iterable[str | NDArray[Any]]:
        if self.geometry is None:
            return super()._distance_content()
        return self.geometry.metric, self.geometry.rounding, self.geometry.points

    def prepare(self) -> None:
        if self.tabulated:
            _ = self.compact, self.quantised_distances
        _ = self.kernel_distances
        if not self.tabulated:
            _ = self.scrambled_distances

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
        """The full 2-opt up to 1,000 cities. Above, `regions` for even points, else `nearest`."""
        if self.n <= RESTRICT_ABOVE:
            return "2-opt"
        # Clustered points crowd a few squares, and leave empty ones that no move can bridge.
        even = self.planar and self.regions.neighbour_lists.size <= 36 * self.n
        return "regions" if even else "nearest"

    def neighbourhood(self, name: str, clock: Clock, random: Random) -> Neighbourhood:
        return NEIGHBOURHOODS[name].search(self, clock, random)

    def neighbourhood_size(self, name: str) -> int:
        return NEIGHBOURHOODS[name].size(self)

    def noise_kinds(self, neighbourhood: str) -> tuple[NoiseKind, ...]:
        return NEIGHBOURHOODS[neighbourhood].noise_kinds(self)

    def noised_descent(
        self, kind: NoiseKind, neighbourhood: str, search: Neighbourhood
    ) -> NoisedDescent:
        return NEIGHBOURHOODS[neighbourhood].noised(self, kind, search)

    def iterated_search_ops(self, clock: Clock, random: Random) -> TspIteratedSearchOps | None:
        """Chained Lin-Kernighan and EAX, unless the distances are integers too large for them."""
        if not self.kernel_distances.doubles_suffice:
            return None
        has_points = self.geometry is not None
        return TspIteratedSearchOps(self.kernel_distances, self.kdtree, has_points, clock, random)

    def strategy(self) -> str:
        return "kicks" if self.kernel_distances.doubles_suffice else "general"

    def starts(self) -> tuple[str, ...]:
        return ("nearest", *(("regions",) if self.planar else ()), "christofides")

    def start(self, name: str, random: Random) -> Solution:
        if name == "nearest":
            # Published lengths of this tour go by the lowest number among equally near cities.
            return self.kdtree(ties_by_number=True).nearest_tour()
        if name == "regions":
            return self.regions.tour(random)
        if name == "christofides":
            return self._christofides.tour
        return super().start(name, random)

    def recombine(self, first: Solution, second: Solution, random: Random) -> Solution:
        return cross_tours(first, second, random)

    @cached_property
    def _christofides(self) -> ChristofidesTour:
        if self.n > MOST_CITIES:
            raise InputError(
                f"{self.name} has {self.n:,} cities, and start: christofides takes at most "
                f"{MOST_CITIES:,}, since its matching needs cubic time; use start: nearest"
            )
        return self._build_christofides()

    def _build_christofides(self) -> ChristofidesTour:
        return christofides(self.n, self.distances)

    def prepare_start(self, name: str) -> float:
        return self._christofides.seconds if name == "christofides" else 0.0

    def formulation(self) -> Formulation:
        from noisebench.problems.tsp.formulation import TspFormulation

        return TspFormulation(self.n, self.distances)

    def _weight_sample(self) -> Weights:
        columns = np.linspace(0, self.n - 1, min(self.n, 1000)).astype(np.intp)
        return self.distances(sampled_rows(self.n)[:, None], columns)

    def weight_scale(self, kind: WeightScale) -> float:
        if self.tabulated:
            return super().weight_scale(kind)
        # Too many pairs to visit: evenly spaced cities stand for all.
        sample = np.linspace(0, self.n - 1, 500).astype(np.intp)
        return scale_of(self.distances(sample[:, None], sample), kind)
