"""Neighbour lists with their distances, which all the searches of an instance share."""

cimport cython
from libc.stdint cimport int64_t

from noisebench.kernels.arrays cimport address, as_ints
from noisebench.kernels.tsp.metric cimport Metric, distance

cdef enum:
    CACHED_ROWS = 1024  # what a sweep read so many rows ago is probably still in the cache
    LOOK_AHEAD = 6  # rows, at least, between a prefetch and the use


cdef list read_lists(lists, ListArrays* arrays):
    members, begin = as_ints(lists.members), as_ints(lists.begin)
    own, counts = as_ints(lists.own), as_ints(lists.counts)
    arrays.members, arrays.begin = <int*>address(members), <int*>address(begin)
    arrays.own, arrays.counts = <int*>address(own), <int*>address(counts)
    return [members, begin, own, counts]


@cython.final
cdef class NeighbourTable:
    """A table of each city's neighbours and of their distances from it, in the order of a sweep.

    Args:
        distances: The instance.
        lists: A `NeighbourLists` (see problems/tsp/neighbour_lists.py).
        most_entries: If the lists have more pairs, searches work out each entry when they need it.
            It changes no result. An entry takes 12 bytes, and the default keeps memory O(n) and
            the entries within 200 MB.
    """

    def __init__(self, Distances distances not None, lists, most_entries=None):
        cdef int city, row, start = 0, n = len(distances)
        if not len(lists.counts) == len(lists.order) == n:
            raise ValueError("the neighbour lists belong to another instance")
        self.distances, self.lists, self.arena = distances, lists, Arena()
        self.owners = read_lists(lists, &self.arrays)
        self.cities = <TableCity*>self.arena.take(n + 1, sizeof(TableCity))
        for city in range(n):
            self.size += self.arrays.counts[city]
            self.longest = max(self.longest, self.arrays.counts[city])
            self.cities[city + 1].pairs_before = self.size
        _make_guide(self, n)

        if most_entries is None:
            most_entries = min(64 * len(distances) + 2**20, 2**24)
        if self.size <= most_entries:
            self.neighbours = <int*>self.arena.take(self.size + TABLE_PAD, sizeof(int))
            self.lengths = <double*>self.arena.take(self.size + TABLE_PAD, sizeof(double))
        self.rows = <TableRow*>self.arena.take(n, sizeof(TableRow))
        entries = as_ints(lists.order)
        cdef const int* order = <int*>address(entries)
        for row in range(n):
            city = order[row]
            self.rows[row].city, self.rows[row].start = city, start
            self.rows[row].count = self.arrays.counts[city]
            self.cities[city].row, self.cities[city].start = row, start
            if self.neighbours:
                self.fill(
                    city, 0, self.rows[row].count, self.neighbours + start, self.lengths + start
                )
                start += self.rows[row].count
        if self.neighbours:
            _schedule_prefetches(self, n)

    cdef void fill(
        self, int city, int first, int last, int* neighbours, double* lengths
    ) noexcept nogil:
        cdef Metric metric = self.distances.metric
        cdef int k
        for k in range(last - first):
            neighbours[k] = listed_neighbour(&self.arrays, city, first + k)
        for k in range(last - first):
            lengths[k] = distance(&metric, city, neighbours[k])


cdef int _make_guide(NeighbourTable self, int n) except -1:
    """Makes steps of at most half an average list, so that few span more than two cities."""
    cdef int city = 0
    cdef int64_t g
    self.shift = max(0, int(self.size // max(n, 1)).bit_length() - 2)
    self.guide = <int*>self.arena.take((self.size >> self.shift) + 1, sizeof(int))
    for g in range(((self.size - 1) >> self.shift) + 1):
        while self.cities[city + 1].pairs_before <= g << self.shift:
            city += 1
        self.guide[g] = city
    return 0


cdef int _schedule_prefetches(NeighbourTable self, int n) except -1:
    """Sets each row's `upcoming` cities: later rows' neighbours that no recent row has.

    Near cities lie far apart in memory, unless a file sorts them. Such neighbours come in bursts,
    so those that do not fit into one row go to the rows before it.
    """
    cdef Arena temporary = Arena()
    cdef int* cached_until = <int*>temporary.take(n, sizeof(int))  # a row, by city
    cdef int* cold = <int*>temporary.take(self.size, sizeof(int))  # those neighbours, in order
    cdef int* cold_before = <int*>temporary.take(n, sizeof(int))  # how many, by row
    cdef int row, entry, city, k, count = 0
    for row in range(n):
        cold_before[row] = count
        for entry in range(self.rows[row].start, self.rows[row].start + self.rows[row].count):
            city = self.neighbours[entry]
            if cached_until[city] <= row:
                cold[count] = city
                count += 1
            cached_until[city] = row + CACHED_ROWS
    for row in range(n - 1, LOOK_AHEAD - 1, -1):
        for k in range(2):
            if count > cold_before[row]:
                count -= 1
                self.rows[row - LOOK_AHEAD].upcoming[k] = cold[count]
    return 0
