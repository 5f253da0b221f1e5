"""Tours of any size."""

from libc.stdint cimport int64_t

from noisebench.kernels.clock cimport Clock
from noisebench.kernels.tsp.metric cimport distance, whole_distance
from noisebench.kernels.random cimport Random

from noisebench.kernels.cpu import simd


cdef extern from "tsp/two_level_tour.h" nogil:
    void nb_reflect(int vector, int* keys, int count, int low, int high)

cdef enum:
    LARGEST_UNCUT = 3000


cdef class TourNeighbourhood(Neighbourhood):
    """`shift` forces the size of segments, which changes no result."""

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
        self.ring.n, self.ring.shift, self.ring.vector = n, shift, simd() == "avx2"
        self.ring.most_segments = 4 * (n >> self.ring.shift) + 4 if shift else n
        self.ring.nodes = <Node*>self.arena.take(n, sizeof(Node))
        self.ring.anchors = <int*>self.arena.take(self.ring.most_segments, sizeof(int))
        self.spare = <int*>self.arena.take(n, sizeof(int))
        self.best_links = <int*>self.arena.take(2 * n, sizeof(int))
        self.changed = <int*>self.arena.take(n, sizeof(int))
        self.is_changed = <char*>self.arena.take(n, 1)

    cdef void read(self, const int* solution) noexcept nogil:
        cdef int at, city, following, n = self.length
        cdef Node* nodes = self.ring.nodes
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
            _touch(self, city)
        self.ring.first = solution[0]
        _cut(&self.ring, self.spare)

    cdef void write(self, int* solution) noexcept nogil:
        cdef int city
        for city in range(self.length):
            solution[key_of(&self.ring, city) >> 1] = city

    cdef void keep_best(self) noexcept nogil:
        cdef int k, city
        for k in range(self.changes):
            city = self.changed[k]
            self.best_links[2 * city] = self.ring.nodes[city].link[0]
            self.best_links[2 * city + 1] = self.ring.nodes[city].link[1]
            self.is_changed[city] = False
        self.changes = 0
        self.best_first = self.ring.first
        self.best_second = beside(&self.ring, self.ring.first, False)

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
        cdef Ring* ring = &self.ring
        cdef Node* nodes = ring.nodes
        if beside(ring, a, False) != b:
            a, b, c, d = b, a, d, c
        cdef int from_a = key_of(ring, a), from_c = key_of(ring, c)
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
        if ring.shift:
            if ring.segments + 2 > ring.most_segments:
                _cut_afresh(ring, self.spare)
            _split(ring, a, b, self.spare)
            _split(ring, c, d, self.spare)
        _relink(self, a, b, c, ac)
        _relink(self, c, d, a, ac)
        _relink(self, b, a, d, bd)
        _relink(self, d, c, b, bd)
        nb_reflect(ring.vector, ring.anchors, ring.segments, (from_a | 1) + 1, from_c | 1)


cdef inline int64_t _whole_delta(const Metric* metric, int a, int b, int c, int d) noexcept nogil:
    return (whole_distance(metric, a, c) + whole_distance(metric, b, d)) - (
        whole_distance(metric, a, b) + whole_distance(metric, c, d)
    )


cdef inline void _touch(TourNeighbourhood self, int city) noexcept nogil:
    self.changed[self.changes] = city
    self.changes += not self.is_changed[city]
    self.is_changed[city] = True


cdef inline void _relink(TourNeighbourhood self, int city, int old, int new, double length) noexcept nogil:
    relink(self.ring.nodes + city, old, new, length)
    _touch(self, city)


cdef inline void _enrol(Ring* ring, int city, int key, int segment) noexcept nogil:
    cdef int anchor = ring.anchors[segment]
    ring.nodes[city].segment = segment
    ring.nodes[city].offset = anchor - key if anchor & 1 else key - anchor


cdef void _cut(Ring* ring, const int* keys) noexcept nogil:
    """Makes segments of equal size, anchored in the middle, given each city's key."""
    cdef int city, segment, half = (1 << ring.shift) // 2
    if not ring.shift:
        ring.segments = ring.n
        for city in range(ring.n):
            ring.anchors[city] = keys[city]
        return
    ring.segments = ((ring.n - 1) >> ring.shift) + 1
    for segment in range(ring.segments):
        ring.anchors[segment] = 2 * min((segment << ring.shift) + half, ring.n - 1)
    for city in range(ring.n):
        _enrol(ring, city, keys[city], keys[city] >> ring.shift + 1)


cdef void _cut_afresh(Ring* ring, int* keys) noexcept nogil:
    cdef int city
    for city in range(ring.n):
        keys[city] = key_of(ring, city)
    _cut(ring, keys)


cdef void _split(Ring* ring, int a, int b, int* part) noexcept nogil:
    """Ends a segment between a and its successor b. The part without the anchor is the new one."""
    cdef Node* nodes = ring.nodes
    cdef int k, size = 0, segment = nodes[a].segment, key = key_of(ring, a)
    if nodes[b].segment != segment or b == ring.first:
        return
    if ring.anchors[segment] >> 1 <= key >> 1:
        a, b, key = b, a, key_of(ring, b)
        size = ring.n - (key >> 1)
    else:
        size = (key >> 1) + 1
    # The walk goes from a, away from b, and stops at the end of the tour if not of the segment.
    for k in range(size):
        if nodes[a].segment != segment:
            size = k
            break
        part[k] = a
        a, b = nodes[a].link[0] ^ nodes[a].link[1] ^ b, a
    ring.anchors[ring.segments] = key_of(ring, part[size // 2])
    for k in range(size):
        _enrol(ring, part[k], key_of(ring, part[k]), ring.segments)
    ring.segments += 1
