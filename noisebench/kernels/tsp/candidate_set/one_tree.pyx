"""Minimum 1-trees: the Held-Karp lower bound, and the candidate set by alpha-nearness (α-nearness).

See Held and Karp 1971, "The traveling-salesman problem and minimum spanning trees: part II", and
Helsgaun 2000, "An effective implementation of the Lin-Kernighan traveling salesman heuristic".

A 1-tree is a tree that spans all cities but the first, together with two edges at the first. Every
tour is one. Let each city have a penalty, which is added to the weight of its edges. That adds the
same to every tour, but changes which 1-tree is lightest. Penalties that raise the bound make the
lightest 1-tree look like a short tour. The alpha of an edge is by how much that tree gets heavier
if it must contain the edge.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport INT32_MAX
from libc.string cimport memcpy

from noisebench.kernels.arena cimport Arena
from noisebench.kernels.arrays cimport address
from noisebench.kernels.clock cimport Clock
from noisebench.kernels.tsp.candidate_set.graph cimport (
    CandidateGraph, Edge, edge_of_rank, set_edge_weight,
)
from noisebench.kernels.union_find cimport root_of


@cython.final
cdef class OneTree:
    """The minimum 1-tree within a candidate graph, and the search for its cities' penalties.

    `penalties` are the best so far, and `bound` is theirs. It bounds the tours of the candidate
    graph.

    Args:
        graph: A connected candidate graph.
    """

    cdef CandidateGraph graph
    cdef Arena arena
    cdef int n
    cdef double unit
    cdef readonly object penalties
    cdef readonly double bound
    cdef double* penalty  # the entries of `penalties`
    cdef double* current  # the penalties of the ascent's present step
    cdef double* direction  # a running mean of the subgradients
    cdef int* excess  # each city's degree less 2: the subgradient
    # Union-find, for Kruskal's algorithm.
    cdef int* parents
    cdef int* sizes
    # The same unions without path compression, and the rank of the edge that made each.
    cdef int* above
    cdef int* joined_at

    def __init__(self, CandidateGraph graph not None):
        self.graph, self.n, self.unit = graph, graph.metric.n, graph.unit
        self.arena = Arena()
        self.penalties = np.zeros(self.n)
        self.penalty = <double*>address(self.penalties)
        self.bound = -INFINITY
        self.current = <double*>self.arena.take(self.n, sizeof(double))
        self.direction = <double*>self.arena.take(self.n, sizeof(double))
        self.excess = <int*>self.arena.take(self.n, sizeof(int))
        self.parents = <int*>self.arena.take(self.n, sizeof(int))
        self.sizes = <int*>self.arena.take(self.n, sizeof(int))
        self.above = <int*>self.arena.take(self.n, sizeof(int))
        self.joined_at = <int*>self.arena.take(self.n, sizeof(int))

    def ascend(self, Clock clock not None, int most):
        """Raises the bound by subgradient ascent on the penalties, with shrinking steps.

        Args:
            clock: The budget. Each step builds a tree, which counts as n trials.
            most: The number of steps, if the budget allows.
        """
        cdef int city, done
        cdef double bound, step
        for done in range(most):
            if clock.exhausted or clock.limit - clock.trials < self.n:
                break
            step = self.unit * 0.01 ** max(<double>done / most, clock.progress)
            clock.trials += self.n
            bound = self._build_tree(self.current)
            if bound > self.bound:
                self.bound = bound
                memcpy(self.penalty, self.current, self.n * sizeof(double))
            for city in range(self.n):
                self.direction[city] = 0.5 * (self.direction[city] + self.excess[city])
                self.current[city] += step * self.direction[city]

    def candidates(self, int k, Clock clock=None):
        """For each city, the edges of the lowest alpha, relative to their length.

        Args:
            k: How many a city gets, at least 1.
            clock: A budget. If its time ends, the longer edges are missing from the rows.

        Returns:
            A row for each city with the other ends of its edges, sorted by length plus penalty, and
            then -1 if there are fewer than k.
        """
        cdef int rank, at
        cdef const Edge* edge
        cdef double weight, alpha
        result = np.full((self.n, k), -1, np.int32)
        alphas = np.full((self.n, k), np.inf)
        cdef int* rows = <int*>address(result)
        cdef double* by_alpha = <double*>address(alphas)
        self._build_tree(self.penalty)
        for rank in range(self.graph.count):
            if not rank % 1024 and clock is not None and clock.exhausted and clock.timed:
                break
            edge = self.graph.edges + edge_of_rank(self.graph, rank)
            weight = _weight(edge, self.penalty)
            at = edge_of_rank(self.graph, min(rank, self._bottleneck(edge.a, edge.b)))
            alpha = weight - _weight(self.graph.edges + at, self.penalty)
            # A long edge is allowed a higher alpha, or clusters would keep only the tree's links.
            alpha /= 1 + 10 * max(edge.length, 0.0) / self.unit
            _insert_candidate(rows + edge.a * k, by_alpha + edge.a * k, k, edge.b, alpha)
            _insert_candidate(rows + edge.b * k, by_alpha + edge.b * k, k, edge.a, alpha)
        return result

    cdef double _build_tree(self, const double* penalty) noexcept nogil:
        """Builds the minimum 1-tree by Kruskal's algorithm, and returns its bound.

        City 0 takes its two lightest edges, and they unite no sets.
        """
        cdef const Edge* edge
        cdef int rank, a, b, missing = self.n
        cdef double total = 0, scale = 1 / self.unit
        for rank in range(self.graph.count):
            set_edge_weight(self.graph, rank, _weight(self.graph.edges + rank, penalty) * scale)
        self.graph.sort()
        for a in range(self.n):
            self.parents[a], self.sizes[a], self.excess[a], self.joined_at[a] = a, 1, -2, INT32_MAX
        for rank in range(self.graph.count):
            edge = self.graph.edges + edge_of_rank(self.graph, rank)
            a, b = root_of(self.parents, edge.a), root_of(self.parents, edge.b)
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
            total += edge.length
            self.excess[edge.a] += 1
            self.excess[edge.b] += 1
            missing -= 1
            if not missing:
                break
        for a in range(self.n):
            total += self.excess[a] * penalty[a]
        return total

    cdef int _bottleneck(self, int a, int b) noexcept nogil:
        """The rank of the edge that one between a and b would push out of the tree.

        That is the heaviest on the tree's path from a to b: the edge that first united their sets.
        """
        cdef int rank = 0
        if not (a and b):
            return self.joined_at[0]
        while a != b:
            if self.joined_at[a] > self.joined_at[b]:
                a, b = b, a
            rank, a = self.joined_at[a], self.above[a]
        return rank


cdef inline double _weight(const Edge* edge, const double* penalty) noexcept nogil:
    return edge.length + penalty[edge.a] + penalty[edge.b]


cdef inline void _insert_candidate(
    int* row, double* alphas, int k, int city, double alpha
) noexcept nogil:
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
