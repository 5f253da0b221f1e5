"""A k-d tree for the nearest neighbours of cities, under any metric.

Cities can be hidden from queries, and a query starts at its own leaf and works upwards, as in
Bentley 1990, "K-d trees for semidynamic point sets". Ties are broken by `tie_key`, so the
answers are those of a full scan.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY, cos, sin
from libc.stdint cimport uint32_t
from libc.string cimport memcpy, memset

from noisebench.kernels.arrays cimport address, copied_ints, new_ints
from noisebench.kernels.clock cimport Clock
from noisebench.kernels.random cimport Random, permute
from noisebench.kernels.tsp.metric cimport EUCLIDEAN, GEO, distance, globe_radius, norm, rounded

cdef enum:
    LEAF = 12  # the most cities in a leaf

# A city during the building. Its coordinates move with it, so that a split reads memory in order.
cdef struct KdPoint:
    double at[3]
    int city

# The x of the ray at which each sector begins. Its y is the x of two sectors before.
cdef double[8] _RAYS = [12, 12, 5, -5, -12, -12, -5, 5]


@cython.final
cdef class KdTree:
    """A k-d tree over the cities, for nearest-neighbour queries.

    Args:
        distances: The instance. For a matrix there is no tree, and each query scans a row.
        clock: A budget to count the building against. If its time ends, the tree is unfinished and
            refuses queries.
        ties_by_number: Whether the lowest of several equally near cities counts as the nearest.
            By default the choice has nothing to do with the cities' numbers.
    """

    def __init__(self, Distances distances not None, Clock clock=None, bint ties_by_number=False):
        cdef int at, node, city, n = distances.metric.n
        self.distances, self.metric = distances, distances.metric
        self.arena = Arena()
        self.inactive = <char*>self.arena.take(n, 1)
        self.cities = <int*>self.arena.take(n, sizeof(int))
        self.rank = <int*>self.arena.take(n, sizeof(int))
        self.ties_by_number = ties_by_number
        cdef Random fixed = Random(0)  # so that neighbour lists, and their sizes, are not random
        permute(&fixed.rng, self.cities, n)
        for at in range(n):
            city = self.cities[at]
            self.rank[city] = city if ties_by_number else at
        self.finished = not self.metric.width
        if self.finished:
            return
        self.leaves = 1
        while self.leaves * LEAF < n:
            self.leaves *= 2
        self.nodes = <KdNode*>self.arena.take(2 * self.leaves, sizeof(KdNode))
        self.leaf = <int*>self.arena.take(n, sizeof(int))
        self.coordinates = <double*>self.arena.take(3 * n, sizeof(double))
        for city in range(n):
            _embed(&self.metric, city, self.coordinates + 3 * city)
        cdef Arena temporary = Arena()
        cdef KdPoint* points = <KdPoint*>temporary.take(n, sizeof(KdPoint))
        for at in range(n):
            points[at].city = self.cities[at]
            memcpy(points[at].at, self.coordinates + 3 * self.cities[at], 3 * sizeof(double))
        self.nodes[1].last = n
        for node in range(1, 2 * self.leaves):
            if (node < 64 or not node % 64) and _out_of_time(clock):
                break
            _build_node(self, points, node)
        else:
            self.finished = True
        for at in range(n):
            self.cities[at] = points[at].city
        if self.finished:
            self.reactivate_all()

    def order(self):
        """The cities in the order of the leaves, in which near cities are mostly close together.

        Without a tree, or as far as it is unfinished, the order is random.
        """
        return copied_ints(self.cities, self.metric.n)

    def nearest_lists(self, int k):
        """The neighbour lists: a row for each city, with its nearest other cities, nearest first.

        Args:
            k: The length of a row, if there are that many other cities.
        """
        require_finished(self)
        k = max(0, min(k, self.metric.n - 1))
        result, lengths = np.empty((self.metric.n, k), np.int32), np.empty(k)
        cdef int* rows = <int*>address(result)
        cdef KdQuery query = KdQuery(0, -1, k, 0, rows, <double*>address(lengths))
        cdef Clock signals = Clock()
        cdef int at
        for at in range(self.metric.n if k else 0):
            query.city = self.cities[at]
            query.cities = rows + <size_t>query.city * k
            self.find(&query)
            signals.poll_signals()
        return result

    def nearest_tour(self, Clock clock=None):
        """The nearest-neighbour tour: from the first city, always to the nearest unvisited one.

        Args:
            clock: A budget. If its time ends, the cities that are left follow in the tree's order.
        """
        require_finished(self)
        result = new_ints(self.metric.n)
        cdef int* tour = <int*>address(result)
        cdef double length
        cdef KdQuery query = KdQuery(0, -1, 1, 0, tour, &length)
        cdef int at, visited = 1
        clock = Clock() if clock is None else clock
        self.deactivate(0)
        while visited < self.metric.n and (visited % 16 or not _out_of_time(clock)):
            query.city, query.cities = tour[visited - 1], tour + visited
            self.find(&query)
            self.deactivate(tour[visited])
            visited += 1
        for at in range(self.metric.n):
            if not self.inactive[self.cities[at]]:
                tour[visited] = self.cities[at]
                visited += 1
        self.reactivate_all()
        return result

    cdef void find(self, KdQuery* query) noexcept nogil:
        cdef int node
        query.count = 0
        if not self.metric.width:
            _scan_row(self, query)
            return
        if self.metric.depot and query.sector < 0:
            # The depot of a path is near every city, wherever the tree has it.
            if query.city == 0:
                _scan_row(self, query)
                return
            _consider(self, query, 0)
        # Upwards from the city's own leaf, so that the bound is tight early.
        node = self.leaf[query.city]
        _search(self, query, node, 0)
        while node > 1 and not _settled_within(self, query, node):
            _search(self, query, node ^ 1, _bound(self, query, node ^ 1))
            node //= 2

    cdef void deactivate(self, int city) noexcept nogil:
        self.inactive[city] = True
        cdef int node = self.leaf[city] if self.metric.width else 0
        while node and self.nodes[node].lowest_rank == self.rank[city]:
            _update_lowest_rank(self, node)
            node //= 2

    cdef void reactivate_all(self) noexcept nogil:
        cdef int node
        memset(self.inactive, 0, self.metric.n)
        for node in range(2 * self.leaves - 1, 0, -1):
            _update_lowest_rank(self, node)


cdef void _embed(const Metric* metric, int city, double* position) noexcept nogil:
    """Writes a city's three coordinates in the tree's space."""
    cdef const double* point = metric.points + city * metric.width
    cdef double radius = globe_radius(metric.point_rule)
    if metric.point_rule >= GEO:
        position[0] = radius * cos(point[0]) * cos(point[1])
        position[1] = radius * cos(point[0]) * sin(point[1])
        position[2] = radius * sin(point[0])
    else:
        position[0], position[1] = point[0], point[1]
        position[2] = point[2] if metric.width == 3 else 0


cdef int require_finished(KdTree tree) except -1:
    if not tree.finished:
        raise RuntimeError("the k-d tree is unfinished")
    return 0


cdef bint _out_of_time(Clock clock) except -1:
    """Lets signal handlers run, and says whether a budget in time has ended."""
    return clock is not None and clock.exhausted and clock.timed


cdef void _build_node(KdTree self, KdPoint* points, int number) noexcept nogil:
    """Finds the bounding box of a node's cities, and splits them evenly along its longest side."""
    cdef KdNode* node = self.nodes + number
    cdef int at, axis, longest = 0, middle = (node.first + node.last) // 2
    for axis in range(3):
        node.low[axis], node.high[axis] = INFINITY, -INFINITY
    for at in range(node.first, node.last):
        for axis in range(3):
            node.low[axis] = min(node.low[axis], points[at].at[axis])
            node.high[axis] = max(node.high[axis], points[at].at[axis])
    if number >= self.leaves:
        for at in range(node.first, node.last):
            self.leaf[points[at].city] = number
        return
    for axis in range(1, 3):
        if node.high[axis] - node.low[axis] > node.high[longest] - node.low[longest]:
            longest = axis
    _select(points, longest, node.first, node.last - 1, middle)
    self.nodes[2 * number].first, self.nodes[2 * number].last = node.first, middle
    self.nodes[2 * number + 1].first, self.nodes[2 * number + 1].last = middle, node.last


