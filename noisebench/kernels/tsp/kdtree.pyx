"""Nearest cities, under any metric."""

import numpy as np

cimport cython
from libc.math cimport INFINITY, cos, sin
from libc.string cimport memcpy, memset

from noisebench.kernels.clock cimport Clock
from noisebench.kernels.tsp.metric cimport (
    EUCLIDEAN, GEO, address, distance, globe_radius, norm, rounded,
)

cdef enum:
    LEAF = 12

# The x of the ray at which each sector begins. Its y is the x of two sectors before.
cdef double[8] _RAYS = [12, 12, 5, -5, -12, -12, -5, 5]


@cython.final
cdef class KdTree:
    """Given a clock, it stops when the budget ends, and is then of no use."""

    def __init__(self, Distances distances not None, Clock clock=None):
        cdef int box, city, n = distances.metric.n
        self.distances, self.metric = distances, distances.metric
        self.arena = Arena()
        self.struck = <char*>self.arena.take(n, 1)
        self.cities = <int*>self.arena.take(n, sizeof(int))
        for city in range(n):
            self.cities[city] = city
        if not self.metric.width:
            return
        self.leaves = 1
        while self.leaves * LEAF < n:
            self.leaves *= 2
        self.boxes = <Box*>self.arena.take(2 * self.leaves, sizeof(Box))
        self.leaf = <int*>self.arena.take(n, sizeof(int))
        self.places = <double*>self.arena.take(3 * n, sizeof(double))
        for city in range(n):
            _place(&self.metric, city, self.places + 3 * city)
        self.boxes[1].last = n
        for box in range(1, 2 * self.leaves):
            if (box < 64 or not box % 64) and clock is not None and clock.exhausted:
                return
            _fill(self, box)

    def order(self):
        """The cities, with those that lie together mostly together."""
        result = np.empty(self.metric.n, np.int32)
        memcpy(address(result), self.cities, self.metric.n * sizeof(int))
        return result

    def nearest_lists(self, int k):
        """Each city's k nearest, or all others if fewer: a row a city, nearest first."""
        k = max(0, min(k, self.metric.n - 1))
        result, lengths = np.empty((self.metric.n, k), np.int32), np.empty(k)
        cdef int* rows = <int*>address(result)
        cdef Query query = Query(0, -1, k, 0, rows, <double*>address(lengths))
        cdef Clock signals = Clock()
        cdef int at
        for at in range(self.metric.n if k else 0):
            query.city = self.cities[at]
            query.cities = rows + <size_t>query.city * k
            self.find(&query)
            signals.attend()
        return result

    def nearest_tour(self):
        """From the first city, always on to the nearest unvisited one."""
        result = np.zeros(self.metric.n, np.int32)
        cdef int* tour = <int*>address(result)
        cdef double length
        cdef Query query = Query(0, -1, 1, 0, tour, &length)
        cdef Clock signals = Clock()
        cdef int at
        for at in range(1, self.metric.n):
            query.city, query.cities = tour[at - 1], tour + at
            self.strike(query.city)
            self.find(&query)
            signals.attend()
        self.restore()
        return result

    cdef void find(self, Query* query) noexcept nogil:
        cdef int box
        query.count = 0
        if not self.metric.width:
            _scan_row(self, query)
            return
        # Upwards from the city's own leaf, so that the bound is tight early.
        box = self.leaf[query.city]
        _search(self, query, box, 0)
        while box > 1:
            _search(self, query, box ^ 1, _bound(self, query, box ^ 1))
            box //= 2

    cdef void strike(self, int city) noexcept nogil:
        self.struck[city] = True
        cdef int box = self.leaf[city] if self.metric.width else 0
        while box and self.boxes[box].lowest == city:
            _renew_lowest(self, box)
            box //= 2

    cdef void restore(self) noexcept nogil:
        cdef int box
        memset(self.struck, 0, self.metric.n)
        for box in range(2 * self.leaves - 1, 0, -1):
            _renew_lowest(self, box)


cdef void _place(const Metric* metric, int city, double* place) noexcept nogil:
    cdef const double* point = metric.points + city * metric.width
    cdef double radius = globe_radius(metric.rule)
    if metric.rule >= GEO:
        place[0] = radius * cos(point[0]) * cos(point[1])
        place[1] = radius * cos(point[0]) * sin(point[1])
        place[2] = radius * sin(point[0])
    else:
        place[0], place[1], place[2] = point[0], point[1], point[2] if metric.width == 3 else 0


cdef void _fill(KdTree self, int number) noexcept nogil:
    """Measures a box whose cities are known, and halves it along its longest side."""
    cdef Box* box = self.boxes + number
    cdef int at, axis, city, longest = 0, middle = (box.first + box.last) // 2
    box.lowest = self.metric.n
    for axis in range(3):
        box.low[axis], box.high[axis] = INFINITY, -INFINITY
    for at in range(box.first, box.last):
        city = self.cities[at]
        self.leaf[city] = number
        box.lowest = min(box.lowest, city)
        for axis in range(3):
            box.low[axis] = min(box.low[axis], self.places[3 * city + axis])
            box.high[axis] = max(box.high[axis], self.places[3 * city + axis])
    if number >= self.leaves:
        return
    for axis in range(1, 3):
        if box.high[axis] - box.low[axis] > box.high[longest] - box.low[longest]:
            longest = axis
    _select(self.cities, self.places + longest, box.first, box.last - 1, middle)
    self.boxes[2 * number].first, self.boxes[2 * number].last = box.first, middle
    self.boxes[2 * number + 1].first, self.boxes[2 * number + 1].last = middle, box.last


