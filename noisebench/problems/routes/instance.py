"""The base class of the problems whose solution is a route through all cities."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from noisebench.errors import InputError
from noisebench.problems.instance import Instance
from noisebench.problems.matrix_instance import MatrixInstance
from noisebench.problems.penalties import sampled_rows, without_penalties
from noisebench.problems.routes.cities import City, find_city
from noisebench.problems.routes.obstacles import obstacle
from noisebench.problems.routes.route import Edge, Route
from noisebench.problems.solutions import Solution, Value, permutation
from noisebench.problems.weights import WeightScale, without_gaps


class RouteInstance(MatrixInstance):
    """An instance whose solution lists the cities in the order of the visit.

    An infinite distance stands for a missing road, which no solution may use. `with_route` sets the
    attributes, in which cities are counted from 0.

    Attributes:
        open: Whether a solution is a path, which does not return to its first city.
        first: The city at which a path must begin, or from which a closed tour is listed.
        last: The city at which a path must end.
        fixed_edges: Pairs of cities that every solution must join. In an ATSP they are arcs.
    """

    allows_gaps = True

    open = False
    first: int | None = None
    last: int | None = None
    fixed_edges: tuple[Edge, ...] = ()

    def with_route(
        self,
        *,
        open: bool = False,
        first: City | None = None,
        last: City | None = None,
        fixed_edges: Iterable[tuple[City, City]] = (),
    ) -> Self:
        """A copy that shares the distances, and asks for a path, for its ends or for some edges.

        A city is given by its name. Without names it is given by its id, which counts from 0, or as
        the instance's file does. The copy has no best-known value if it is another problem.

        Args:
            open: Whether to find a path in place of a closed tour.
            first: The city at which the path or the tour begins.
            last: The city at which it ends. Unless that is `first`, it implies `open`.
            fixed_edges: Pairs of cities that must follow each other, besides any that already must.

        Raises:
            InputError: If a city is unknown or ambiguous, or the arguments contradict each other.

        >>> from noisebench import Tsp
        >>> line = Tsp.from_points([(0, 0), (3, 0), (7, 0)], names="ABC")
        >>> line.value([1, 0, 2]), line.with_route(first="B", last="C").value([1, 0, 2])
        (14.0, 10.0)
        """
        if open not in (True, False):
            raise InputError(f"open must be true or false, not {open!r}")
        start, end = (None if city is None else find_city(self, city) for city in (first, last))
        if start is not None and start == end:
            if open and self.n > 1:
                cause = f"an open path cannot both begin and end at {self.label(start)}"
                raise InputError(f"{cause}; for a round trip, leave out `open`")
            end = None
        other = self.with_metadata(open=bool(open) or end is not None, first=start, last=end)
        if added := tuple(map(self._edge, fixed_edges)):
            other.fixed_edges = self._distinct(self.fixed_edges + added)
        if other.route != self.route:
            other.best_known, other.proved = None, False
            for cached in ("fingerprint", "_obstacle"):
                vars(other).pop(cached, None)
        return other

    def _edge(self, pair: tuple[City, City]) -> Edge:
        if isinstance(pair, str) or not isinstance(pair, Iterable) or len(ends := [*pair]) != 2:
            raise InputError(f"a fixed edge is a pair of cities, not {pair!r}")
        a, b = (find_city(self, city) for city in ends)
        if a == b:
            raise InputError(f"a fixed edge cannot join {self.label(a)} to itself")
        return a, b

    def _distinct(self, edges: Iterable[Edge]) -> tuple[Edge, ...]:
        return tuple(sorted({(min(e), max(e)) if self.symmetric else (e[0], e[1]) for e in edges}))

    @property
    def route(self) -> Route:
        """The conditions on a solution. Where a closed tour is listed from is none of them."""
        first, edges = self.first if self.open else None, self._distinct(self.fixed_edges)
        return Route(self.n, not self.symmetric, self.open, first, self.last, edges)

    @cached_property
    def has_missing_roads(self) -> bool:
        """Whether any distance is infinite."""
        return bool(np.isinf(self.matrix.max()))

    @property
    def plain(self) -> bool:
        """Whether every order of the cities is a solution, and stands for a closed tour."""
        return not (self.open or self.fixed_edges or self.has_missing_roads)

    def distances(self, a: ArrayLike, b: ArrayLike) -> NDArray[Any]:
        """The distances between cities, in the shape to which the arguments broadcast.

        Args:
            a: The number of a city, or an array of them.
            b: Likewise.
        """
        return np.asarray(self.matrix[np.asarray(a), np.asarray(b)])

    def content(self) -> Iterable[str | NDArray[Any]]:
        yield from self._distance_content()
        if self.fixed_edges:
            edges = [sorted(edge) if self.symmetric else list(edge) for edge in self.fixed_edges]
            yield from ("fixed", np.array(sorted(edges)))
        if self.open:
            yield f"path from {self.first} to {self.last}"

    def _distance_content(self) -> Iterable[str | NDArray[Any]]:
        return super().content()

    def check(self, solution: ArrayLike) -> Solution:
        order = permutation(solution, self.n, "city")
        if not self.plain:
            for fault in self._faults(order):
                raise InputError(fault)
        return order

    def _faults(self, order: Solution) -> Iterator[str]:
        """The conditions that an order of all cities breaks."""
        if self.open and not self._has_ends(order) and not self._has_ends_backwards(order):
            ends = (("begin at", self.first), ("end at", self.last))
            must = " and ".join(f"{verb} {self.label(at)}" for verb, at in ends if at is not None)
            begins, stops = self.label(order[0]), self.label(order[-1])
            yield f"the path must {must}, but it leads from {begins} to {stops}"
        origins, targets = self._legs(order)
        if self.has_missing_roads:
            for leg in np.flatnonzero(np.isinf(self.distances(origins, targets))):
                here, there = self.label(origins[leg]), self.label(targets[leg])
                yield f"there is no road from {here} to {there}"
        following = np.full(self.n, -1)
        following[origins] = targets
        for a, b in self.fixed_edges:
            if following[a] != b and not (self.symmetric and following[b] == a):
                kind = "path" if self.open else "tour"
                yield f"the {kind} lacks the fixed edge {self.label(a)}-{self.label(b)}"

    def _has_ends(self, path: Solution) -> bool:
        return self.first in (None, path[0]) and self.last in (None, path[-1])

    def _has_ends_backwards(self, path: Solution) -> bool:
        return self.symmetric and self._has_ends(path[::-1])

    def _legs(self, order: Solution) -> tuple[Solution, Solution]:
        """The city at which each leg of a route begins, and the one at which it ends."""
        if self.open:
            return order[:-1], order[1:]
        return order, np.concatenate((order[1:], order[:1]))

    def value(self, solution: ArrayLike) -> Value:
        order = self.check(solution)
        # Sums of reals depend on their order. A closed tour is summed as it is listed, since stored
        # tours may begin at any city, and must keep their values to the last bit.
        if self.open:
            order = self.canonical(order)
        legs = self.distances(*self._legs(order))
        if self.has_missing_roads:
            legs = legs.astype(self.length_type)
        length: Value = legs.sum().item()
        return length

    @cached_property
    def length_type(self) -> np.dtype[Any]:
        """The type of a route's length: an integer if the distances of all roads are whole."""
        return (without_gaps(self.matrix) if self.has_missing_roads else self.distances(0, 0)).dtype

    def weight_scale(self, kind: WeightScale) -> float:
        if not self.has_missing_roads:
            return super().weight_scale(kind)
        sizes = np.abs(self.matrix[np.isfinite(self.matrix)])
        return float(
            sizes.max() if kind == "max-weight" else sizes.sum() / max(1, sizes.size - self.n)
        )

    def ordinary_weight(self) -> float:
        if not self.has_missing_roads:
            return super().ordinary_weight()
        rows = np.abs(self.matrix[sampled_rows(self.n)])
        sizes = without_penalties(rows[np.isfinite(rows) & (rows > 0)])
        return float(sizes.mean()) if sizes.size else 1.0

    def canonical(self, solution: Solution) -> Solution:
        if not self.open:
            return _rotated(solution, self.first or 0)
        free = self.first is None and self.last is None
        backwards = solution[0] > solution[-1] if free else not self._has_ends(solution)
        return solution[::-1].copy() if self.symmetric and backwards else solution

    def unsupported_reason(self) -> str | None:
        if self.plain or self._obstacle is None:
            return None
        return f"{self.name} has no {'such path' if self.open else 'closed tour'}: {self._obstacle}"

    @cached_property
    def _obstacle(self) -> str | None:
        roads = None
        if self.has_missing_roads:
            roads = np.isfinite(self.matrix)
            np.fill_diagonal(roads, False)
        return obstacle(self, self.route, roads)


def _rotated(tour: Solution, first: int) -> Solution:
    if tour[0] == first:
        return tour
    at = int((tour == first).argmax())
    return np.concatenate((tour[at:], tour[:at]))


def routed(
    instance: Instance, *, open: bool = False, first: City | None = None, last: City | None = None
) -> Instance:
    """An instance of any problem under these options of `with_route`, if any is set.

    Raises:
        InputError: If one is set, but the problem is no tour, or `with_route` refuses it.
    """
    options = {"open": open or None, "first": first, "last": last}
    if not (given := [key for key, value in options.items() if value is not None]):
        return instance
    if not isinstance(instance, RouteInstance):
        cause = f"`{given[0]}` is for tsp and atsp instances"
        raise InputError(f"{cause}, but {instance.name} is {instance.problem}")
    return instance.with_route(open=open, first=first, last=last)
