# distutils: define_macros = NB_FAST_GLUE=1
"""Ant colony optimisation for the TSP: the tours and the pheromone of the MAX-MIN ant system
(MMAS).

The method is due to Stützle and Hoos 2000, "MAX-MIN ant system". This version and the equations'
numbers are those of Burup 2015, "Visualization and comparison of randomized search heuristics on
random traveling salesman problems", §3.3.4.

An ant takes an edge with a chance proportional to its weight, pheromone^alpha × visibility, where
the visibility is distance^-beta. Edges that no recent best tour has used all hold the same
pheromone, `base`. Only the others are stored, as trails, so an update costs about n rather than n².
Weights are kept relative to the base and to the nearest city, which changes no probability and
keeps large exponents in range.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY, pow
from libc.stdint cimport int64_t
from libc.stdlib cimport free, realloc
from libc.string cimport memcpy

from noisebench.kernels.arena cimport Arena
from noisebench.kernels.arrays cimport address, as_ints, copied_ints
from noisebench.kernels.clock cimport Clock
from noisebench.kernels.random cimport Random, below, uniform
from noisebench.kernels.tsp.metric cimport Distances, Metric, distance, whole_distance

cdef enum:
    NEAR = 12  # cities whose weights are kept side by side
    BATCH = 20000  # weights read between looks at the clock

# Pheromone multiplies a weight by at most 1e100, as the method's parameters ensure.
cdef double _COINCIDENT = 1e150  # stands for the infinite visibility of a repeated point
cdef double _LEAST_SAFE_TOTAL = 1e-150  # below it, weights that underflowed could matter

# A city's nearest cities with their weights, which most choices read alone.
cdef struct NearCities:
    int city[NEAR]
    double weight[NEAR]
    double far_visibility  # the weight of all other cities, without trails
    double far_weight  # and with them

# One direction of an edge that holds more pheromone than the base.
cdef struct Trail:
    int origin, target
    int slot  # in the origin's `NearCities`, or -1
    double pheromone
    double visibility

include "ant_choice.pxi"


@cython.final
cdef class AntColony:
    """The ants of the MAX-MIN ant system, which build tours one at a time.

    Args:
        distances: The instance.
        shift: It is added to every distance, and must leave none negative.
        first: A tour to start with as the best.
        clock: The budget.
        random: The stream for all random choices.
        alpha: The exponent of the pheromone.
        beta: The exponent of the inverse distance.
        rho: The rate of evaporation.
        ants: The number of tours between two updates of the pheromone.
        tau_min: The least pheromone of an edge.
        tau_max: The most, with which all edges begin.
        global_best: Whether the best tour so far deposits pheromone, or the iteration's best.
    """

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
    cdef NearCities* near
    cdef double base
    cdef Trail* trails
    cdef Py_ssize_t trail_count
    cdef int* links  # each city's two neighbours in the tour that deposits
    cdef double* spare  # running sums of the weights of the unvisited cities

    # The ant under way. The first `left` cities of `tour` are unvisited, and it is at the next.
    cdef int* tour
    cdef int* place  # the inverse of `tour`
    cdef double* unvisited  # 1 or 0
    cdef int left
    cdef int64_t work_left

    cdef int* best
    cdef int* iteration_best
    cdef readonly object best_length
    cdef object iteration_best_length
    cdef readonly int64_t tours

    def __init__(
        self, Distances distances not None, double shift, first, Clock clock not None,
        Random random not None, *, double alpha, double beta, double rho, int ants,
        double tau_min, double tau_max, bint global_best,
    ):
        cdef int n = distances.metric.n
        cities = as_ints(first)
        if n < 2 or ants < 1 or not np.array_equal(np.sort(first), np.arange(n)):
            raise ValueError("a colony needs an ant, and a first tour of at least two cities")
        self.distances, self.metric, self.shift = distances, distances.metric, shift
        self.clock, self.random, self.n, self.ants = clock, random, n, ants
        self.alpha, self.beta, self.rho, self.global_best = alpha, beta, rho, global_best
        self.tau_min, self.tau_max, self.base = tau_min, tau_max, tau_max
        self.arena = Arena()
        self.weights = <double*>self.arena.take(<size_t>n * n, sizeof(double))
        self.near = <NearCities*>self.arena.take(n, sizeof(NearCities))
        self.links = <int*>self.arena.take(2 * n, sizeof(int))
        self.spare = <double*>self.arena.take(n, sizeof(double))
        self.tour = <int*>self.arena.take(n, sizeof(int))
        self.place = <int*>self.arena.take(n, sizeof(int))
        self.unvisited = <double*>self.arena.take(n, sizeof(double))
        self.iteration_best = <int*>self.arena.take(n, sizeof(int))
        self.best = <int*>self.arena.take(n, sizeof(int))
        memcpy(self.best, address(cities), n * sizeof(int))
        self.best_length = self._length(self.best)

    def __dealloc__(self):
        free(self.trails)

    def build(self):
        """Lets one ant build its tour, for n trials. Returns False if the budget cannot pay."""
        if self.clock.limit - self.clock.trials < self.n:
            return False
        _start_ant(self)
        while self.left:
            self.clock.poll_signals()
            if self.clock.over():
                return False
            self.work_left = BATCH
            with nogil:
                while self.work_left > 0 and self.rows < self.n:
                    _fill_row(self)
                while self.work_left > 0 and self.left:
                    _visit(self, _choose_city(self, self.tour[self.left]))
        self.clock.trials += self.n
        self._finish_ant()
        return True

    def best_tour(self):
        """A copy of the best tour so far."""
        return copied_ints(self.best, self.n)

    def last_tour(self):
        """The latest ant's cities, in the order in which it chose them."""
        return copied_ints(self.tour, self.n)[::-1]

    cdef object _length(self, const int* tour):
        """A tour's length: an exact int for integer distances, and otherwise a float."""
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

    cdef int _finish_ant(self) except -1:
        """Compares the new tour with the best ones, and after the last ant updates the pheromone.
        """
        length = self._length(self.tour)
        if self.tours % self.ants == 0 or length <= self.iteration_best_length:
            self.iteration_best_length = length
            memcpy(self.iteration_best, self.tour, self.n * sizeof(int))
        if length <= self.best_length:
            self.best_length = length
            memcpy(self.best, self.tour, self.n * sizeof(int))
            self.clock.accepted += 1
        self.tours += 1
        if self.tours % self.ants:
            return 0
        cdef size_t most = self.trail_count + 2 * self.n
        cdef void* room = realloc(self.trails, most * sizeof(Trail))
        if room == NULL:
            raise MemoryError("the ants could not get room for their trails")
        self.trails = <Trail*>room
        _deposit(self, self.best if self.global_best else self.iteration_best)
        return 0


