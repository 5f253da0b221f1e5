"""Tours that improve each other by edge assembly (Nagata and Kobayashi 2013)."""

import numpy as np

cimport cython
from libc.math cimport INFINITY, fabs, log
from libc.stdint cimport int64_t
from libc.string cimport memcpy

from noisebench.kernels.arena cimport Arena
from noisebench.kernels.clock cimport Clock
from noisebench.kernels.tsp.metric cimport Distances, Metric, address, distance
from noisebench.kernels.random cimport Random, Rng, below, bits, permute
from noisebench.kernels.tsp.candidate_set.graph cimport root_of

include "eax_crossover.pxi"

cdef enum:
    CHILDREN = 20


@cython.final
cdef class EaxPopulation:
    """Up to `room` tours. Subtours are joined along `candidates`, a row a city."""

    cdef Distances distances
    cdef Clock clock
    cdef Random random
    cdef Arena arena
    cdef object candidates
    cdef Assembly work
    cdef int n, room, size
    cdef int* tours
    cdef double* costs
    cdef int* turns
    cdef int* census  # the same links by city, then by tour, to count the tours that have an edge
    cdef double* entropy  # the share of an edge that so many tours have
    cdef int* winner  # the best child so far: a city and its two links, for each that it changes

    def __init__(
        self, Distances distances not None, candidates, int room, Clock clock, Random random
    ):
        cdef int k, n = distances.metric.n
        cdef Assembly* work = &self.work
        self.candidates = np.ascontiguousarray(candidates, np.int32)
        if len(candidates) != n or candidates.max(initial=0) >= n:
            raise ValueError("the candidates belong to another instance")
        self.distances, self.clock, self.random = distances, clock, random
        self.n, self.room = n, room
        self.arena = Arena()
        self.tours, self.census = self._take(2 * n, room), self._take(2 * n, room)
        self.turns, self.winner = self._take(room, 1), self._take(n, 3)
        self.costs = <double*>self.arena.take(room, sizeof(double))
        self.entropy = <double*>self.arena.take(room + 1, sizeof(double))
        for k in range(1, room + 1):
            self.entropy[k] = -k * log(k)
        work.n, work.metric, work.rng = n, &distances.metric, &random.rng
        work.near, work.width = <int*>address(self.candidates), candidates.shape[1]
        cdef double* lengths = <double*>self.arena.take(n * work.width, sizeof(double))
        for k in range(n * work.width):
            lengths[k] = distance(work.metric, k // work.width, max(work.near[k], 0))
        work.near_lengths = lengths
        work.order, work.position, work.open = self._take(n, 1), self._take(n, 1), self._take(n, 1)
        work.unused[0], work.unused[1] = self._take(n, 2), self._take(n, 2)
        work.path, work.seen, work.cycles = self._take(n, 2), self._take(n, 2), self._take(n, 2)
        work.cycle_ends, work.child = self._take(n, 1), self._take(n, 2)
        work.touched, work.members = self._take(n, 1), self._take(n, 1)
        work.cuts, work.owners, work.sizes = self._take(n, 1), self._take(n, 1), self._take(n, 1)
        work.is_touched, work.is_member = <char*>self._take(n, 1), <char*>self._take(n, 1)

    cdef int* _take(self, size_t count, size_t each) except NULL:
        return <int*>self.arena.take(count * each, sizeof(int))

    def __len__(self):
        return self.size

    def add(self, tour):
        """Takes in a tour of at least four cities."""
        cdef int at, city, n = self.n
        order = np.ascontiguousarray(tour, np.int32)
        if self.size == self.room:
            raise ValueError("the population is full")
        if n < 4 or len(order) != n or not np.array_equal(np.bincount(order), np.ones(n)):
            raise ValueError("not a tour of this instance, or one of fewer than four cities")
        cdef const int* cities = <int*>address(order)
        cdef int links[2]
        self.costs[self.size] = 0
        for at in range(n):
            city = cities[at]
            links[0], links[1] = cities[at - 1 if at else n - 1], cities[(at + 1) % n]
            self._set(self.size, city, links)
            self.costs[self.size] += distance(self.work.metric, city, links[0])
        self.size += 1

    def best_cost(self):
        """The length of the shortest tour, as a double; infinite if there is none."""
        return min(self.lengths(), default=INFINITY)

    def best_solution(self):
        """The shortest tour."""
        return self.tour(np.argmin(self.lengths()))

    def lengths(self):
        """The length of each tour, as a double."""
        return [self.costs[k] for k in range(self.size)]

    def tour(self, int member):
        """One tour's cities, in order."""
        if not 0 <= member < self.size:
            raise IndexError(f"there is no tour {member}")
        result = np.empty(self.n, np.int32)
        cdef int* cities = <int*>address(result)
        cdef const int* links = self._tour(member)
        cdef int at, city = 0, previous = links[0]
        for at in range(self.n):
            cities[at] = city
            city, previous = links[2 * city] ^ links[2 * city + 1] ^ previous, city
        return result

    def breed(self):
        """One generation: each tour may give way to one of its children. Returns how many did."""
        cdef int k, replaced = 0
        cdef int64_t left
        permute(&self.random.rng, self.turns, self.size)
        for k in range(self.size):
            self.clock.attend()
            if self.clock.over():
                break
            left = self.clock.limit - self.clock.trials
            self.work.left = left - 1
            with nogil:
                replaced += self._mate(self.turns[k], self.turns[(k + 1) % self.size])
            self.clock.trials += left - self.work.left
        self.clock.accepted += replaced
        return replaced

    cdef inline int* _tour(self, int member) noexcept nogil:
        return self.tours + <size_t>member * 2 * self.n

    cdef inline void _set(self, int member, int city, const int* links) noexcept nogil:
        memcpy(self._tour(member) + 2 * city, links, 2 * sizeof(int))
        memcpy(self.census + 2 * (<size_t>city * self.room + member), links, 2 * sizeof(int))

    cdef bint _mate(self, int a, int b) noexcept nogil:
        """Of the shorter children, the one that gains most for the entropy it loses replaces A."""
        cdef Assembly* work = &self.work
        cdef int k, number, changes = 0
        cdef int differing = _compare(work, self._tour(a), self._tour(b))
        cdef double merit, most = 0, delta = 0, noise = 1e-13 * fabs(self.costs[a])
        for number in range(_trace(work, differing, CHILDREN)):
            if work.left > 0 and _assemble(work, number) and work.delta < -noise:
                merit = -work.delta / max(self._entropy_lost(), 1e-9)
                # A copy of B would gain nothing for the population.
                if merit > most and fabs(self.costs[a] + work.delta - self.costs[b]) > noise:
                    most, delta, changes = merit, work.delta, work.touches
                    for k in range(changes):
                        self.winner[3 * k] = work.touched[k]
                        self.winner[3 * k + 1] = work.child[2 * work.touched[k]]
                        self.winner[3 * k + 2] = work.child[2 * work.touched[k] + 1]
            _forget_child(work)
        for k in range(changes):
            self._set(a, self.winner[3 * k], self.winner + 3 * k + 1)
        self.costs[a] += delta
        return changes > 0

    cdef double _entropy_lost(self) noexcept nogil:
        cdef int k, side, city, count
        cdef const int* old
        cdef const int* new
        cdef double lost = 0
        for k in range(self.work.touches):
            city = self.work.touched[k]
            old, new = self.work.parent + 2 * city, self.work.child + 2 * city
            for side in range(2):
                if old[side] > city and old[side] != new[0] and old[side] != new[1]:
                    count = self._count(city, old[side])
                    lost += self.entropy[count] - self.entropy[count - 1]
                if new[side] > city and new[side] != old[0] and new[side] != old[1]:
                    count = self._count(city, new[side])
                    lost += self.entropy[count] - self.entropy[count + 1]
        return lost

    cdef inline int _count(self, int city, int other) noexcept nogil:
        cdef const int* links = self.census + 2 * <size_t>city * self.room
        cdef int k, count = 0
        for k in range(2 * self.size):
            count += links[k] == other
        return count
