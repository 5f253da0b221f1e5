"""The Or-opt neighbourhood, together with 2-opt, over neighbour lists.

Or-opt moves a segment of one, two or three cities elsewhere in the tour, either way round. It is
due to Or 1976, "Traveling salesman-type combinatorial problems and their relation to the logistics
of regional blood banking".
"""

from libc.math cimport INFINITY
from libc.stdint cimport int64_t

from noisebench.kernels.clock cimport Clock
from noisebench.kernels.neighbourhood cimport (
    Attributes, Move, Mutation, Neighbourhood, OptionRange, describe_edges,
)
from noisebench.kernels.noise cimport Noise
from noisebench.kernels.noised_weights cimport NoisedWeights, noised_weight
from noisebench.kernels.random cimport Random, below
from noisebench.kernels.tsp.metric cimport distance, whole_distance
from noisebench.kernels.tsp.neighbour_table cimport NeighbourTable, neighbour_of
from noisebench.kernels.tsp.two_level_tour cimport adjacent, edge_length, next_city
from noisebench.kernels.tsp.two_opt.neighbour_list cimport NeighbourListTwoOpt
from noisebench.kernels.tsp.two_opt.noised cimport NoisedTwoOpt

# The moves of a city and one of its listed neighbours. The first is their 2-opt move. Then come
# five segments that end at the city (itself, and two or three cities in either direction), each put
# on either side of the neighbour.
cdef enum:
    WAYS = 11

MOVES_A_PAIR = WAYS

# The segment from a to z leaves its place between p and q, for one between c and d.
cdef struct SegmentMove:
    int p, a, z, q, c, d
    bint onwards  # whether c, d runs the same way round as p, a


