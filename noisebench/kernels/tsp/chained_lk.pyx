"""Chained Lin-Kernighan, also called iterated Lin-Kernighan, with a noisy acceptance rule.

Each round perturbs the tour by a kick, which is a local double-bridge move. Lin-Kernighan moves
(lk_move.pxi) then repair it, and the round is kept or undone as a whole. See Martin, Otto and
Felten 1991, "Large-step Markov chains for the traveling salesman problem". The kick's edges are
chosen by random walks, as in Applegate, Cook and Rohe 2003, "Chained Lin-Kernighan for large
traveling salesman problems".

Don't-look bits, kept as a queue, confine the repair to the cities whose edges have changed.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY, fabs
from libc.stdint cimport int64_t

from noisebench.kernels.arrays cimport address, as_ints
from noisebench.kernels.clock cimport Clock, wall_time
from noisebench.kernels.neighbourhood cimport require_solution
from noisebench.kernels.random cimport Random, Rng, below, exponential, permute
from noisebench.kernels.tsp.city_queue cimport (
    CityQueue, clear_queue, dequeue, enqueue, make_city_queue,
)
from noisebench.kernels.tsp.metric cimport Distances, Metric, distance
from noisebench.kernels.tsp.two_level_tour cimport (
    TourNeighbourhood, TourNode, TwoLevelTour, adjacent, key_of, next_city, relink,
)

include "lk_move.pxi"

cdef enum:
    LONGEST_LOG = 4096  # exchanges of one round that can be undone
    WALK_STEPS = 50  # steps of the walk from one edge of a kick to the next
    # The most steps in a Lin-Kernighan move: in the first descent, where deep moves cost much and
    # add little, and in the repair of a kick.
    DESCENT_DEPTH = 4
    REPAIR_DEPTH = 10


@cython.final
cdef class ChainedLK(TourNeighbourhood):
    """Chained Lin-Kernighan. It has no single moves: only `local_search` and `kick` change it.

    A trial is a tour whose length is worked out.

    Args:
        distances: The instance.
        candidates: The candidate set: a row for each city, as `OneTree.candidates` gives.
        penalties: The penalties by which those rows are sorted.
        clock: The budget.
        random: The stream for all random choices.
        segments: As for `TourNeighbourhood`.
    """

    cdef LkMove lk
    cdef object penalties
    cdef CityQueue queue

    # The round under way: the cost before its kick, and the exchanges since.
    cdef bint kicked
    cdef int64_t whole_before
    cdef double real_before
    cdef Exchange* log
    cdef int logged

    def __init__(
        self, Distances distances, candidates, penalties, Clock clock, Random random, segments=None
    ):
        super().__init__(distances, 0, clock, random, segments)
        cdef int city, k, other, n = self.length, width = candidates.shape[1]
        rows = as_ints(candidates)
        self.penalties = np.array(penalties, np.float64)
        if not len(rows) == len(self.penalties) == n or rows.max(initial=0) >= n:
            raise ValueError("the candidates belong to another instance")
        cdef const int* ends = <int*>address(rows)
        cdef const double* penalty = <double*>address(self.penalties)
        cdef Candidate* table = <Candidate*>self.arena.take(n * (width + 1), sizeof(Candidate))
        cdef Candidate* row
        self.lk.joined = <int*>self.arena.take(n, sizeof(int))
        for city in range(n):
            self.lk.joined[city] = -1
            row = table + city * (width + 1)
            row[width].city = -1
            for k in range(width):
                other = row[k].city = ends[city * width + k]
                if other >= 0:
                    row[k] = Candidate(other, penalty[other], distance(&self.metric, city, other))
        self.lk.tour, self.lk.metric = &self.tour, &self.metric
        self.lk.candidates, self.lk.penalties, self.lk.width = table, penalty, width + 1
        make_city_queue(&self.queue, n, self.arena)
        self.log = <Exchange*>self.arena.take(LONGEST_LOG, sizeof(Exchange))

    def local_search(self):
        """The Lin-Kernighan descent: tries every city, and again those whose edges then change."""
        cdef int at
        permute(&self.random.rng, self.scratch, self.length)
        for at in range(self.length if self.length > 3 else 0):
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

    cdef int _run(self, double rate) except -1:
        """Runs batches of rounds at this rate, or of the plain descent if the rate is negative."""
        cdef double began = 0
        require_solution(self)
        self.lk.depth = DESCENT_DEPTH if rate < 0 else REPAIR_DEPTH
        while (self.queue.waiting or rate >= 0) and self.next_batch(began):
            began = wall_time()
            with nogil:
                _run_batch(self, rate)
        return 0

    cdef void read(self, const int* solution) noexcept nogil:
        TourNeighbourhood.read(self, solution)
        clear_queue(&self.queue)
        self.kicked = False


cdef void _run_batch(ChainedLK self, double rate) noexcept nogil:
    """Empties the queue, then ends the round under way, then kicks again, while work is left."""
    cdef int64_t left
    while self.work_left > 0 and self.clock.trials < self.clock.limit:
        left = self.lk.left = self.clock.limit - self.clock.trials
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
        self.clock.trials += left - self.lk.left
        self.work_left -= 1 + (left - self.lk.left)


cdef void _apply_exchange(ChainedLK self, Exchange e) noexcept nogil:
    """Makes a 2-opt exchange, logs it for undoing, and queues its four cities."""
    if e.b == e.c or e.a == e.d:
        return
    self.leave_best()
    self.exchange(e.a, e.b, e.c, e.d)
    self.work_left -= 1 + self.tour.segments // 64
    # A repair too long to log is kept, whatever it is worth.
    self.kicked &= self.logged < LONGEST_LOG
    if self.kicked:
        self.log[self.logged] = e
        self.logged += 1
    enqueue(&self.queue, e.a)
    enqueue(&self.queue, e.b)
    enqueue(&self.queue, e.c)
    enqueue(&self.queue, e.d)


cdef inline double _change(ChainedLK self) noexcept nogil:
    """The change in cost since the round began."""
    return (self.whole - self.whole_before) + (self.real - self.real_before)


cdef void _improve_city(ChainedLK self, int city) noexcept nogil:
    """Makes an improving Lin-Kernighan move that starts at this city, if it finds one."""
    cdef int k, side, count
    for side in range(2):
        count = _find_lk_move(&self.lk, city, side)
        for k in range(count):
            _apply_exchange(self, self.lk.pending[k].cities)
        if count:
            self.clock.accepted += not self.kicked
            # Most repairs just undo the kick, and then there is nothing new to look at.
            if self.kicked and fabs(_change(self)) <= 1e-14 * fabs(self.real):
                clear_queue(&self.queue)
            return


cdef void _accept_or_undo_kick(ChainedLK self, double rate) noexcept nogil:
    """Ends a round: keeps it by Metropolis's rule, or undoes its exchanges in reverse order."""
    cdef Exchange e
    cdef double change = _change(self)
    self.kicked = False
    if change <= 0 or change < rate * exponential(&self.random.rng):
        self.clock.accepted += change != 0
        return
    self.leave_best()
    while self.logged:
        self.logged -= 1
        e = self.log[self.logged]
        self.exchange(e.a, e.c, e.b, e.d)
    self.real = self.real_before


