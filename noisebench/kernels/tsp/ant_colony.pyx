"""The MAX-MIN ant system's tours and pheromone (Burup 2015, §3.3.4).

Edges that no recent best tour has used all hold the same pheromone, `base`. Only the others are
stored, as trails, so an update costs about n rather than n². An edge's weight is kept relative to
the base and to the nearest city, which changes no probability and keeps large exponents in range.
"""

import numpy as np

cimport cython
from cpython.mem cimport PyMem_Free, PyMem_Realloc
from libc.math cimport INFINITY, pow
from libc.stdint cimport int64_t
from libc.string cimport memcpy

from noisebench.kernels.arena cimport Arena
from noisebench.kernels.clock cimport Clock
from noisebench.kernels.tsp.metric cimport Distances, Metric, distance, whole_distance
from noisebench.kernels.random cimport Random, below, uniform

cdef enum:
    NEAR = 12  # cities whose weights are kept side by side
    BATCH = 20000  # weights read between looks at the clock

# Pheromone multiplies a weight by at most 1e100, as the method's parameters ensure.
cdef double _COINCIDENT = 1e150  # stands for the infinite closeness of a repeated point
cdef double _FAINT = 1e-150  # below this total, weights that underflowed could matter

cdef struct Near:
    int city[NEAR]
    double weight[NEAR]
    double bare_rest  # the weight of all other cities, without trails
    double rest  # and with them

# One direction of an edge.
cdef struct Trail:
    int origin, target
    int slot  # in the origin's `Near`, or -1
    double pheromone
    double closeness

include "ant_choice.pxi"


@cython.final
cdef class AntColony:
    """`shift` is added to every distance, and must leave none negative."""

    cdef Distances distances
    cdef Metric metric
    cdef Clock clock
    cdef Random random
    cdef Arena arena
    cdef int n, ants
    cdef double alpha, beta, rho, tau_min, tau_max, shift
    cdef bint global_best

    cdef int rows  # of `weights` and `near` that are filled in
    cdef double* weights
    cdef Near* near
    cdef double base
    cdef Trail* trails
    cdef Py_ssize_t trail_count
    cdef int* links  # each city's two neighbours in the tour that deposits
    cdef double* spare

    # The ant under way. The first `left` cities of `tour` are unvisited, and it is at the next.
    cdef int* tour
    cdef int* place
    cdef double* unvisited  # 1 or 0
    cdef int left
    cdef int64_t fuel

    cdef int* best
    cdef int* leader  # the best of this iteration
    cdef readonly object best_length
    cdef object leader_length
    cdef readonly int64_t tours

    def __init__(
        self, Distances distances not None, double shift, first, Clock clock not None,
        Random random not None, *, double alpha, double beta, double rho, int ants,
        double tau_min, double tau_max, bint global_best,
    ):
        cdef int n = distances.metric.n
        cdef const int[::1] cities = np.ascontiguousarray(first, np.int32)
        if n < 2 or ants < 1 or not np.array_equal(np.sort(first), np.arange(n)):
            raise ValueError("a colony needs an ant, and a first tour of at least two cities")
        self.distances, self.metric, self.shift = distances, distances.metric, shift
        self.clock, self.random, self.n, self.ants = clock, random, n, ants
        self.alpha, self.beta, self.rho, self.global_best = alpha, beta, rho, global_best
        self.tau_min, self.tau_max, self.base = tau_min, tau_max, tau_max
        self.arena = Arena()
        self.weights = <double*>self.arena.take(<size_t>n * n, sizeof(double))
        self.near = <Near*>self.arena.take(n, sizeof(Near))
        self.links = <int*>self.arena.take(2 * n, sizeof(int))
        self.spare = <double*>self.arena.take(n, sizeof(double))
        self.tour = <int*>self.arena.take(n, sizeof(int))
        self.place = <int*>self.arena.take(n, sizeof(int))
        self.unvisited = <double*>self.arena.take(n, sizeof(double))
        self.leader = <int*>self.arena.take(n, sizeof(int))
        self.best = <int*>self.arena.take(n, sizeof(int))
        memcpy(self.best, &cities[0], n * sizeof(int))
        self.best_length = self._length(self.best)

    def __dealloc__(self):
        PyMem_Free(self.trails)

    def build(self):
        """Lets one ant build its tour, for n trials. Returns False if the budget cannot pay."""
        if self.clock.limit - self.clock.trials < self.n:
            return False
        _set_out(self)
        while self.left:
            self.clock.attend()
            if self.clock.over():
                return False
            self.fuel = BATCH
            with nogil:
                while self.fuel > 0 and self.rows < self.n:
                    _fill_row(self)
                while self.fuel > 0 and self.left:
                    _visit(self, _choice(self, self.tour[self.left]))
        self.clock.trials += self.n
        self._judge()
        return True

    def best_tour(self):
        """A copy of the best tour so far."""
        return _copy(self.best, self.n)

    def last_tour(self):
        """The latest ant's cities, in the order in which it chose them."""
        return _copy(self.tour, self.n)[::-1]

    cdef object _length(self, const int* tour):
        cdef int64_t whole = 0
        cdef double real = 0
        cdef int city, before = tour[self.n - 1]
        for city in tour[:self.n]:
            if self.metric.whole:
                whole += whole_distance(&self.metric, before, city)
            else:
                real += distance(&self.metric, before, city)
            before = city
        if self.metric.whole:
            return whole
        return real

    cdef int _judge(self) except -1:
        length = self._length(self.tour)
        if self.tours % self.ants == 0 or length <= self.leader_length:
            self.leader_length = length
            memcpy(self.leader, self.tour, self.n * sizeof(int))
        if length <= self.best_length:
            self.best_length = length
            memcpy(self.best, self.tour, self.n * sizeof(int))
            self.clock.accepted += 1
        self.tours += 1
        if self.tours % self.ants:
            return 0
        cdef size_t most = self.trail_count + 2 * self.n
        cdef void* room = PyMem_Realloc(self.trails, most * sizeof(Trail))
        if room == NULL:
            raise MemoryError("the ants could not get room for their trails")
        self.trails = <Trail*>room
        _deposit(self, self.best if self.global_best else self.leader)
        return 0


