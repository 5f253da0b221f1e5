"""Held and Karp's penalties, and the candidate edges that Helsgaun (2000) draws from them."""

import numpy as np

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport INT32_MAX
from libc.string cimport memcpy

from noisebench.kernels.arena cimport Arena
from noisebench.kernels.clock cimport Clock
from noisebench.kernels.tsp.metric cimport address
from noisebench.kernels.tsp.candidate_set.graph cimport Road, CandidateGraph, enter, ranked, root_of


@cython.final
cdef class OneTree:
    """The lightest tree that spans all cities but the first, with the two lightest roads of that.

    A road weighs its length and its ends' penalties. A tour is such a tree, and penalties add the
    same to all tours. So those that raise the tree's weight make it look like a short tour.
    """

    cdef CandidateGraph roads
    cdef Arena arena
    cdef int n
    cdef double unit
    cdef readonly object penalties
    cdef readonly double bound
    cdef double* penalty
    cdef double* trial
    cdef double* drift
    cdef int* excess  # degree - 2
    cdef int* parents
    cdef int* sizes
    # The same unions without path compression, and the rank of the road that made each.
    cdef int* above
    cdef int* joined_at

    def __init__(self, CandidateGraph roads not None):
        self.roads, self.n, self.unit = roads, roads.metric.n, roads.unit
        self.arena = Arena()
        self.penalties = np.zeros(self.n)
        self.penalty = <double*>address(self.penalties)
        self.bound = -INFINITY
        self.trial = <double*>self.arena.take(self.n, sizeof(double))
        self.drift = <double*>self.arena.take(self.n, sizeof(double))
        self.excess = <int*>self.arena.take(self.n, sizeof(int))
        self.parents = <int*>self.arena.take(self.n, sizeof(int))
        self.sizes = <int*>self.arena.take(self.n, sizeof(int))
        self.above = <int*>self.arena.take(self.n, sizeof(int))
        self.joined_at = <int*>self.arena.take(self.n, sizeof(int))

    def ascend(self, Clock clock not None, int most):
        """Subgradient steps, as many as `most` or as the budget allows. A tree counts n trials."""
        cdef int city, done
        cdef double bound, step
        for done in range(most):
            if clock.exhausted or clock.limit - clock.trials < self.n:
                break
            step = self.unit * 0.01 ** max(<double>done / most, clock.progress)
            clock.trials += self.n
            bound = self._span(self.trial)
            if bound > self.bound:
                self.bound = bound
                memcpy(self.penalty, self.trial, self.n * sizeof(double))
            for city in range(self.n):
                self.drift[city] = 0.5 * (self.drift[city] + self.excess[city])
                self.trial[city] += step * self.drift[city]

    def candidates(self, int k):
        """For each city, the k roads that add least to the tree, for their length, if forced in.

        A row holds their other ends, by length plus penalty, and then -1 if there are fewer.
        """
        cdef int rank, city, at
        cdef const Road* road
        cdef double weight, alpha
        result = np.full((self.n, k), -1, np.int32)
        alphas = np.full((self.n, k), np.inf)
        cdef int* rows = <int*>address(result)
        cdef double* by_alpha = <double*>address(alphas)
        self._span(self.penalty)
        for rank in range(self.roads.count):
            road = self.roads.roads + ranked(self.roads, rank)
            weight = _weight(road, self.penalty)
            at = ranked(self.roads, min(rank, self._bottleneck(road.a, road.b)))
            alpha = weight - _weight(self.roads.roads + at, self.penalty)
            # A long road is allowed more, or none would be left to tie clusters in another way.
            alpha /= 1 + 10 * max(road.length, 0.0) / self.unit
            for city in (road.a, road.b):
                at = city * k
                _admit(rows + at, by_alpha + at, k, road.a ^ road.b ^ city, alpha)
        return result

    cdef double _span(self, const double* penalty) noexcept nogil:
        """Kruskal's algorithm, in which city 0 joins nothing. Returns the bound."""
        cdef const Road* road
        cdef int rank, a, b, missing = self.n
        cdef double total = 0, scale = 1 / self.unit
        for rank in range(self.roads.count):
            enter(self.roads, rank, _weight(self.roads.roads + rank, penalty) * scale)
        self.roads.sort()
        for a in range(self.n):
            self.parents[a], self.sizes[a], self.excess[a], self.joined_at[a] = a, 1, -2, INT32_MAX
        for rank in range(self.roads.count):
            road = self.roads.roads + ranked(self.roads, rank)
            a, b = root_of(self.parents, road.a), root_of(self.parents, road.b)
            if a == b:
                continue
            if a and b:
                if self.sizes[a] > self.sizes[b]:
                    a, b = b, a
                self.parents[a], self.above[a], self.joined_at[a] = b, b, rank
                self.sizes[b] += self.sizes[a]
            elif self.excess[0] < 0:
                self.joined_at[0] = rank
            else:
                continue
            total += road.length
            self.excess[road.a] += 1
            self.excess[road.b] += 1
            missing -= 1
            if not missing:
                break
        for a in range(self.n):
            total += self.excess[a] * penalty[a]
        return total

    cdef int _bottleneck(self, int a, int b) noexcept nogil:
        """The rank of the road that one between a and b would push out of the tree."""
        cdef int rank = 0
        if not (a and b):
            return self.joined_at[0]
        while a != b:
            if self.joined_at[a] > self.joined_at[b]:
                a, b = b, a
            rank, a = self.joined_at[a], self.above[a]
        return rank


cdef inline double _weight(const Road* road, const double* penalty) noexcept nogil:
    return road.length + penalty[road.a] + penalty[road.b]


cdef inline void _admit(int* row, double* alphas, int k, int city, double alpha) noexcept nogil:
    """Appends to a row. A full one first loses its worst entry, if the new one is better."""
    cdef int at, worst = 0
    for at in range(1, k):
        worst = at if alphas[at] > alphas[worst] else worst
    if alpha >= alphas[worst]:
        return
    while worst + 1 < k and row[worst + 1] >= 0:
        row[worst], alphas[worst] = row[worst + 1], alphas[worst + 1]
        worst += 1
    row[worst], alphas[worst] = city, alpha