cdef int _random_walk(ChainedLK self, int city) noexcept nogil:
    """The city at which a random walk over candidate edges and tour edges ends."""
    cdef Rng* rng = &self.random.rng
    cdef int k, other, _
    for _ in range(WALK_STEPS):
        k = below(rng, self.lk.width + 1)
        if k < 2:
            city = self.tour.nodes[city].link[k]
        else:
            other = self.lk.candidates[<size_t>city * self.lk.width + k - 2].city
            city = other if other >= 0 else city
    return city


cdef void _kick(ChainedLK self) noexcept nogil:
    """Makes a double-bridge move between four edges that lie near each other.

    The edges are a[k]-b[k], with the four cities a[k] distinct and sorted into the tour's order.
    """
    cdef int a[4]
    cdef int b[4]
    cdef int k, at, city = below(&self.random.rng, self.length)
    for k in range(4):
        at = 0
        while at < k:
            if a[at] == city:
                city, at = next_city(&self.tour, city, False), 0
            else:
                at += 1
        while at and key_of(&self.tour, a[at - 1]) > key_of(&self.tour, city):
            a[at] = a[at - 1]
            at -= 1
        a[at] = city
        if k < 3:
            city = _random_walk(self, city)
    for k in range(4):
        b[k] = next_city(&self.tour, a[k], False)
    self.kicked, self.logged = True, 0
    self.whole_before, self.real_before = self.whole, self.real
    self.lk.left -= 1
    _apply_exchange(self, Exchange(a[0], b[0], a[3], b[3]))
    _apply_exchange(self, Exchange(a[0], a[3], b[2], a[2]))
    _apply_exchange(self, Exchange(a[3], a[2], b[1], a[1]))
    _apply_exchange(self, Exchange(a[2], a[1], b[0], b[3]))
