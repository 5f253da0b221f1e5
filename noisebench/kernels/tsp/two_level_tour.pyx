"""The two-level tour, for instances of any size. two_level_tour.pxd describes the structure."""

from libc.stdint cimport int64_t

from noisebench.kernels.clock cimport Clock
from noisebench.kernels.cpu cimport use_avx2
from noisebench.kernels.random cimport Random
from noisebench.kernels.tsp.metric cimport distance, whole_distance


cdef extern from "tsp/two_level_tour.h" nogil:
    int nb_padded_keys(int count)
    void nb_mirror_keys(bint avx2, int* keys, int count, int low, int high)

cdef enum:
    LARGEST_UNCUT = 3000  # up to so many cities, mirroring every key is faster than segments


cdef class TourNeighbourhood(Neighbourhood):
    """The base class of the neighbourhoods on a two-level tour.

    Args:
        distances: The instance.
        most_options: The most moves that any city has.
        clock: The budget.
        random: The stream for all random choices.
        shift: Forces segments of 2^shift cities, or none if 0. It changes no result.
    """

    def __init__(
        self, Distances distances not None, int most_options, Clock clock, Random random, shift=None
    ):
        cdef int n = distances.metric.n
        super().__init__(n, n if n > 3 else 0, most_options, clock, random)
        self.distances, self.metric = distances, distances.metric
        self.inexact = self.metric.whole and distances.largest > 2.0**50
        self.most_terms = 4
        if shift is None:
            shift = 0 if n <= LARGEST_UNCUT else (len(distances).bit_length() - 2) // 2
        self.tour.n, self.tour.shift, self.tour.vector = n, shift, use_avx2(None)
        self.tour.most_segments = 4 * (n >> self.tour.shift) + 4 if shift else n
        self.work_per_move = 8 + self.tour.most_segments // 8  # a reversal visits only the segments
        self.tour.nodes = <TourNode*>self.arena.take(n, sizeof(TourNode))
        cdef int keys = nb_padded_keys(self.tour.most_segments)
        self.tour.anchors = <int*>self.arena.take(keys, sizeof(int))
        self.spare = <int*>self.arena.take(n, sizeof(int))
        self.best_links = <int*>self.arena.take(2 * n, sizeof(int))
        self.changed = <int*>self.arena.take(n + 1, sizeof(int))  # see _mark_changed
        self.is_changed = <char*>self.arena.take(n, 1)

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
            self.spare[city] = 2 * at
            _mark_changed(self, city)
        self.tour.first = solution[0]
        _cut(&self.tour, self.spare)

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
            self.is_changed[city] = False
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
        cdef TwoLevelTour* tour = &self.tour
        cdef TourNode* nodes = tour.nodes
        if next_city(tour, a, False) != b:
            a, b, c, d = b, a, d, c
        cdef int from_a = key_of(tour, a), from_c = key_of(tour, c)
        if from_c < from_a:
            a, b, c, d, from_a, from_c = c, d, a, b, from_c, from_a
        cdef double ac = distance(&self.metric, a, c), bd = distance(&self.metric, b, d)
        cdef double delta = (ac + bd) - (nodes[a].length[from_a & 1] + nodes[c].length[from_c & 1])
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
        if tour.shift:
            if tour.segments + 2 > tour.most_segments:
                _cut_afresh(tour, self.spare)
            _split(tour, a, b, self.spare)
            _split(tour, c, d, self.spare)
        _relink(self, a, b, c, ac)
        _relink(self, c, d, a, ac)
        _relink(self, b, a, d, bd)
        _relink(self, d, c, b, bd)
        nb_mirror_keys(tour.vector, tour.anchors, tour.segments, (from_a | 1) + 1, from_c | 1)


cdef inline int64_t _whole_delta(const Metric* metric, int a, int b, int c, int d) noexcept nogil:
    return (whole_distance(metric, a, c) + whole_distance(metric, b, d)) - (
        whole_distance(metric, a, b) + whole_distance(metric, c, d)
    )


cdef inline void _mark_changed(TourNeighbourhood self, int city) noexcept nogil:
    """Lists a city as changed, once. To save a branch, it always writes the entry past the list."""
    self.changed[self.changes] = city
    self.changes += not self.is_changed[city]
    self.is_changed[city] = True


cdef inline void _relink(
    TourNeighbourhood self, int city, int old, int new, double length
) noexcept nogil:
    relink(self.tour.nodes + city, old, new, length)
    _mark_changed(self, city)


cdef inline void _assign_segment(TwoLevelTour* tour, int city, int key, int segment) noexcept nogil:
    """Puts a city with this key in a segment."""
    cdef int anchor = tour.anchors[segment]
    tour.nodes[city].segment = segment
    tour.nodes[city].offset = anchor - key if anchor & 1 else key - anchor


cdef void _cut(TwoLevelTour* tour, const int* keys) noexcept nogil:
    """Makes segments of equal size, anchored in the middle, given each city's key."""
    cdef int city, segment, half = (1 << tour.shift) // 2
    if not tour.shift:
        tour.segments = tour.n
        for city in range(tour.n):
            tour.anchors[city] = keys[city]
        return
    tour.segments = ((tour.n - 1) >> tour.shift) + 1
    for segment in range(tour.segments):
        tour.anchors[segment] = 2 * min((segment << tour.shift) + half, tour.n - 1)
    for city in range(tour.n):
        _assign_segment(tour, city, keys[city], keys[city] >> tour.shift + 1)


cdef void _cut_afresh(TwoLevelTour* tour, int* keys) noexcept nogil:
    """Merges the many small segments that reversals leave. `keys` is room for n entries."""
    cdef int city
    for city in range(tour.n):
        keys[city] = key_of(tour, city)
    _cut(tour, keys)


cdef void _split(TwoLevelTour* tour, int a, int b, int* part) noexcept nogil:
    """Splits the segment of a between a and its successor b, if both are in it.

    The part without the anchor becomes a new segment. `part` is room for its cities.
    """
    cdef TourNode* nodes = tour.nodes
    cdef int k, size = 0, segment = nodes[a].segment, key = key_of(tour, a)
    if nodes[b].segment != segment or b == tour.first:
        return
    if tour.anchors[segment] >> 1 <= key >> 1:
        a, b, key = b, a, key_of(tour, b)
        size = tour.n - (key >> 1)
    else:
        size = (key >> 1) + 1
    # The walk goes from a, away from b, and stops at the end of the tour if not of the segment.
    for k in range(size):
        if nodes[a].segment != segment:
            size = k
            break
        part[k] = a
        a, b = nodes[a].link[0] ^ nodes[a].link[1] ^ b, a
    tour.anchors[tour.segments] = key_of(tour, part[size // 2])
    for k in range(size):
        _assign_segment(tour, part[k], key_of(tour, part[k]), tour.segments)
    tour.segments += 1
