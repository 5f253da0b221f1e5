# The delta of the 2-opt move that joins a and c, and so replaces the edges ab and cd by ac and bd.
# It is part of neighbour_list.pyx.
#
# With Euclidean or ATT distances in the plane, a test on squares rules out most moves without the
# square root for bd. The delta is below a threshold only if bd < threshold - ac + ab + cd. Rounding
# takes at most 1/2 from the length of bd. The errors of the arithmetic are a few units in the last
# place of a sum of four distances, unless the threshold is so large that it decides alone. `slack`
# covers both, and also squares that underflow. `stretch` turns a distance into a Euclidean length.
# So the test rules out no move that is below the threshold.

from libc.math cimport fabs, sqrt

from noisebench.kernels.tsp.metric cimport ATT, NEAREST, PLANE

# What to add to a delta, by whether a and c are adjacent. A branch would often be mispredicted.
cdef double[2] _NO_MOVE = [0, INFINITY]


cdef void _prepare_test_on_squares(NeighbourListTwoOpt self) noexcept:
    cdef bint att = self.metric.rule == ATT and self.metric.width == 2
    self.planar = (self.metric.rule == PLANE or att) and not self.inexact
    self.stretch = sqrt(10) if att else 1
    self.slack = 0.5 * (self.metric.rounding == NEAREST) + 1e-14 * self.distances.largest + 1e-150


cdef inline double _listed_delta(
    NeighbourListTwoOpt self, int a, int c, double ac, double threshold
) noexcept nogil:
    """As `_joining_delta`, for a neighbour c at the distance ac, and with fewer branches."""
    cdef const TourNode* from_a = self.tour.nodes + a
    cdef const TourNode* from_c = self.tour.nodes + c
    cdef int i = side_of(&self.tour, a, c < a), j = side_of(&self.tour, c, c < a)
    cdef size_t b = from_a.link[i], d = from_c.link[j]
    cdef double x, y, room, cut = from_a.length[i] + from_c.length[j]
    cdef double no_move = _NO_MOVE[adjacent(&self.tour, a, c)]
    if self.planar:
        x = self.metric.points[2 * b] - self.metric.points[2 * d]
        y = self.metric.points[2 * b + 1] - self.metric.points[2 * d + 1]
        room = ((threshold + self.slack - ac - no_move) + cut) * self.stretch
        if x * x + y * y > room * fabs(room):
            return INFINITY
    elif self.inexact:
        return self.exchange_delta(a, b, c, d) + no_move
    elif self.metric.width and (ac + no_move) - cut >= threshold:
        return INFINITY  # points are at no negative distance, and theirs is slow to compute
    return ((ac + no_move) + distance(&self.metric, b, d)) - cut


cdef inline double _joining_delta(
    TourNeighbourhood self, int a, int c, bint backwards, double threshold
) noexcept nogil:
    """The delta of the move that joins a and c, by cutting the edges after them or before them.

    It is infinite if they are joined already, and may be if it is not below the threshold.
    """
    cdef const TourNode* from_a = self.tour.nodes + a
    cdef const TourNode* from_c = self.tour.nodes + c
    if adjacent(&self.tour, a, c):
        return INFINITY
    cdef int i = side_of(&self.tour, a, backwards), j = side_of(&self.tour, c, backwards)
    if self.inexact:
        return self.exchange_delta(a, from_a.link[i], c, from_c.link[j])
    cdef double cut = from_a.length[i] + from_c.length[j], added = distance(&self.metric, a, c)
    if added - cut >= threshold and not self.distances.negative:
        return INFINITY
    return (added + distance(&self.metric, from_a.link[i], from_c.link[j])) - cut