cdef void _select(int* cities, const double* axis, int low, int high, int rank) noexcept nogil:
    """Hoare's selection. The C++ library's would order ties differently from system to system."""
    cdef int i, j
    cdef unsigned int scramble = 1
    cdef double pivot
    while low < high:
        scramble = scramble * 1664525u + 1013904223u
        pivot = axis[3 * cities[low + <int>(scramble >> 4) % (high - low + 1)]]
        i, j = low, high
        while i <= j:
            while axis[3 * cities[i]] < pivot:
                i += 1
            while axis[3 * cities[j]] > pivot:
                j -= 1
            if i <= j:
                cities[i], cities[j] = cities[j], cities[i]
                i, j = i + 1, j - 1
        if j < rank:
            low = i
        if rank < i:
            high = j


cdef void _renew_lowest(KdTree self, int number) noexcept nogil:
    cdef Box* box = self.boxes + number
    cdef int at
    if number < self.leaves:
        box.lowest = min(self.boxes[2 * number].lowest, self.boxes[2 * number + 1].lowest)
        return
    box.lowest = self.metric.n
    for at in range(box.first, box.last):
        if not self.struck[self.cities[at]]:
            box.lowest = min(box.lowest, self.cities[at])


cdef inline bint _meets(const Box* box, const double* place, int sector) noexcept nogil:
    """Whether the box reaches inside each of the two lines that bound a sector."""
    cdef double west = box.low[0] - place[0], east = box.high[0] - place[0]
    cdef double south = box.low[1] - place[1], north = box.high[1] - place[1]
    cdef double x = _RAYS[sector], y = _RAYS[sector + 6 & 7]
    if max(x * south, x * north) < min(y * west, y * east):
        return False
    x, y = _RAYS[sector + 1 & 7], _RAYS[sector + 7 & 7]
    if min(x * south, x * north) > max(y * west, y * east):
        return False
    return west != 0 or east != 0 or south != 0 or north != 0


cdef inline double _bound(KdTree self, const Query* query, int number) noexcept nogil:
    """No city of the box that the query admits is nearer than this."""
    cdef const Box* box = self.boxes + number
    cdef const double* place = self.places + 3 * query.city
    cdef double gap[3]
    cdef double length
    cdef int axis
    if query.sector >= 0 and not _meets(box, place, query.sector):
        return INFINITY
    for axis in range(3):
        gap[axis] = max(box.low[axis] - place[axis], place[axis] - box.high[axis], 0.0)
    if self.metric.rule >= GEO:
        # A chord is shorter than its arc. The metre is for the error of acos near 1.
        length = max(norm(EUCLIDEAN, gap[0], gap[1], gap[2]) - 1e-3, 0.0)
    else:
        length = norm(self.metric.rule, gap[0], gap[1], gap[2])
    return rounded(self.metric.rounding, length)


cdef inline bint _before(const Query* query, int rank, double length, int city) noexcept nogil:
    return length < query.lengths[rank] or (
        length == query.lengths[rank] and city < query.cities[rank]
    )


cdef void _search(KdTree self, Query* query, int number, double bound) noexcept nogil:
    cdef const Box* box = self.boxes + number
    cdef const double* here = self.places + 3 * query.city
    cdef const double* there
    cdef double left, right
    cdef int at
    if box.lowest == self.metric.n or bound == INFINITY:
        return
    if query.count == query.wanted and not _before(query, query.count - 1, bound, box.lowest):
        return
    if number >= self.leaves:
        for at in range(box.first, box.last):
            there = self.places + 3 * self.cities[at]
            if query.sector < 0 or query.sector == sector_of(
                there[0] - here[0], there[1] - here[1]
            ):
                _consider(self, query, self.cities[at])
        return
    number *= 2
    left, right = _bound(self, query, number), _bound(self, query, number + 1)
    if right < left or (right == left and self.boxes[number + 1].lowest == box.lowest):
        number, left, right = number + 1, right, left
    _search(self, query, number, left)
    _search(self, query, number ^ 1, right)


cdef void _scan_row(KdTree self, Query* query) noexcept nogil:
    cdef Metric metric = self.metric
    cdef int city, row = query.city
    cdef double bar = INFINITY
    for city in range(metric.n):
        if distance(&metric, row, city) < bar:
            _consider(self, query, city)
            if query.count == query.wanted:
                bar = query.lengths[query.count - 1]


cdef inline void _consider(KdTree self, Query* query, int city) noexcept nogil:
    if self.struck[city] or city == query.city:
        return
    cdef double length = distance(&self.metric, query.city, city)
    cdef int rank = query.count
    if rank < query.wanted:
        query.count += 1
    elif _before(query, rank - 1, length, city):
        rank -= 1
    else:
        return
    while rank and _before(query, rank - 1, length, city):
        query.cities[rank], query.lengths[rank] = query.cities[rank - 1], query.lengths[rank - 1]
        rank -= 1
    query.cities[rank], query.lengths[rank] = city, length