cdef class OrOpt(NeighbourListTwoOpt):
    """Moves a short segment next to a listed neighbour of one of its ends, or makes a 2-opt move.

    Args:
        table: The instance and its neighbour lists, whose order a sweep follows.
        clock: The budget.
        random: The stream for all random choices.
        segments: As for `TourNeighbourhood`.
    """

    def __init__(self, NeighbourTable table not None, Clock clock, Random random, segments=None):
        super().__init__(table, clock, random, segments)
        self.moves *= WAYS
        self.found = <int*>self.arena.take(WAYS * table.longest, sizeof(int))
        self.deltas = <double*>self.arena.take(WAYS * table.longest, sizeof(double))
        self.most_terms = 6
        self.least_window = 8
        self.work_per_move *= 2
        self.tolerance = 0 if self.metric.whole else 1e-15 * self.distances.largest

    cdef int options(self, int item) noexcept nogil:
        return WAYS * NeighbourListTwoOpt.options(self, item)

    cdef int terms(self, int item, int option) noexcept nogil:
        return 6 if option % WAYS else 4

    cdef double delta(self, int item, int option) noexcept nogil:
        cdef SegmentMove s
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
        ) - (
            edge_length(&self.tour, s.a, s.p)
            + edge_length(&self.tour, s.z, s.q)
            + edge_length(&self.tour, s.c, s.d)
        )

    cdef void apply(self, int item, int option) noexcept nogil:
        """Moves a segment by two 2-opt exchanges, or by three to turn it round again."""
        cdef SegmentMove s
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

    cdef void describe(self, int item, int option, Attributes* changed) noexcept nogil:
        cdef SegmentMove s
        if not option % WAYS:
            NeighbourListTwoOpt.describe(self, item, option // WAYS, changed)
        elif _locate(self, item, option, &s):
            describe_edges(
                changed, 3, [s.p, s.a, s.z, s.q, s.c, s.d], [s.p, s.q, s.a, s.c, s.z, s.d]
            )

    # The parent's fast loops know only 2-opt moves, so the plain ones replace them.
    cdef int moves_below(self, int item, int first, int last, double threshold) noexcept nogil:
        self.work_left -= 4 * (last - first)
        return Neighbourhood.moves_below(self, item, first, last, threshold)

    cdef int scan_until_accepted(
        self, OptionRange* scanned, int64_t most, const Noise* noise
    ) noexcept nogil:
        return Neighbourhood.scan_until_accepted(self, scanned, most, noise)

    cdef bint mutate(self, const Mutation* mutation) noexcept nogil:
        return Neighbourhood.mutate(self, mutation)

    cdef void draw(self, Move* move) noexcept nogil:
        NeighbourListTwoOpt.draw(self, move)
        move.option = WAYS * move.option + below(&self.random.rng, WAYS)

    cdef int64_t sample_until_accepted(
        self, const Noise* noise, int64_t most, Move* move
    ) noexcept nogil:
        return Neighbourhood.sample_until_accepted(self, noise, most, move)


cdef class NoisedOrOpt(NoisedTwoOpt):
    """Evaluates the moves of an `OrOpt` on noised distances, and makes them in its tour.

    Args:
        tour: The search whose tour it changes, and whose clock and random stream it uses.
        lists: That search's neighbour lists.
        noised: The perturbation of the distances.
    """

    def __init__(self, OrOpt tour not None, lists, NoisedWeights noised not None):
        super().__init__(tour, lists, noised)
        self.moves = tour.moves
        self.found = <int*>self.arena.take(WAYS * lists.counts.max(), sizeof(int))
        self.deltas = <double*>self.arena.take(WAYS * lists.counts.max(), sizeof(double))

    def descend_at(self, double rate):
        """As `NoisedTwoOpt.descend_at`."""
        # A sum of three noised distances depends on their order, so a null move could seem a gain.
        self.tolerance = 1e-15 * (self.search.distances.largest + rate)
        return NoisedTwoOpt.descend_at(self, rate)

    cdef int options(self, int item) noexcept nogil:
        return WAYS * NoisedTwoOpt.options(self, item)

    cdef double delta(self, int item, int option) noexcept nogil:
        cdef SegmentMove s
        if not option % WAYS:
            return NoisedTwoOpt.delta(self, item, option // WAYS)
        if not _locate(<OrOpt>self.search, item, option, &s):
            return INFINITY
        return _noised_sum(self, s.p, s.q, s.a, s.c, s.z, s.d) - _noised_sum(
            self, s.p, s.a, s.z, s.q, s.c, s.d
        )

    cdef int moves_below(self, int item, int first, int last, double threshold) noexcept nogil:
        self.work_left -= 12 * (last - first)
        return Neighbourhood.moves_below(self, item, first, last, threshold)

    cdef void apply(self, int item, int option) noexcept nogil:
        self.search.apply(item, option)
        self.note_true_cost()


cdef inline double _noised_sum(
    NoisedOrOpt self, int a, int b, int c, int d, int e, int f
) noexcept nogil:
    """The total noised length of ab, cd and ef."""
    return (
        noised_weight(self.noised, a, b, distance(&self.search.metric, a, b))
        + noised_weight(self.noised, c, d, distance(&self.search.metric, c, d))
        + noised_weight(self.noised, e, f, distance(&self.search.metric, e, f))
    )


cdef inline bint _locate(OrOpt self, int a, int option, SegmentMove* s) noexcept nogil:
    """Finds the cities of a move, and says whether it exists."""
    cdef int way = option % WAYS - 1, segment = way >> 1, _
    cdef bint backwards = segment > 2
    s.a, s.z, s.c = a, a, neighbour_of(self.table, a, option // WAYS)
    if adjacent(&self.tour, a, s.c):
        return False
    s.p, s.q = next_city(&self.tour, a, not backwards), next_city(&self.tour, a, backwards)
    for _ in range(segment - 2 if backwards else segment):
        if s.q == s.c:
            return False
        s.z, s.q = s.q, self.tour.nodes[s.q].link[0] ^ self.tour.nodes[s.q].link[1] ^ s.z
    s.d, s.onwards = next_city(&self.tour, s.c, way & 1), way & 1 == backwards
    return s.d != s.z


cdef inline void _exchange(OrOpt self, int a, int b, int c, int d) noexcept nogil:
    """An exchange, unless it would change nothing."""
    if b != c and a != d:
        self.exchange(a, b, c, d)


cdef int64_t _whole_sum(OrOpt self, int a, int b, int c, int d, int e, int f) noexcept nogil:
    """The exact total length of ab, cd and ef."""
    return (
        whole_distance(&self.metric, a, b)
        + whole_distance(&self.metric, c, d)
        + whole_distance(&self.metric, e, f)
    )
