"""The assignment relaxation of the asymmetric TSP, and the tours and candidates that come of it.

An assignment gives each city a successor, all different, and so splits the cities into cycles. The
shortest is found by shortest augmenting paths (Jonker and Volgenant 1987, "A shortest augmenting
path algorithm for dense and sparse linear assignment problems"). SciPy's solver would not do: it
cannot be stopped at the end of a budget, and does not give the potentials.

The potential of a city is what it is worth to enter it. Every tour enters each city once, so taking
the potentials off the arcs changes no ranking of tours. But arcs that are short after that are much
likelier to be in a good tour than those that were short before. They are called reduced lengths.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY

from noisebench.kernels.arena cimport Arena
from noisebench.kernels.arrays cimport address, new_ints
from noisebench.kernels.clock cimport Clock
from noisebench.kernels.random cimport Random, below, permute
from noisebench.kernels.tsp.metric cimport Distances, Metric, distance
from noisebench.kernels.union_find cimport root_of


@cython.final
cdef class Assignment:
    """An assignment of successors, which `solve` makes the shortest one.

    Each method stops early if the budget ends, and still gives a valid result. A scan of all the
    arcs that leave a city is one trial.

    Args:
        distances: The matrix, of at least two cities.
        clock: The budget.
        random: The stream for all random choices.

    Attributes:
        potentials: The potential of each city.
    """

    cdef Distances distances
    cdef const Metric* metric
    cdef Clock clock
    cdef Random random
    cdef Arena arena
    cdef int n
    cdef readonly object potentials
    cdef double* potential
    cdef int* after  # each city's successor, or -1
    cdef int* before  # and its predecessor
    cdef int* shuffled  # the cities in a random order, by which ties are decided
    # Working memory, by city.
    cdef double* reach
    cdef int* came_from
    cdef int* pending

    def __init__(self, Distances distances not None, Clock clock not None, Random random not None):
        cdef int city, n = len(distances)
        if n < 2:
            raise ValueError("an assignment needs two cities")
        self.distances, self.metric, self.n = distances, &distances.metric, n
        self.clock, self.random, self.arena = clock, random, Arena()
        self.potentials = np.zeros(n)
        self.potential = <double*>address(self.potentials)
        self.reach = <double*>self.arena.take(n, sizeof(double))
        self.after, self.before, self.shuffled = self._ints(), self._ints(), self._ints()
        self.came_from, self.pending = self._ints(), self._ints()
        permute(&random.rng, self.shuffled, n)
        for city in range(n):
            self.after[city] = self.before[city] = -1

    cdef int* _ints(self) except NULL:
        return <int*>self.arena.take(self.n, sizeof(int))

    cdef bint _may_scan(self) except -1:
        """Counts a scan of one city's arcs, or returns False if the budget has ended."""
        self.clock.poll_signals()
        if self.clock.over():
            return False
        self.clock.trials += 1
        return True

    cdef inline double _reduced(self, int tail, int head) noexcept nogil:
        return distance(self.metric, tail, head) - self.potential[head]

    def solve(self):
        """Finds the shortest assignment, and returns whether the budget sufficed for that."""
        cdef int k
        if not self._reduce_columns():
            return False
        for k in range(self.n):
            if self.after[self.shuffled[k]] < 0 and not self._augment(self.shuffled[k]):
                return False
        return True

    def successors(self):
        """Each city's successor, or -1 if it has none yet."""
        return [self.after[city] for city in range(self.n)]

    cdef bint _reduce_columns(self) except -1:
        """Makes each potential the shortest arc into its city, once every row's least is 0."""
        cdef int tail, head
        cdef double least
        for head in range(self.n):
            self.reach[head] = INFINITY
        for tail in range(self.n):
            if not self._may_scan():
                return False
            least = INFINITY
            for head in range(self.n):
                if head != tail:
                    least = min(least, distance(self.metric, tail, head))
            for head in range(self.n):
                if head != tail:
                    self.reach[head] = min(
                        self.reach[head], distance(self.metric, tail, head) - least
                    )
        for head in range(self.n):
            self.potential[head] = self.reach[head]
        return True

    cdef bint _augment(self, int start) except -1:
        """Gives one more city a successor, along the cheapest chain of reassignments.

        It is Dijkstra's algorithm over the heads of arcs. Each assigned arc is the shortest reduced
        one from its tail, and the change of the potentials at the end keeps that so.
        """
        cdef int* pending = self.pending  # the heads that are not reached yet, then the others
        cdef double* reach = self.reach
        cdef int k, head, nearest, left = self.n, tail = start
        cdef double length, lowest, offset = 0
        for k in range(self.n):
            pending[k], reach[k] = self.shuffled[k], INFINITY
        while True:
            if not self._may_scan():
                return False
            lowest, nearest = INFINITY, 0
            for k in range(left):
                head = pending[k]
                length = offset + self._reduced(tail, head)
                if length < reach[head] and head != tail:
                    reach[head], self.came_from[head] = length, tail
                if reach[head] < lowest or (reach[head] == lowest and self.before[head] < 0):
                    lowest, nearest = reach[head], k
            left -= 1
            head = pending[nearest]
            pending[nearest], pending[left] = pending[left], head
            if self.before[head] < 0:
                break
            tail = self.before[head]
            offset = lowest - self._reduced(tail, head)
        for k in range(left, self.n):
            self.potential[pending[k]] += reach[pending[k]] - lowest
        while head >= 0:
            tail = self.before[head] = self.came_from[head]
            self.after[tail], head = head, self.after[tail]
        return True

    def candidates(self, int width):
        """A row for each city, with its successors by rising reduced length; None if cut short.

        Args:
            width: How many, which must be fewer than the cities.
        """
        if not 0 < width < self.n:
            raise ValueError("there are not so many successors")
        rows = np.empty((self.n, width), np.int32)
        cdef int* row = <int*>address(rows)
        cdef double* lengths = self.reach
        cdef int tail, head, k, at, count, first
        cdef double length
        for tail in range(self.n):
            if not self._may_scan():
                return None
            count, first = 0, below(&self.random.rng, self.n)  # or ties would favour a few cities
            for k in range(first, first + self.n):
                head = self.shuffled[k - self.n if k >= self.n else k]
                length = self._reduced(tail, head)
                if head == tail or (count == width and length >= lengths[width - 1]):
                    continue
                count = min(count + 1, width)
                at = count - 1
                while at and lengths[at - 1] > length:
                    row[at], lengths[at] = row[at - 1], lengths[at - 1]
                    at -= 1
                row[at], lengths[at] = head, length
            row += width
        return rows

    def nearest_tour(self):
        """The nearest-neighbour tour from a random city, for a budget too short for anything else.

        If even that is cut short, the remaining cities follow in a random order.
        """
        tour = new_ints(self.n)
        cdef int* cities = <int*>address(tour)
        cdef int at, k, nearest
        cdef double length, least
        permute(&self.random.rng, cities, self.n)
        for at in range(1, self.n):
            if not self._may_scan():
                break
            nearest, least = at, INFINITY
            for k in range(at, self.n):
                length = self._reduced(cities[at - 1], cities[k])
                if length < least:
                    nearest, least = k, length
            cities[at], cities[nearest] = cities[nearest], cities[at]
        return tour

    def patched_tour(self):
        """A tour made by joining the assignment's cycles, which it then replaces.

        The smallest cycle is joined to another by the cheapest exchange of two arcs, again and
        again (Karp 1979, "A patching algorithm for the nonsymmetric traveling-salesman problem").
        If the budget ends first, the cycles that are left follow each other in any order.
        """
        cdef int* cycle_of = self.came_from  # union-find over the cities
        cdef int* sizes = self.pending
        cdef int k, city, root, smallest
        if -1 in self.successors():
            raise RuntimeError("the assignment is unfinished")
        for city in range(self.n):
            cycle_of[city], sizes[city] = city, 0
        for city in range(self.n):
            cycle_of[root_of(cycle_of, city)] = root_of(cycle_of, self.after[city])
        for city in range(self.n):
            sizes[root_of(cycle_of, city)] += 1
        while True:
            smallest = root_of(cycle_of, 0)
            for k in range(self.n):
                if 0 < sizes[self.shuffled[k]] < sizes[smallest]:
                    smallest = self.shuffled[k]
            if sizes[smallest] == self.n:
                break
            city = self._join(smallest, cycle_of)
            if city < 0:
                break
            root = cycle_of[smallest] = root_of(cycle_of, city)
            sizes[root], sizes[smallest] = sizes[root] + sizes[smallest], 0
        return self._cycles_in_a_row(sizes)

    cdef int _join(self, int cycle, int* cycle_of) except -2:
        """Joins a cycle to another, and returns a city of that one, or -1 if the budget ends."""
        cdef int a = cycle, best_a = -1, best_c = -1, b, c, d
        cdef double delta, least = INFINITY
        while True:  # a → b and d → c become a → c and d → b
            if not self._may_scan():
                return -1
            b = self.after[a]
            for c in range(self.n):
                d = self.before[c]
                delta = distance(self.metric, a, c) + distance(self.metric, d, b)
                delta -= distance(self.metric, a, b) + distance(self.metric, d, c)
                if delta < least and root_of(cycle_of, c) != cycle:
                    least, best_a, best_c = delta, a, c
            a = b
            if a == cycle:
                break
        if best_a >= 0:
            b, d = self.after[best_a], self.before[best_c]
            self.after[best_a], self.before[best_c] = best_c, best_a
            self.after[d], self.before[b] = b, d
        return best_c

    cdef object _cycles_in_a_row(self, const int* sizes):
        """The cities of one cycle after another. `sizes` is 0 but for one city of each."""
        tour = new_ints(self.n)
        cdef int* out = <int*>address(tour)
        cdef int root, city, k
        for root in range(self.n):
            city = root
            for k in range(sizes[root]):
                out[k], city = city, self.after[city]
            out += sizes[root]
        return tour
