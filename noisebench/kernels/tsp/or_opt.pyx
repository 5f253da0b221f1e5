"""Or's moves and 2-opt, between listed pairs of cities."""

from libc.math cimport INFINITY
from libc.stdint cimport int64_t

from noisebench.kernels.clock cimport Clock
from noisebench.kernels.tsp.metric cimport Distances, distance, whole_distance
from noisebench.kernels.neighbourhood cimport Move, Mutation, Neighbourhood
from noisebench.kernels.noise cimport Noise
from noisebench.kernels.random cimport Random, below
from noisebench.kernels.tsp.two_level_tour cimport adjacent, beside
from noisebench.kernels.tsp.two_opt.neighbour_list cimport NeighbourListTwoOpt, partner_of

# For each ordered pair of partners: its 2-opt move; then five stretches that end at the city
# (itself, and two or three cities either way), each put on either side of the partner.
cdef enum:
    WAYS = 11

MOVES_A_PAIR = WAYS

# The stretch from a to z leaves its place between p and q, for one between c and d.
cdef struct Shift:
    int p, a, z, q, c, d
    bint onwards  # whether c, d runs the same way round as p, a


cdef class OrOpt(NeighbourListTwoOpt):
    """Moves up to three cities in a row next to a partner of an end; or joins the two by 2-opt."""

    def __init__(self, Distances distances, partners, Clock clock, Random random, shift=None):
        super().__init__(distances, partners, clock, random, shift)
        self.moves *= WAYS
        self.found = <int*>self.arena.take(WAYS * partners.counts.max(), sizeof(int))
        self.deltas = <double*>self.arena.take(WAYS * partners.counts.max(), sizeof(double))
        self.most_terms = 6
        self.tolerance = 0 if self.metric.whole else 1e-15 * distances.largest

    cdef int options(self, int item) noexcept nogil:
        return WAYS * NeighbourListTwoOpt.options(self, item)

    cdef int terms(self, int item, int option) noexcept nogil:
        return 6 if option % WAYS else 4

    cdef double delta(self, int item, int option) noexcept nogil:
        cdef Shift s
        if not option % WAYS:
            return NeighbourListTwoOpt.delta(self, item, option // WAYS)
        if not _locate(self, item, option, &s):
            return INFINITY
        if self.inexact:
            return _whole_sum(self, s.p, s.q, s.a, s.c, s.z, s.d) - _whole_sum(
                self, s.p, s.a, s.z, s.q, s.c, s.d
            )
        return (
            distance(&self.metric, s.p, s.q)
            + distance(&self.metric, s.a, s.c)
            + distance(&self.metric, s.z, s.d)
        ) - (_edge(self, s.a, s.p) + _edge(self, s.z, s.q) + _edge(self, s.c, s.d))

    cdef void apply(self, int item, int option) noexcept nogil:
        cdef Shift s
        if not option % WAYS:
            NeighbourListTwoOpt.apply(self, item, option // WAYS)
            return
        if not _locate(self, item, option, &s):
            return
        self.leave_best()
        if s.onwards:
            _exchange(self, s.p, s.a, s.c, s.d)
            _exchange(self, s.p, s.c, s.q, s.z)
            _exchange(self, s.c, s.z, s.a, s.d)
        else:
            _exchange(self, s.p, s.a, s.d, s.c)
            _exchange(self, s.p, s.d, s.q, s.z)
        self.fuel += self.length // 8 - self.ring.segments // 4

    cdef int sift(self, int item, int first, int last, double bar) noexcept nogil:
        self.fuel -= 4 * (last - first)
        return Neighbourhood.sift(self, item, first, last, bar)

    cdef bint mutate(self, const Mutation* chain) noexcept nogil:
        return Neighbourhood.mutate(self, chain)

    cdef void draw(self, Move* move) noexcept nogil:
        NeighbourListTwoOpt.draw(self, move)
        move.option = WAYS * move.option + below(&self.random.rng, WAYS)

    cdef int64_t seek(self, const Noise* noise, int64_t most, Move* move) noexcept nogil:
        return Neighbourhood.seek(self, noise, most, move)


cdef inline bint _locate(OrOpt self, int a, int option, Shift* s) noexcept nogil:
    """Finds the cities of a move, and says whether it exists."""
    cdef int way = option % WAYS - 1, stretch = way >> 1, _
    cdef bint backwards = stretch > 2
    s.a, s.z, s.c = a, a, partner_of(self, a, option // WAYS)
    if adjacent(&self.ring, a, s.c):
        return False
    s.p, s.q = beside(&self.ring, a, not backwards), beside(&self.ring, a, backwards)
    for _ in range(stretch - 2 if backwards else stretch):
        if s.q == s.c:
            return False
        s.z, s.q = s.q, self.ring.nodes[s.q].link[0] ^ self.ring.nodes[s.q].link[1] ^ s.z
    s.d, s.onwards = beside(&self.ring, s.c, way & 1), way & 1 == backwards
    return s.d != s.z


cdef inline double _edge(OrOpt self, int a, int b) noexcept nogil:
    return self.ring.nodes[a].length[self.ring.nodes[a].link[1] == b]


cdef inline void _exchange(OrOpt self, int a, int b, int c, int d) noexcept nogil:
    if b != c and a != d:
        self.exchange(a, b, c, d)


cdef int64_t _whole_sum(OrOpt self, int a, int b, int c, int d, int e, int f) noexcept nogil:
    return (
        whole_distance(&self.metric, a, b)
        + whole_distance(&self.metric, c, d)
        + whole_distance(&self.metric, e, f)
    )
