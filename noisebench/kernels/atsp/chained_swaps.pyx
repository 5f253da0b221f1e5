"""An iterated local search for the asymmetric TSP, with a noisy acceptance rule.

Each round perturbs the tour by a kick, which is a local double-bridge move. Segment swaps (see
directed_tour.pxd) then repair it, and the round is kept or undone as a whole. Neither move reverses
a segment. It is the counterpart of tsp/chained_lk.pyx.
"""

import numpy as np

cimport cython
from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY, fabs
from libc.stdint cimport int64_t
from libc.string cimport memcpy

from noisebench.kernels.arrays cimport address, as_ints, new_ints
from noisebench.kernels.atsp.directed_tour cimport (
    DirectedTour, can_swap, make_directed_tour, read_directed_tour, swap_segments,
)
from noisebench.kernels.clock cimport Clock, wall_time
from noisebench.kernels.neighbourhood cimport Neighbourhood, require_solution
from noisebench.kernels.random cimport Random, below, exponential, permute
from noisebench.kernels.tsp.city_queue cimport (
    CityQueue, clear_queue, dequeue, enqueue, make_city_queue,
)
from noisebench.kernels.tsp.metric cimport Distances, Metric, distance, whole_distance

cdef enum:
    LONGEST_LOG = 4096  # swaps of one round that can be undone
    WALK_STEPS = 10  # steps of the walk from one arc of a kick to the next

# A segment swap: a city, and the first cities of the second segment and of the rest.
cdef struct Swap:
    int a, b_next, c_next


