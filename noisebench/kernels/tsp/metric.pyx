"""The distances of a travelling salesman instance, for kernels. See metric.pxd."""

import numpy as np

cimport cython
from libc.math cimport INFINITY, acos, asin, cos, fabs, sin, sqrt
from libc.stdint cimport int64_t

from noisebench.kernels.arrays cimport address, matrix_of
from noisebench.kernels.weight cimport INT32, REAL, Matrix

cdef dict _RULES = {
    "euclidean": EUCLIDEAN,
    "manhattan": MANHATTAN,
    "maximum": MAXIMUM,
    "att": ATT,
    "geo": GEO,
    "geom": GEOM,
    "great-circle": GREAT_CIRCLE,
}
cdef dict _ROUNDINGS = {"none": UNROUNDED, "nearest": NEAREST, "ceil": CEILING}


@cython.final
cdef class Distances:
    """The distances between cities: a matrix, or points with a rule.

    Args:
        array: A square matrix of int32, int64 or float64. Or, with `metric`, a row of two or three
            coordinates a city; on the globe, latitude and longitude in radians.
        metric: euclidean, manhattan, maximum, att, geo, geom or great-circle; None for a matrix.
        rounding: For points: none, nearest or ceil.
    """

    def __init__(self, array, str metric=None, str rounding="none"):
        cdef Matrix matrix
        self.metric.penalty = INFINITY
        if metric is None:
            matrix = matrix_of(array)
            self.array = array
            self.metric.n, self.metric.cells = matrix.n, matrix.cells
            self.metric.whole = matrix.kind != REAL
            self.metric.rule = (
                TABLE32 if matrix.kind == INT32 else TABLE64 if self.metric.whole else TABLE_REAL
            )
            least = float(array.min())
            self.largest, self.negative = max(float(array.max()), -least), least < 0
            return
        self.array = np.ascontiguousarray(array, np.float64)
        self.metric.n, self.metric.width = self.array.shape
        if self.metric.width not in (2, 3):
            raise ValueError("a kernel needs points of two or three coordinates")
        self.metric.points = <const double*>address(self.array)
        self.metric.rule, self.metric.rounding = _RULES[metric], _ROUNDINGS[rounding]
        self.metric.whole = self.metric.rounding != UNROUNDED
        if self.metric.rule == EUCLIDEAN and self.metric.width == 2:
            self.metric.rule = PLANE
        self.metric.point_rule = self.metric.rule
        if self.metric.rule in (GEO, GEOM) and self.metric.whole:
            self.metric.rounding = NEXT_WHOLE
        if self.metric.rule >= GEO:
            self.largest = 4 * globe_radius(self.metric.rule)
        else:
            self.largest = sum([np.ptp(axis) for axis in self.array.T]) + self.metric.whole

    def __len__(self):
        return self.metric.n

    def with_dummies(self, links, bint depot, double penalty):
        """A copy in which the first cities are the dummies of a route.

        A matrix must hold their distances already. For points, the distances follow from the
        arguments, and a dummy's coordinates only place it in a k-d tree.

        Args:
            links: A row for each dummy: a city at distance 0, another city, and its distance.
            depot: Whether the first dummy is instead at distance 0 from all that are no dummies.
            penalty: The distance from a dummy to any other city.
        """
        cdef Distances other = Distances.__new__(Distances)
        other.metric, other.array, other.negative = self.metric, self.array, self.negative
        other.links = np.ascontiguousarray(links, np.float64).reshape(-1, 3)
        if not depot <= len(other.links) <= self.metric.n:
            raise ValueError("the dummies belong to another instance")
        other.metric.dummies, other.metric.links = len(other.links), <double*>address(other.links)
        other.metric.depot, other.metric.penalty = depot, penalty
        other.largest = self.largest
        if self.metric.width:
            other.metric.rule = EXTENDED
            if other.metric.dummies > depot:
                other.largest = max(self.largest, penalty)
        return other

    @property
    def doubles_suffice(self):
        """Whether a sum of a few distances, kept as a double, would notice a gain of 1."""
        return self.largest <= 2.0**50 or not self.metric.whole

    def between(self, int a, int b):
        """The distance between two cities.

        Args:
            a: One city, counted from 0.
            b: The other.
        """
        if not (0 <= a < self.metric.n and 0 <= b < self.metric.n):
            raise IndexError(f"there are only {self.metric.n} cities")
        if self.metric.whole:
            return whole_distance(&self.metric, a, b)
        return distance(&self.metric, a, b)


cdef double unusual_distance(const Metric* metric, int a, int b) noexcept nogil:
    if metric.rule == TABLE64:
        return (<const int64_t*>metric.cells)[<size_t>a * metric.n + b]
    if a == b:
        return 0
    if metric.rule == EXTENDED and min(a, b) < metric.dummies:
        return _from_dummy(metric, min(a, b), max(a, b))
    cdef const double* p = metric.points + a * metric.width
    cdef const double* q = metric.points + b * metric.width
    cdef double z = p[2] - q[2] if metric.width == 3 else 0
    if metric.point_rule >= GEO:
        return rounded(metric.rounding, _on_globe(metric.point_rule, p, q))
    return rounded(metric.rounding, norm(metric.point_rule, p[0] - q[0], p[1] - q[1], z))


cdef inline double _from_dummy(const Metric* metric, int dummy, int other) noexcept nogil:
    """The distance from a dummy to a city of a higher number."""
    if metric.depot and dummy == 0:
        if other >= metric.dummies:
            return 0
        dummy, other = other, 0
    cdef const double* link = metric.links + 3 * dummy
    return 0 if other == link[0] else link[2] if other == link[1] else metric.penalty


cdef inline double _on_globe(DistanceRule rule, const double* p, const double* q) noexcept nogil:
    """The unrounded distance by TSPLIB's formula for GEO, and otherwise by the haversine."""
    cdef double north = fabs(p[0] - q[0]), east = fabs(p[1] - q[1]), q1, cosine, haversine
    if rule == GEO:
        q1 = cos(east)
        cosine = 0.5 * ((1.0 + q1) * cos(north) - (1.0 - q1) * cos(p[0] + q[0]))
        return globe_radius(rule) * acos(min(max(cosine, -1.0), 1.0))
    north, east = sin(north / 2), sin(east / 2)
    haversine = north * north + cos(p[0]) * cos(q[0]) * (east * east)
    return 2 * globe_radius(rule) * asin(sqrt(min(haversine, 1.0)))
