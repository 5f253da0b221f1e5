"""The edges worth a look."""

import numpy as np

cimport cython
from libc.math cimport INFINITY, fabs
from libc.string cimport memset

from noisebench.kernels.tsp.kdtree cimport Query, sector_of
from noisebench.kernels.clock cimport Clock
from noisebench.kernels.tsp.metric cimport address, distance

cdef enum:
    NEAREST = 8
    FURTHER = 4
    WIDTH = NEAREST + 8 + 1
    DIGIT = 11


@cython.final
cdef class CandidateGraph:
    """Each city's nearest, and the nearest in each direction that these leave out.

    The latter tie clusters together. If the budget ends first, some cities have no roads.
    """

    def __init__(self, KdTree atlas not None, Clock clock not None):
        cdef int at, k, n = atlas.metric.n
        cdef int cities[WIDTH]
        cdef double lengths[WIDTH]
        cdef Query query = Query(0, -1, min(NEAREST, n - 1), 0, &cities[0], &lengths[0])
        cdef int every = 64 if atlas.metric.width else 4
        cdef bint hurried = False
        cdef double began = clock.now(), allowed = 0.25 * clock.left
        self.atlas, self.metric = atlas, atlas.metric
        self.arena = Arena()
        self.lists = <int*>self.arena.take(n, WIDTH * sizeof(int))
        self.roads = <Road*>self.arena.take(n, WIDTH * sizeof(Road))
        self.ranking = <uint64_t*>self.arena.take(n, WIDTH * sizeof(uint64_t))
        self.spare = <uint64_t*>self.arena.take(n, WIDTH * sizeof(uint64_t))
        for at in range(n if n > 1 else 0):
            if not at % every:
                if clock.exhausted:
                    return
                # The further roads cost more than the nearest, and a short budget does without.
                hurried = clock.timed and clock.now() - began > allowed * (0.1 + <double>at / n)
            query.city = atlas.cities[at]
            atlas.find(&query)
            if self.metric.width and not hurried:
                _fill_sectors(atlas, &query)
            elif not hurried:
                _look_further(&self.metric, &query)
            for k in range(query.count):
                _add(self, query.city, cities[k])

    def add_tour(self, tour):
        """Adds the edges of one tour, which makes the graph connected."""
        cdef int at, n = self.metric.n
        order = np.ascontiguousarray(tour, np.int32)
        cdef const int* cities = <int*>address(order)
        if len(order) != n or order.min() < 0 or order.max() >= n:
            raise ValueError("not a tour of this instance")
        for at in range(n if n > 1 else 0):
            _add(self, cities[at], cities[at + 1 if at + 1 < n else 0])

    def pairs(self):
        """The ends of each road."""
        return [(self.roads[k].a, self.roads[k].b) for k in range(self.count)]

    @property
    def unit(self):
        """A typical length of a road, which is positive and heeds no outlier."""
        cdef int k, step = 1 + self.count // 255
        lengths = sorted([self.roads[k].length for k in range(0, self.count, step)])
        least = lengths[0] if lengths else 0
        spread = [length - least for length in lengths if length > least]
        return spread[len(spread) // 2] if spread else fabs(least) or 1.0

    cdef void sort(self) noexcept nogil:
        """A radix sort, least significant digit first. Equal weights stay in the roads' order."""
        cdef int starts[3][1 << DIGIT]
        cdef int k, place, digit, total, mask = (1 << DIGIT) - 1
        cdef uint64_t entry
        if self.count < 100:
            _insertion_sort(self.ranking, self.count)
            return
        memset(starts, 0, sizeof(starts))
        for k in range(self.count):
            for place in range(3):
                starts[place][self.ranking[k] >> 32 + DIGIT * place & mask] += 1
        for place in range(3):
            total = 0
            for digit in range(mask + 1):
                starts[place][digit], total = total, total + starts[place][digit]
            for k in range(self.count):
                entry = self.ranking[k]
                digit = entry >> 32 + DIGIT * place & mask
                self.spare[starts[place][digit]] = entry
                starts[place][digit] += 1
            self.ranking, self.spare = self.spare, self.ranking


cdef void _insertion_sort(uint64_t* entries, int count) noexcept nogil:
    cdef int k, at
    for k in range(1, count):
        at = k
        while at and entries[at - 1] > entries[at]:
            entries[at - 1], entries[at] = entries[at], entries[at - 1]
            at -= 1


cdef void _add(CandidateGraph self, int a, int b) noexcept nogil:
    cdef int* from_a = self.lists + <size_t>a * WIDTH
    cdef const int* from_b = self.lists + <size_t>b * WIDTH
    cdef int k, taken = 0
    cdef bint known = False
    for k in range(WIDTH):
        known |= (from_a[k] == b + 1) | (from_b[k] == a + 1)
        taken += from_a[k] > 0
    if not known and taken < WIDTH:
        from_a[taken] = b + 1
        self.roads[self.count] = Road(a, b, distance(&self.metric, a, b))
        self.count += 1


cdef void _fill_sectors(KdTree atlas, Query* found) noexcept nogil:
    cdef const double* here = atlas.places + 3 * found.city
    cdef const double* there
    cdef int k, sector, seen = 0
    cdef Query query
    for k in range(found.count):
        there = atlas.places + 3 * found.cities[k]
        sector = sector_of(there[0] - here[0], there[1] - here[1])
        seen |= 0x10101 << sector if sector >= 0 else 0
    # One empty sector between two others is no sign of a gap.
    seen |= seen << 1 & seen >> 1
    for sector in range(8):
        if not seen >> 8 + sector & 1:
            k = found.count
            query = Query(found.city, sector, 1, 0, found.cities + k, found.lengths + k)
            atlas.find(&query)
            found.count += query.count


cdef void _look_further(const Metric* metric, Query* found) noexcept nogil:
    """A matrix has no directions, but a city is in a new one if no listed city is nearer to it."""
    cdef int city, k, nearest, hider = 0
    cdef double length, least
    while found.count < NEAREST + FURTHER:
        nearest, least = -1, INFINITY
        for city in range(metric.n):
            length = distance(metric, found.city, city)
            if length >= least or distance(metric, found.cities[hider], city) < length:
                continue
            for k in range(found.count):
                if city == found.cities[k] or distance(metric, found.cities[k], city) < length:
                    hider = k
                    break
            else:
                if city != found.city:
                    nearest, least = city, length
        if nearest < 0:
            return
        found.cities[found.count] = nearest
        found.count += 1