cdef inline double _updated(AntColony self, double pheromone, bint used) noexcept nogil:
    """An edge's pheromone after evaporation and deposit (equation 3.4), within the two bounds."""
    return min(max((1 - self.rho) * pheromone + self.rho * used, self.tau_min), self.tau_max)


cdef void _deposit(AntColony self, const int* tour) noexcept nogil:
    """Updates all the pheromone, with a deposit on the edges of one tour.

    A trail that has evaporated to the base is dropped, and an edge of the tour without a trail gets
    one.
    """
    cdef int* links = self.links
    cdef int city, k, side, before = tour[self.n - 1]
    cdef Py_ssize_t at, kept = 0
    cdef Trail trail
    cdef bint used
    cdef double fresh = _updated(self, self.base, True)
    self.base = _updated(self, self.base, False)
    for city in tour[:self.n]:
        links[2 * before], links[2 * city + 1] = city, before
        self.near[city].far_weight = self.near[city].far_visibility
        before = city
    for at in range(self.trail_count):
        trail, used = self.trails[at], False
        for side in range(2 * trail.origin, 2 * trail.origin + 2):
            if links[side] == trail.target:
                links[side], used = -1, True
        trail.pheromone = _updated(self, trail.pheromone, used)
        _update_weight(self, &trail)
        self.trails[kept] = trail
        kept += trail.pheromone > self.base
    for side in range(2 * self.n):
        if links[side] >= 0 and fresh > self.base:
            trail = Trail(side // 2, links[side], -1, fresh, 0)
            trail.visibility = self.weights[<size_t>trail.origin * self.n + trail.target]
            for k in range(NEAR):
                if self.near[trail.origin].city[k] == trail.target:
                    trail.slot = k
            _update_weight(self, &trail)
            self.trails[kept] = trail
            kept += 1
    self.trail_count = kept


cdef inline double _pheromone_factor(AntColony self, const Trail* trail) noexcept nogil:
    """By how much a trail multiplies its edge's weight, compared with the base."""
    cdef double ratio = trail.pheromone / self.base
    return ratio if self.alpha == 1 else pow(ratio, self.alpha)


cdef inline void _update_weight(AntColony self, const Trail* trail) noexcept nogil:
    """Writes a trail's weight into the matrix and into its origin's `NearCities`."""
    cdef double weight = trail.visibility * _pheromone_factor(self, trail)
    self.weights[<size_t>trail.origin * self.n + trail.target] = weight
    if trail.slot >= 0:
        self.near[trail.origin].weight[trail.slot] = weight
    else:
        self.near[trail.origin].far_weight += weight - trail.visibility
