"""The two-level tour, for instances of any size. two_level_tour.pxd describes the structure."""

from libc.math cimport sqrt
from libc.stdint cimport UINT16_MAX, int64_t

from noisebench.kernels.clock cimport Clock
from noisebench.kernels.cpu cimport use_avx2
from noisebench.kernels.random cimport Random
from noisebench.kernels.tsp.metric cimport distance, whole_distance

include "two_level_reversal.pxi"


cdef class TourNeighbourhood(Neighbourhood):
    """The base class of the neighbourhoods on a two-level tour.

    Args:
        distances: The instance.
        most_options: The most moves that any city has.
        clock: The budget.
        random: The stream for all random choices.
        segments: The most segments that the tour may have; by default what is fastest. It changes
            no result.
    """

    def __init__(
        self, Distances distances not None, int most_options, Clock clock, Random random,
        segments=None,
    ):
        cdef int n = distances.metric.n
        super().__init__(n, n if n > 3 else 0, most_options, clock, random)
        self.distances, self.metric = distances, distances.metric
        self.inexact = self.metric.whole and distances.largest > 2.0**50
        self.most_terms = 4
        self.avx2 = use_avx2(None)
        # A long reversal takes time in proportion to the segments, and its share of laying the tour
        # out in proportion to n over them. A short one is faster up to the length below.
        cdef int most = <int>(5 * sqrt(n)) if segments is None else segments
        most = max(3, min(most, UINT16_MAX))
        self.tour.n, self.tour.most_segments = n, most
        self.longest_short = 8 + most // 32
        self.work_per_move = 8 + most // 32
        self.tour.nodes = <TourNode*>self.arena.take(n, sizeof(TourNode))
        self.tour.slots = <int*>self.arena.take(n, sizeof(int))
        self.tour.segment_of = <uint16_t*>self.arena.take(n, sizeof(uint16_t))
        self.tour.anchors = <int*>self.arena.take(nb_padded_keys(most), sizeof(int))
        self.tour.begins = <int*>self.arena.take(most, sizeof(int))
        self.tour.ends = <int*>self.arena.take(most, sizeof(int))
        self.spare = <int*>self.arena.take(n, sizeof(int))
        self.best_links = <int*>self.arena.take(2 * n, sizeof(int))
        self.changed = <int*>self.arena.take(n + 1, sizeof(int))  # see _mark_changed

    cdef void read(self, const int* solution) noexcept nogil:
        cdef int at, city, following, n = self.length
        cdef TourNode* nodes = self.tour.nodes
        cdef double length
        self.whole, self.real = 0, 0
        for at in range(n):
            city, following = solution[at], solution[at + 1 if at + 1 < n else 0]
            length = distance(&self.metric, city, following)
            nodes[city].link[0], nodes[city].length[0] = following, length
            nodes[following].link[1], nodes[following].length[1] = city, length
            if self.inexact:
                self.whole += whole_distance(&self.metric, city, following)
            elif self.metric.whole:
                self.whole += <int64_t>length
            else:
                self.real += length
            self.tour.slots[city] = 2 * at
            _mark_changed(self, city)
        self.tour.first = solution[0]
        _make_one_segment(&self.tour)

    cdef void write(self, int* solution) noexcept nogil:
        cdef int city
        for city in range(self.length):
            solution[key_of(&self.tour, city) >> 1] = city

    cdef void keep_best(self) noexcept nogil:
        cdef int k, city
        for k in range(self.changes):
            city = self.changed[k]
            self.best_links[2 * city] = self.tour.nodes[city].link[0]
            self.best_links[2 * city + 1] = self.tour.nodes[city].link[1]
            self.tour.nodes[city].changed = False
        self.changes = 0
        self.best_first = self.tour.first
        self.best_second = next_city(&self.tour, self.tour.first, False)

    cdef void leave_best(self) noexcept nogil:
        if self.at_best:
            self.keep_best()
            self.at_best = False

    cdef void write_best(self, int* solution) noexcept nogil:
        cdef int at, city = self.best_first, following = self.best_second
        for at in range(self.length):
            solution[at] = city
            city, following = (
                following,
                self.best_links[2 * following] ^ self.best_links[2 * following + 1] ^ city,
            )

    cdef double exchange_delta(self, int a, int b, int c, int d) noexcept nogil:
        cdef const Metric* metric = &self.metric
        if self.inexact:
            return _whole_delta(metric, a, b, c, d)
        # Rounding is monotonic, so in this order a real delta is negative only if truly so.
        return (distance(metric, a, c) + distance(metric, b, d)) - (
            distance(metric, a, b) + distance(metric, c, d)
        )

    cdef void exchange(self, int a, int b, int c, int d) noexcept nogil:
        cdef double ac = distance(&self.metric, a, c), bd = distance(&self.metric, b, d)
        cdef double delta = (ac + bd) - (
            edge_length(&self.tour, a, b) + edge_length(&self.tour, c, d)
        )
        if self.inexact:
            delta = _whole_delta(&self.metric, a, b, c, d)
        if delta >= 0:
            self.leave_best()
        if self.inexact:
            self.whole += _whole_delta(&self.metric, a, b, c, d)
        elif self.metric.whole:
            self.whole += <int64_t>delta
        else:
            self.real += delta
        _reverse(self, a, b, c, d)
        _relink(self, a, b, c, ac)
        _relink(self, c, d, a, ac)
        _relink(self, b, a, d, bd)
        _relink(self, d, c, b, bd)


cdef inline int64_t _whole_delta(const Metric* metric, int a, int b, int c, int d) noexcept nogil:
    return (whole_distance(metric, a, c) + whole_distance(metric, b, d)) - (
        whole_distance(metric, a, b) + whole_distance(metric, c, d)
    )


cdef inline void _mark_changed(TourNeighbourhood self, int city) noexcept nogil:
    """Lists a city as changed, once. To save a branch, it always writes the entry past the list."""
    self.changed[self.changes] = city
    self.changes += 1 - self.tour.nodes[city].changed
    self.tour.nodes[city].changed = True


cdef inline void _relink(
    TourNeighbourhood self, int city, int old, int new, double length
) noexcept nogil:
    relink(self.tour.nodes + city, old, new, length)
    _mark_changed(self, city)