@cython.final
cdef class ChainedSwaps(Neighbourhood):
    """Iterated segment swaps. It has no single moves: only `local_search` and `kick` change it.

    A trial is a tour whose length is worked out.

    Args:
        distances: The matrix.
        candidates: A row of successors for each city, as `Assignment.candidates` gives.
        potentials: The potentials by which those rows are sorted.
        clock: The budget.
        random: The stream for all random choices.
    """

    cdef Distances distances
    cdef Metric metric
    cdef object arrays  # owns `candidates` and `potential`
    cdef const int* candidates  # `width` a city
    cdef const double* potential
    cdef double* reduced  # the reduced length of each candidate arc
    cdef int width
    cdef DirectedTour tour
    cdef CityQueue queue

    # The round under way: the cost before its kick, and the swaps that would undo it.
    cdef bint kicked
    cdef int64_t whole_before
    cdef double real_before
    cdef Swap* log
    cdef int logged

    def __init__(
        self, Distances distances not None, candidates, potentials, Clock clock, Random random
    ):
        cdef int k, n = len(distances)
        super().__init__(n, n, 0, clock, random)
        rows, potentials = self.arrays = as_ints(candidates), np.array(potentials, np.float64)
        if not len(rows) == len(potentials) == n or not 0 <= rows.min() <= rows.max() < n:
            raise ValueError("the candidates belong to another instance")
        self.distances, self.metric, self.width = distances, distances.metric, rows.shape[1]
        self.candidates, self.potential = <int*>address(rows), <double*>address(potentials)
        self.reduced = <double*>self.arena.take(n * self.width, sizeof(double))
        for k in range(n * self.width):
            self.reduced[k] = _reduced(self, k // self.width, self.candidates[k])
        make_directed_tour(&self.tour, n, self.arena)
        make_city_queue(&self.queue, n, self.arena)
        self.log = <Swap*>self.arena.take(LONGEST_LOG, sizeof(Swap))

    def local_search(self):
        """The descent: tries every city, and again those whose arcs then change."""
        cdef int at
        permute(&self.random.rng, self.scratch, self.length)
        for at in range(self.length):
            enqueue(&self.queue, self.scratch[at])
        self._run(-1)

    def kick(self, double rate):
        """Spends the budget on rounds of a kick and its repair.

        Args:
            rate: The temperature of Metropolis's rule, by which a round that lengthens the tour may
                be kept. At 0 none is.
        """
        if self.length > 3:
            self._run(max(rate, 0))

    def nearest_tour(self, double noise):
        """A nearest-neighbour tour by reduced lengths, from a random city.

        Args:
            noise: The mean of an exponential noise on the length of each candidate arc.
        """
        tour = new_ints(self.length)
        cdef int* cities = <int*>address(tour)  # the visited ones, and then the others
        cdef int* place = self.scratch
        cdef int at, city
        permute(&self.random.rng, cities, self.length)
        for at in range(self.length):
            place[cities[at]] = at
        for at in range(1, self.length):
            city = _nearest_unvisited(self, cities, place, at, noise)
            cities[place[city]], place[cities[at]] = cities[at], place[city]
            cities[at], place[city] = city, at
        return tour

    cdef int _run(self, double rate) except -1:
        """Runs batches of rounds at this rate, or of the plain descent if the rate is negative."""
        cdef double began = 0
        require_solution(self)
        while (self.queue.waiting or rate >= 0) and self.next_batch(began):
            began = wall_time()
            with nogil:
                _run_batch(self, rate)
        return 0

    cdef void read(self, const int* solution) noexcept nogil:
        cdef int city
        read_directed_tour(&self.tour, solution)
        self.whole, self.real = 0, 0
        for city in range(self.length):
            _count_arc(self, city, 1)
        clear_queue(&self.queue)
        self.kicked = False

    cdef void write(self, int* solution) noexcept nogil:
        memcpy(solution, self.tour.order, self.length * sizeof(int))


cdef inline double _reduced(ChainedSwaps self, int tail, int head) noexcept nogil:
    return distance(&self.metric, tail, head) - self.potential[head]


cdef int _nearest_unvisited(
    ChainedSwaps self, const int* cities, const int* place, int visited, double noise
) noexcept nogil:
    """The city to visit after the first so many: a candidate if any is left, else the nearest."""
    cdef int k, city = cities[visited - 1], nearest = -1
    cdef double length, least = INFINITY
    for k in range(city * self.width, (city + 1) * self.width):
        if place[self.candidates[k]] >= visited:
            length = self.reduced[k] + noise * exponential(&self.random.rng)
            if length < least:
                least, nearest = length, self.candidates[k]
    if nearest < 0:
        nearest = cities[visited]
        for k in range(visited, self.length):
            length = _reduced(self, city, cities[k])
            if length < least:
                least, nearest = length, cities[k]
    return nearest


cdef void _run_batch(ChainedSwaps self, double rate) noexcept nogil:
    """Empties the queue, then ends the round under way, then kicks again, while work is left."""
    while self.work_left > 0 and self.clock.trials < self.clock.limit:
        self.work_left -= 4
        if self.queue.waiting:
            _improve_city(self, dequeue(&self.queue))
        elif rate < 0:
            return
        elif self.kicked:
            _accept_or_undo_kick(self, rate)
        else:
            _kick(self)
        if self.whole < self.best_whole or self.real < self.best_real:
            self.note_cost()


cdef inline void _count_arc(ChainedSwaps self, int tail, int sign) noexcept nogil:
    """Adds the arc that leaves a city to the cost, or takes it off."""
    if self.metric.whole:
        self.whole += sign * whole_distance(&self.metric, tail, self.tour.after[tail])
    else:
        self.real += sign * distance(&self.metric, tail, self.tour.after[tail])


cdef void _swap(ChainedSwaps self, Swap swap) noexcept nogil:
    """Makes a segment swap, and updates the cost. The best tour is stored before it is left."""
    cdef int k
    cdef int[3] tails = [swap.a, self.tour.before[swap.b_next], self.tour.before[swap.c_next]]
    if self.at_best:
        self.keep_best()
        self.at_best = False
    for k in range(3):
        _count_arc(self, tails[k], -1)
    self.work_left -= swap_segments(&self.tour, swap.a, swap.b_next, swap.c_next) // 4
    for k in range(3):
        _count_arc(self, tails[k], 1)


cdef void _swap_and_log(ChainedSwaps self, Swap swap) noexcept nogil:
    """Makes a swap, logs how to undo it, and queues its six cities."""
    cdef int k
    cdef int[3] heads = [self.tour.after[swap.a], swap.b_next, swap.c_next]
    # A repair too long to log is kept, whatever it is worth.
    self.kicked &= self.logged < LONGEST_LOG
    if self.kicked:
        self.log[self.logged] = Swap(swap.a, heads[0], swap.c_next)
        self.logged += 1
    for k in range(3):
        enqueue(&self.queue, self.tour.before[heads[k]])
        enqueue(&self.queue, heads[k])
    _swap(self, swap)


cdef void _improve_city(ChainedSwaps self, int a) noexcept nogil:
    """Makes the best improving swap that begins by giving this city another successor.

    A swap gives three cities new successors. If it gains in all, then from one of the three on,
    every partial sum of the gains is positive (the gain criterion of Lin and Kernighan). So a row
    of candidates ends at the first that fails it.
    """
    cdef const DirectedTour* tour = &self.tour
    cdef int first, second, b, c, b_next, c_next, a_next = tour.after[a]
    cdef double one, two, removed, added, most = 0
    cdef Swap best = Swap(-1, 0, 0)
    for first in range(a * self.width, (a + 1) * self.width):
        b_next, one = self.candidates[first], _reduced(self, a, a_next) - self.reduced[first]
        if one <= 0:
            break
        b = tour.before[b_next]
        two = one + _reduced(self, b, b_next)
        for second in range(b * self.width, (b + 1) * self.width):
            if two <= self.reduced[second] or self.clock.trials == self.clock.limit:
                break
            c_next = self.candidates[second]
            self.work_left -= 1
            if not can_swap(tour, a, b_next, c_next):
                continue
            self.clock.trials += 1
            c = tour.before[c_next]
            removed = _three_arcs(&self.metric, a, a_next, b, b_next, c, c_next)
            added = _three_arcs(&self.metric, a, b_next, b, c_next, c, a_next)
            if removed - added > max(most, _rounding(self, removed)):
                most, best = removed - added, Swap(a, b_next, c_next)
    if best.a >= 0:
        _swap_and_log(self, best)
        self.clock.accepted += not self.kicked


cdef inline double _three_arcs(
    const Metric* metric, int a, int to_a, int b, int to_b, int c, int to_c
) noexcept nogil:
    return distance(metric, a, to_a) + distance(metric, b, to_b) + distance(metric, c, to_c)


cdef inline double _rounding(ChainedSwaps self, double total) noexcept nogil:
    """The most that rounding can pass off as a gain, between two sums of about this size."""
    if self.metric.whole:
        return 0
    return 16 * DBL_EPSILON * (self.distances.largest if self.distances.negative else fabs(total))


cdef void _accept_or_undo_kick(ChainedSwaps self, double rate) noexcept nogil:
    """Ends a round: keeps it by Metropolis's rule, or undoes its swaps in reverse order."""
    cdef double change = (self.whole - self.whole_before) + (self.real - self.real_before)
    self.kicked = False
    if change <= 0 or change < rate * exponential(&self.random.rng):
        self.clock.accepted += change != 0
        return
    while self.logged:
        self.logged -= 1
        _swap(self, self.log[self.logged])
    self.real = self.real_before


cdef int _random_walk(ChainedSwaps self, int city) noexcept nogil:
    """The city at which a random walk ends. A step follows a candidate arc, and goes one back."""
    cdef int _step
    for _step in range(WALK_STEPS):
        city = self.candidates[city * self.width + below(&self.random.rng, self.width)]
        city = self.tour.before[city]
    return city


cdef void _kick(ChainedSwaps self) noexcept nogil:
    """Makes a double-bridge move: the segments between four near cities reverse their sequence."""
    cdef const DirectedTour* tour = &self.tour
    cdef int tails[4]  # distinct, and in the tour's order
    cdef int heads[4]
    cdef int k, at, city = below(&self.random.rng, self.length)
    for k in range(4):
        while _is_among(city, tails, k):
            city = tour.after[city]
        at = k
        while at and tour.place[tails[at - 1]] > tour.place[city]:
            tails[at] = tails[at - 1]
            at -= 1
        tails[at] = city
        if k < 3:
            city = _random_walk(self, city)
    for k in range(4):
        heads[k] = tour.after[tails[k]]
    self.kicked, self.logged = True, 0
    self.whole_before, self.real_before = self.whole, self.real
    self.clock.trials += 1
    _swap_and_log(self, Swap(tails[0], heads[1], heads[3]))
    _swap_and_log(self, Swap(tails[0], heads[2], heads[0]))


cdef inline bint _is_among(int city, const int* cities, int count) noexcept nogil:
    cdef int k
    for k in range(count):
        if cities[k] == city:
            return True
    return False
