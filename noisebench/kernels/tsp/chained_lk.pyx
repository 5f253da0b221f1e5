"""Chained Lin-Kernighan under noise: kick the tour locally, repair it, and judge the whole."""

import numpy as np

cimport cython
from libc.math cimport INFINITY, fabs
from libc.stdint cimport int64_t

from noisebench.kernels.clock cimport Clock, wall_time
from noisebench.kernels.tsp.metric cimport Distances, Metric, address, distance
from noisebench.kernels.random cimport Random, Rng, below, exponential, permute
from noisebench.kernels.tsp.two_level_tour cimport Node, Ring, TourNeighbourhood, adjacent, beside, key_of, relink

include "lk_move.pxi"

cdef enum:
    LONGEST_LOG = 4096
    STRIDE = 50  # steps of the walk from one edge of a kick to the next
    # Steps in a chain. From a constructed tour, deep ones cost much and add little.
    SETTLING_DEPTH = 4
    REPAIRING_DEPTH = 10


@cython.final
cdef class ChainedLK(TourNeighbourhood):
    """A tour with no single moves: only `local_search` and `kick` change it.

    `candidates` has a row for each city, as `OneTree.candidates` gives. A trial is a tour whose
    length is worked out.
    """

    cdef LkMove chain
    cdef object penalties

    # The cities whose don't-look bit is off, first in, first out.
    cdef int* queue
    cdef char* queued
    cdef int head, waiting

    # The kick under way: the cost before it, and the exchanges since.
    cdef bint kicked
    cdef int64_t whole_before
    cdef double real_before
    cdef Exchange* log
    cdef int logged

    def __init__(
        self, Distances distances, candidates, penalties, Clock clock, Random random, shift=None
    ):
        super().__init__(distances, 0, clock, random, shift)
        cdef int city, k, other, n = self.length, width = candidates.shape[1]
        rows = np.ascontiguousarray(candidates, np.int32)
        self.penalties = np.array(penalties, np.float64)
        if not len(rows) == len(self.penalties) == n or rows.max(initial=0) >= n:
            raise ValueError("the candidates belong to another instance")
        cdef const int* ends = <int*>address(rows)
        cdef const double* penalty = <double*>address(self.penalties)
        cdef Candidate* table = <Candidate*>self.arena.take(n * (width + 1), sizeof(Candidate))
        cdef Candidate* row
        self.chain.joined = <int*>self.arena.take(n, sizeof(int))
        for city in range(n):
            self.chain.joined[city] = -1
            row = table + city * (width + 1)
            row[width].city = -1
            for k in range(width):
                other = row[k].city = ends[city * width + k]
                if other >= 0:
                    row[k] = Candidate(other, penalty[other], distance(&self.metric, city, other))
        self.chain.ring, self.chain.metric = &self.ring, &self.metric
        self.chain.candidates, self.chain.penalties, self.chain.width = table, penalty, width + 1
        self.queue = <int*>self.arena.take(n, sizeof(int))
        self.queued = <char*>self.arena.take(n, 1)
        self.log = <Exchange*>self.arena.take(LONGEST_LOG, sizeof(Exchange))

    def local_search(self):
        """Makes improving chains, from every city and then from those they touch, until none is."""
        cdef int at
        permute(&self.random.rng, self.scratch, self.length)
        for at in range(self.length if self.length > 3 else 0):
            _wake(self, self.scratch[at])
        self._run(-1)

    def kick(self, double rate):
        """Spends the budget on kicks. One is kept unless its noised delta is a loss."""
        if self.length > 3:
            self._run(max(rate, 0))

    cdef int _run(self, double rate) except -1:
        """A negative rate stands for no kicks."""
        cdef double began = 0
        if not self.loaded:
            raise RuntimeError("the search has no solution yet: load or randomise it first")
        self.chain.depth = SETTLING_DEPTH if rate < 0 else REPAIRING_DEPTH
        while (self.waiting or rate >= 0) and self.refuel(began):
            began = wall_time()
            with nogil:
                _batch(self, rate)
        return 0

    cdef void read(self, const int* solution) noexcept nogil:
        TourNeighbourhood.read(self, solution)
        _rest(self)
        self.kicked = False