cdef void _select(KdPoint* points, int axis, int low, int high, int place) noexcept nogil:
    """Quickselect: reorders points[low..high] so that `place` has the point of that rank.

    See Hoare 1961, "Algorithm 65: Find". A library's would order ties differently from system to
    system.
    """
    cdef int i, j
    cdef unsigned int scramble = 1
    cdef double pivot
    while low < high:
        scramble = scramble * 1664525u + 1013904223u
        pivot = points[low + <int>(scramble >> 4) % (high - low + 1)].at[axis]
        i, j = low, high
        while i <= j:
            while points[i].at[axis] < pivot:
                i += 1
            while points[j].at[axis] > pivot:
                j -= 1
            if i <= j:
                points[i], points[j] = points[j], points[i]
                i, j = i + 1, j - 1
        if j < place:
            low = i
        if place < i:
            high = j


cdef void _update_lowest_rank(KdTree self, int number) noexcept nogil:
    """Recomputes a node's `lowest_rank`, from its children's or, in a leaf, from its cities."""
    cdef KdNode* node = self.nodes + number
    cdef int at
    if number < self.leaves:
        node.lowest_rank = min(
            self.nodes[2 * number].lowest_rank, self.nodes[2 * number + 1].lowest_rank
        )
        return
    node.lowest_rank = self.metric.n
    for at in range(node.first, node.last):
        if not self.inactive[self.cities[at]]:
            node.lowest_rank = min(node.lowest_rank, self.rank[self.cities[at]])


