"""A problem as a compiled plug-in: the maximum cut."""

import numpy as np

from libc.stdint cimport int64_t

from noisebench.plugin cimport Clock, Neighbourhood, Random, below
from noisebench.plugin import Problem


cdef class Flips(Neighbourhood):
    """The flip neighbourhood: a move takes one vertex to the other side of the cut.

    The cost is minus the weight of the cut. Each vertex is an item, with a single option.

    Args:
        weights: The symmetric matrix of the edges' weights, as int64.
        clock: The budget.
        random: The stream for all random choices.
    """

    cdef const int64_t[:, ::1] weights
    cdef int[::1] side
    cdef int64_t[::1] change  # in cost, if each vertex were flipped

    def __init__(self, weights, Clock clock, Random random):
        n = len(weights)
        super().__init__(n, n, 1, clock, random)  # length, items, most options of an item
        self.moves = n
        self.most_terms = n
        self.weights = weights
        self.side = np.zeros(n, np.intc)
        self.change = np.zeros(n, np.int64)

    cdef int options(self, int item) noexcept nogil:
        return 1

    cdef double delta(self, int item, int option) noexcept nogil:
        return self.change[item]

    cdef void apply(self, int item, int option) noexcept nogil:
        cdef int other
        self.whole += self.change[item]
        self.side[item] ^= 1
        self.change[item] = -self.change[item]
        for other in range(self.length):
            if self.side[other] == self.side[item]:
                self.change[other] -= 2 * self.weights[item, other]
            else:
                self.change[other] += 2 * self.weights[item, other]

    cdef bint valid(self, const int* solution) noexcept nogil:
        cdef int item
        for item in range(self.length):
            if solution[item] not in (0, 1):
                return False
        return True

    cdef void read(self, const int* solution) noexcept nogil:
        cdef int item, other
        self.whole = 0
        for item in range(self.length):
            self.side[item] = 0
            self.change[item] = 0
            for other in range(self.length):
                self.change[item] -= self.weights[item, other]
        for item in range(self.length):
            if solution[item]:
                self.apply(item, 0)

    cdef void write(self, int* solution) noexcept nogil:
        cdef int item
        for item in range(self.length):
            solution[item] = self.side[item]

    cdef void shuffle(self, int* solution) noexcept nogil:
        cdef int item
        for item in range(self.length):
            solution[item] = below(&self.random.rng, 2)


class MaxCut(Problem):
    """Split the vertices in two, with the most weight between the sides."""

    problem = "maxcut"
    sense = "max"

    def __init__(self, weights):
        self.weights = np.array(weights, np.int64, order="C")
        self.n = len(self.weights)
        if not np.array_equal(self.weights, self.weights.T) or self.weights.diagonal().any():
            raise ValueError("the matrix must be symmetric, with a zero diagonal")

    @classmethod
    def read(cls, path):
        return cls(np.loadtxt(path, np.int64, ndmin=2))

    def check(self, solution):
        if not set(solution) <= {0, 1}:
            raise ValueError("a side is neither 0 nor 1")

    def value(self, solution):
        side = np.array(solution)
        return int(side @ self.weights @ (1 - side))

    def neighbourhood(self, clock, random):
        return Flips(self.weights, clock, random)
