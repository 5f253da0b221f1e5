"""2-opt descents on perturbed distances that are worked out as they are needed, in O(n) memory."""

import numpy as np

from libc.math cimport INFINITY

from noisebench.kernels.tsp.metric cimport address, distance
from noisebench.kernels.neighbourhood cimport Neighbourhood
from noisebench.kernels.random cimport below
from noisebench.kernels.tsp.two_level_tour cimport Node, TourNeighbourhood, adjacent, beside, side_of
from noisebench.kernels.noised_weights cimport NoisedWeights, veiled


cdef class NoisedTwoOpt(Neighbourhood):
    """Weighs moves through a veil, and makes them in a tour that keeps its own, true cost.

    It holds no solution itself. Its moves join a city to a partner, as those of ListedTwoOpt do.
    """

    cdef TourNeighbourhood tour
    cdef NoisedWeights veil
    cdef object tables
    cdef const int* members
    cdef const int* begin
    cdef const int* counts
    cdef const int* own
    cdef double least  # no perturbed distance is lower

    def __init__(self, TourNeighbourhood tour not None, partners, NoisedWeights veil not None):
        if not tour.length == veil.n == len(partners.counts):
            raise ValueError("the tour, the partners and the veil belong to different instances")
        super().__init__(tour.length, tour.items, partners.counts.max(), tour.clock, tour.random)
        self.tour, self.veil = tour, veil
        self.tables = [
            np.ascontiguousarray(table, np.int32)
            for table in (partners.members, partners.begin, partners.counts, partners.own)
        ]
        self.members = <int*>address(self.tables[0])
        self.begin = <int*>address(self.tables[1])
        self.counts = <int*>address(self.tables[2])
        self.own = <int*>address(self.tables[3])
        self.moves = partners.size if self.items else 0
        self.least_window = 8

    def descend_at(self, double rate):
        """Draws the veil afresh, and descends from a random city on."""
        self.veil.draw(rate)
        self.least = -INFINITY if self.tour.distances.negative else -rate
        self.loaded = self.tour.loaded
        self.item, self.option = below(&self.random.rng, self.length), 0
        return self.descend()

    cdef int options(self, int item) noexcept nogil:
        return self.counts[item]

    cdef double delta(self, int item, int option) noexcept nogil:
        return _weigh(self, item, _partner(self, item, option), INFINITY)

    cdef int sift(self, int item, int first, int last, double bar) noexcept nogil:
        cdef int option, count = 0
        cdef double delta
        for option in range(first, last):
            delta = _weigh(self, item, _partner(self, item, option), bar)
            self.found[count], self.deltas[count] = option, delta
            count += delta < bar
        self.fuel -= 8 * (last - first)
        return count

    cdef void apply(self, int item, int option) noexcept nogil:
        cdef int c = _partner(self, item, option)
        cdef bint back = c < item
        self.tour.exchange(
            item, beside(&self.tour.ring, item, back), c, beside(&self.tour.ring, c, back)
        )
        if self.tour.whole < self.tour.best_whole or self.tour.real < self.tour.best_real:
            self.tour.note_cost()
        # `commit` charges O(n) for a move, but a reversal visits only the segments.
        self.fuel += self.length // 8 - self.tour.ring.segments // 8


cdef inline int _partner(NoisedTwoOpt self, int city, int option) noexcept nogil:
    return self.members[self.begin[city] + option + (option >= self.own[city])]


cdef inline double _weigh(NoisedTwoOpt self, int a, int c, double bar) noexcept nogil:
    """The perturbed delta of joining a and c; maybe infinite if it is not below the bar."""
    if adjacent(&self.tour.ring, a, c):
        return INFINITY
    cdef const Node* nodes = self.tour.ring.nodes
    cdef int i = side_of(&self.tour.ring, a, c < a), j = side_of(&self.tour.ring, c, c < a)
    cdef int b = nodes[a].link[i], d = nodes[c].link[j]
    cdef double cut = veiled(self.veil, a, b, nodes[a].length[i])
    cut += veiled(self.veil, c, d, nodes[c].length[j])
    cdef double added = veiled(self.veil, a, c, distance(&self.tour.metric, a, c))
    if (added + self.least) - cut >= bar:
        return INFINITY
    # Rounding is monotonic, so this is negative only if truly so, and the descent cannot cycle.
    return (added + veiled(self.veil, b, d, distance(&self.tour.metric, b, d))) - cut