cdef inline bint _meets(const KdNode* node, const double* position, int sector) noexcept nogil:
    """Whether a node's box reaches inside each of the two lines that bound a sector."""
    cdef double west = node.low[0] - position[0], east = node.high[0] - position[0]
    cdef double south = node.low[1] - position[1], north = node.high[1] - position[1]
    cdef double x = _RAYS[sector], y = _RAYS[sector + 6 & 7]
    if max(x * south, x * north) < min(y * west, y * east):
        return False
    x, y = _RAYS[sector + 1 & 7], _RAYS[sector + 7 & 7]
    if min(x * south, x * north) > max(y * west, y * east):
        return False
    return west != 0 or east != 0 or south != 0 or north != 0


cdef inline double _bound(KdTree self, const KdQuery* query, int number) noexcept nogil:
    """A lower bound on the distance to any city of the node that the query may find."""
    cdef const KdNode* node = self.nodes + number
    cdef const double* position = self.coordinates + 3 * query.city
    cdef double gap[3]
    cdef int axis
    if query.sector >= 0 and not _meets(node, position, query.sector):
        return INFINITY
    for axis in range(3):
        gap[axis] = max(node.low[axis] - position[axis], position[axis] - node.high[axis], 0.0)
    return _least_distance(self, gap[0], gap[1], gap[2])


cdef inline bint _settled_within(KdTree self, const KdQuery* query, int number) noexcept nogil:
    """Whether all cities outside a node, which has the query's own, are too far to be found.

    Such a city lies on or beyond a face of the node's box, since a split parted it from the node.
    """
    cdef const KdNode* node = self.nodes + number
    cdef const double* position = self.coordinates + 3 * query.city
    cdef double gap = INFINITY
    cdef int axis
    if query.count < query.wanted:
        return False
    for axis in range(3 if self.metric.point_rule >= GEO else self.metric.width):
        gap = min(gap, position[axis] - node.low[axis], node.high[axis] - position[axis])
    return _least_distance(self, gap, 0, 0) > query.lengths[query.count - 1]


cdef inline double _least_distance(KdTree self, double x, double y, double z) noexcept nogil:
    """A lower bound on the distance of cities that are at least so far apart along each axis."""
    if self.metric.point_rule >= GEO:
        # A chord is shorter than its arc. The metre is for the error of acos near 1.
        return rounded(self.metric.rounding, max(norm(EUCLIDEAN, x, y, z) - 1e-3, 0.0))
    return rounded(self.metric.rounding, norm(self.metric.point_rule, x, y, z))


cdef inline bint _before(
    KdTree self, const KdQuery* query, int place, double length, uint32_t key
) noexcept nogil:
    """Whether a city with this distance and key comes before the query's entry at that place."""
    return length < query.lengths[place] or (
        length == query.lengths[place] and key < tie_key(self, query.city, query.cities[place])
    )


cdef void _search(KdTree self, KdQuery* query, int number, double bound) noexcept nogil:
    """Searches a subtree, nearer child first, unless its lower bound rules it out."""
    cdef const KdNode* node = self.nodes + number
    cdef const double* here = self.coordinates + 3 * query.city
    cdef const double* there
    cdef double left, right
    cdef int at
    if node.lowest_rank == self.metric.n or bound == INFINITY:
        return
    if query.count == query.wanted and not _before(
        self, query, query.count - 1, bound, node.lowest_rank
    ):
        return
    if number >= self.leaves:
        for at in range(node.first, node.last):
            if self.cities[at] < self.metric.depot:
                continue
            there = self.coordinates + 3 * self.cities[at]
            if query.sector < 0 or query.sector == sector_of(
                there[0] - here[0], there[1] - here[1]
            ):
                _consider(self, query, self.cities[at])
        return
    number *= 2
    left, right = _bound(self, query, number), _bound(self, query, number + 1)
    if right < left or (right == left and self.nodes[number + 1].lowest_rank == node.lowest_rank):
        number, left, right = number + 1, right, left
    _search(self, query, number, left)
    _search(self, query, number ^ 1, right)


cdef void _scan_row(KdTree self, KdQuery* query) noexcept nogil:
    """Answers a query from the city's row of the matrix."""
    cdef Metric metric = self.metric
    cdef int city, row = query.city
    cdef double threshold = INFINITY
    for city in range(metric.n):
        if distance(&metric, row, city) <= threshold:
            _consider(self, query, city)
            if query.count == query.wanted:
                threshold = query.lengths[query.count - 1]


cdef inline void _consider(KdTree self, KdQuery* query, int city) noexcept nogil:
    """Inserts a city among the query's nearest, if it belongs there."""
    if self.inactive[city] or city == query.city:
        return
    cdef double length = distance(&self.metric, query.city, city)
    cdef int place = query.count
    if place == query.wanted and length > query.lengths[place - 1]:
        return
    cdef uint32_t key = tie_key(self, query.city, city)
    if place < query.wanted:
        query.count += 1
    elif _before(self, query, place - 1, length, key):
        place -= 1
    else:
        return
    while place and _before(self, query, place - 1, length, key):
        query.cities[place] = query.cities[place - 1]
        query.lengths[place] = query.lengths[place - 1]
        place -= 1
    query.cities[place], query.lengths[place] = city, length
