"""2-opt on a ring: between listed pairs of cities, or between all."""

import numpy as np

from libc.math cimport INFINITY
from libc.stdint cimport int64_t

from noisebench.kernels.clock cimport Clock
from noisebench.kernels.tsp.metric cimport Distances, address, distance
from noisebench.kernels.neighbourhood cimport Move
from noisebench.kernels.noise cimport Noise, admits
from noisebench.kernels.random cimport Random, Rng, below, bits, uniform
from noisebench.kernels.tsp.two_level_tour cimport Node, TourNeighbourhood, adjacent, beside, side_of

include "neighbour_list_mutation.pxi"


cdef class NeighbourListTwoOpt(TourNeighbourhood):
    """The moves that join a city to one of its partners (see problems/partners.py).

    Two moves join a given pair. The lower city has the one that cuts after both, and the higher
    the one that cuts before. Cities that are joined already have none, but cost a trial.
    """

    def __init__(self, Distances distances, partners, Clock clock, Random random, shift=None):
        cdef int g, city = 0, n = len(distances)
        if len(partners.counts) != n:
            raise ValueError("the partners belong to another instance")
        super().__init__(distances, partners.counts.max(), clock, random, shift)
        self.tables = [
            np.ascontiguousarray(table, np.int32)
            for table in (partners.members, partners.begin, partners.own)
        ] + [np.concatenate(([0], np.cumsum(partners.counts, dtype=np.int64)))]
        self.members = <int*>address(self.tables[0])
        self.begin = <int*>address(self.tables[1])
        self.own = <int*>address(self.tables[2])
        self.before = <int64_t*>address(self.tables[3])
        self.moves = self.before[n] if self.items else 0
        self.least_window = 8
        self.guide = <int*>self.arena.take(n, sizeof(int))
        for g in range(n if self.moves else 0):
            while self.before[city + 1] <= <int64_t>(<double>g / n * self.moves) - 1:
                city += 1
            self.guide[g] = city

    cdef int options(self, int item) noexcept nogil:
        return <int>(self.before[item + 1] - self.before[item])

    cdef double delta(self, int item, int option) noexcept nogil:
        cdef int c = partner_of(self, item, option)
        return _weigh(self, item, c, c < item, INFINITY)

    cdef void apply(self, int item, int option) noexcept nogil:
        cdef int c = partner_of(self, item, option)
        _join(self, item, c, c < item)

    cdef int sift(self, int item, int first, int last, double bar) noexcept nogil:
        cdef int c, option, count = 0
        cdef double delta
        for option in range(first, last):
            c = partner_of(self, item, option)
            delta = _weigh(self, item, c, c < item, bar)
            self.found[count], self.deltas[count] = option, delta
            count += delta < bar
        self.fuel -= 4 * (last - first)
        return count

    cdef bint mutate(self, const Mutation* chain) noexcept nogil:
        return _mutate(self, chain, True)

    cdef void draw(self, Move* move) noexcept nogil:
        _draw_listed(self, &self.random.rng, move)

    cdef int64_t seek(self, const Noise* noise, int64_t most, Move* move) noexcept nogil:
        cdef Rng* rng = &self.random.rng
        cdef int64_t drawn
        cdef int c
        for drawn in range(1, most + 1):
            _draw_listed(self, rng, move)
            c = partner_of(self, move.item, move.option)
            move.delta = _weigh(self, move.item, c, c < move.item, INFINITY)
            if admits(noise, move.delta, bits(rng)):
                return drawn
        move.item = -1
        return most


cdef inline void _draw_listed(NeighbourListTwoOpt self, Rng* rng, Move* move) noexcept nogil:
    cdef double share = uniform(rng)
    cdef int64_t pairs = self.before[self.length]
    cdef int64_t number = min(<int64_t>(share * pairs), pairs - 1)
    cdef int city = self.guide[min(<int>(share * self.length), self.length - 1)]
    while self.before[city + 1] <= number:
        city += 1
    move.item, move.option = city, <int>(number - self.before[city])


cdef class MatrixFreeTwoOpt(TourNeighbourhood):
    """All n(n - 3)/2 moves, with no matrix.

    A move cuts after two cities that are not neighbours. It is an option of the lower one, so a
    systematic exploration goes by the cities' numbers, not by their positions.
    """

    def __init__(self, Distances distances, Clock clock, Random random, shift=None):
        super().__init__(distances, len(distances), clock, random, shift)
        self.moves = max(0, <int64_t>self.length * (self.length - 3) // 2)
        self.least_window = 8

    cdef int options(self, int item) noexcept nogil:
        cdef const int* link = self.ring.nodes[item].link
        return self.length - 1 - item - (link[0] > item) - (link[1] > item)

    cdef double delta(self, int item, int option) noexcept nogil:
        return _weigh(self, item, _stranger(self, item, option), False, INFINITY)

    cdef void apply(self, int item, int option) noexcept nogil:
        _join(self, item, _stranger(self, item, option), False)

    cdef int sift(self, int item, int first, int last, double bar) noexcept nogil:
        cdef int c = _stranger(self, item, first), option = first, count = 0
        cdef double delta
        while option < last:
            if not adjacent(&self.ring, item, c):
                delta = _weigh(self, item, c, False, bar)
                if delta < bar:
                    self.found[count], self.deltas[count] = option, delta
                    count += 1
                option += 1
            c += 1
        self.fuel -= 2 * (last - first)
        return count

    cdef bint mutate(self, const Mutation* chain) noexcept nogil:
        return _mutate(self, chain, False)

    cdef void draw(self, Move* move) noexcept nogil:
        cdef int a = 0, c = 0
        while a == c or adjacent(&self.ring, a, c):
            a = below(&self.random.rng, self.length)
            c = below(&self.random.rng, self.length)
        a, c = min(a, c), max(a, c)
        cdef const int* link = self.ring.nodes[a].link
        move.item, move.option = a, c - a - 1 - (a < link[0] < c) - (a < link[1] < c)


cdef inline int _stranger(TourNeighbourhood self, int city, int option) noexcept nogil:
    """Counts through the higher cities, passing over the city's neighbours."""
    cdef const int* link = self.ring.nodes[city].link
    cdef int other = city + 1 + option
    other += city < min(link[0], link[1]) <= other
    return other + (city < max(link[0], link[1]) <= other)


cdef inline double _weigh(TourNeighbourhood self, int a, int c, bint backwards, double bar) noexcept nogil:
    """The delta of joining a and c; infinite if they are joined, and maybe if not below the bar."""
    cdef const Node* from_a = self.ring.nodes + a
    cdef const Node* from_c = self.ring.nodes + c
    if adjacent(&self.ring, a, c):
        return INFINITY
    cdef int i = side_of(&self.ring, a, backwards), j = side_of(&self.ring, c, backwards)
    if self.inexact:
        return self.exchange_delta(a, from_a.link[i], c, from_c.link[j])
    cdef double cut = from_a.length[i] + from_c.length[j], added = distance(&self.metric, a, c)
    if added - cut >= bar and not self.distances.negative:
        return INFINITY
    return (added + distance(&self.metric, from_a.link[i], from_c.link[j])) - cut


cdef inline void _join(TourNeighbourhood self, int a, int c, bint backwards) noexcept nogil:
    self.exchange(a, beside(&self.ring, a, backwards), c, beside(&self.ring, c, backwards))
    # A move is charged as if it took O(n), which would make batches too long once moves are rare.
    self.fuel += self.length // 8 - self.ring.segments // 8