cdef void _batch(ChainedLK self, double rate) noexcept nogil:
    cdef int64_t left
    while self.fuel > 0 and self.clock.trials < self.clock.limit:
        left = self.chain.left = self.clock.limit - self.clock.trials
        if self.waiting:
            _examine(self, _next(self))
        elif rate < 0:
            return
        elif self.kicked:
            _judge(self, rate)
        else:
            _kick(self)
        if self.whole < self.best_whole or self.real < self.best_real:
            self.note_cost()
        self.clock.trials += left - self.chain.left
        self.fuel -= 1 + left - self.chain.left


cdef inline void _wake(ChainedLK self, int city) noexcept nogil:
    cdef int at = self.head + self.waiting
    if not self.queued[city]:
        self.queue[at - self.length if at >= self.length else at] = city
        self.queued[city] = True
        self.waiting += 1


cdef inline int _next(ChainedLK self) noexcept nogil:
    cdef int city = self.queue[self.head]
    self.head = self.head + 1 if self.head + 1 < self.length else 0
    self.waiting -= 1
    self.queued[city] = False
    return city


cdef inline void _rest(ChainedLK self) noexcept nogil:
    while self.waiting:
        _next(self)


cdef void _make(ChainedLK self, Exchange e) noexcept nogil:
    if e.b == e.c or e.a == e.d:
        return
    self.leave_best()
    self.exchange(e.a, e.b, e.c, e.d)
    self.fuel -= 1 + self.ring.segments // 64
    # A repair too long to log is kept, whatever it is worth.
    self.kicked &= self.logged < LONGEST_LOG
    if self.kicked:
        self.log[self.logged] = e
        self.logged += 1
    _wake(self, e.a)
    _wake(self, e.b)
    _wake(self, e.c)
    _wake(self, e.d)


cdef inline double _change(ChainedLK self) noexcept nogil:
    return (self.whole - self.whole_before) + (self.real - self.real_before)


cdef void _examine(ChainedLK self, int city) noexcept nogil:
    cdef int k, side, count
    for side in range(2):
        count = _improve(&self.chain, city, side)
        for k in range(count):
            _make(self, self.chain.pending[k].cities)
        if count:
            self.clock.accepted += not self.kicked
            # Most repairs just undo the kick, and then there is nothing new to look at.
            if self.kicked and fabs(_change(self)) <= 1e-14 * fabs(self.real):
                _rest(self)
            return


cdef void _judge(ChainedLK self, double rate) noexcept nogil:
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


cdef int _wander(ChainedLK self, int city) noexcept nogil:
    """A random walk over candidates and tour edges."""
    cdef Rng* rng = &self.random.rng
    cdef int k, other, _
    for _ in range(STRIDE):
        k = below(rng, self.chain.width + 1)
        if k < 2:
            city = self.ring.nodes[city].link[k]
        else:
            other = self.chain.candidates[<size_t>city * self.chain.width + k - 2].city
            city = other if other >= 0 else city
    return city


cdef void _kick(ChainedLK self) noexcept nogil:
    """A double bridge between four edges that lie near each other."""
    cdef int a[4]
    cdef int b[4]
    cdef int k, at, city = below(&self.random.rng, self.length)
    for k in range(4):
        at = 0
        while at < k:
            if a[at] == city:
                city, at = beside(&self.ring, city, False), 0
            else:
                at += 1
        while at and key_of(&self.ring, a[at - 1]) > key_of(&self.ring, city):
            a[at] = a[at - 1]
            at -= 1
        a[at] = city
        if k < 3:
            city = _wander(self, city)
    for k in range(4):
        b[k] = beside(&self.ring, a[k], False)
    self.kicked, self.logged = True, 0
    self.whole_before, self.real_before = self.whole, self.real
    self.chain.left -= 1
    _make(self, Exchange(a[0], b[0], a[3], b[3]))
    _make(self, Exchange(a[0], a[3], b[2], a[2]))
    _make(self, Exchange(a[3], a[2], b[1], a[1]))
    _make(self, Exchange(a[2], a[1], b[0], b[3]))