cdef object _copy(const int* tour, int n):
    result = np.empty(n, np.int32)
    cdef int[::1] cities = result
    memcpy(&cities[0], tour, n * sizeof(int))
    return result


cdef inline double _updated(AntColony self, double pheromone, bint used) noexcept nogil:
    """Equation 3.4, within the two bounds."""
    return min(max((1 - self.rho) * pheromone + self.rho * used, self.tau_min), self.tau_max)


cdef void _deposit(AntColony self, const int* tour) noexcept nogil:
    cdef int* links = self.links
    cdef int city, k, side, before = tour[self.n - 1]
    cdef Py_ssize_t at, kept = 0
    cdef Trail trail
    cdef bint used
    cdef double fresh = _updated(self, self.base, True)
    self.base = _updated(self, self.base, False)
    for city in tour[:self.n]:
        links[2 * before], links[2 * city + 1] = city, before
        self.near[city].rest = self.near[city].bare_rest
        before = city
    for at in range(self.trail_count):
        trail, used = self.trails[at], False
        for side in range(2 * trail.origin, 2 * trail.origin + 2):
            if links[side] == trail.target:
                links[side], used = -1, True
        trail.pheromone = _updated(self, trail.pheromone, used)
        _reweigh(self, &trail)
        self.trails[kept] = trail
        kept += trail.pheromone > self.base
    for side in range(2 * self.n):
        if links[side] >= 0 and fresh > self.base:
            trail = Trail(side // 2, links[side], -1, fresh, 0)
            trail.closeness = self.weights[<size_t>trail.origin * self.n + trail.target]
            for k in range(NEAR):
                if self.near[trail.origin].city[k] == trail.target:
                    trail.slot = k
            _reweigh(self, &trail)
            self.trails[kept] = trail
            kept += 1
    self.trail_count = kept


cdef inline double _boost(AntColony self, const Trail* trail) noexcept nogil:
    cdef double ratio = trail.pheromone / self.base
    return ratio if self.alpha == 1 else pow(ratio, self.alpha)


cdef inline void _reweigh(AntColony self, const Trail* trail) noexcept nogil:
    cdef double weight = trail.closeness * _boost(self, trail)
    self.weights[<size_t>trail.origin * self.n + trail.target] = weight
    if trail.slot >= 0:
        self.near[trail.origin].weight[trail.slot] = weight
    else:
        self.near[trail.origin].rest += weight - trail.closeness
