"""Tour moves made of one, two or three swaps of two cities (also called node exchanges).

They are the seven moves of Abodinar 2017, "Estimation of noisy cost functions by conventional and
adjusted simulated annealing techniques", §4.3. Despite their names there, none is a k-opt move.
That section also suggests mixing them: `best-of-7` draws three places, and takes the best of the
seven moves there.

The first city of the tour stays where it is. The other m = n - 1 places form a cycle, on which i⁻
and i⁺ are the places before and after i. The swaps of a move are made one after the other, which
settles what happens when places coincide.
"""

from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY, fabs
from libc.stdint cimport INT32_MAX, int32_t, int64_t, uint64_t
from libc.string cimport memcmp, memcpy, memmove

from noisebench.kernels.clock cimport Clock
from noisebench.kernels.neighbourhood cimport (
    MOST_ATTRIBUTES, Attributes, Move, Neighbourhood, describe_edges,
)
from noisebench.kernels.noise cimport Noise, admits
from noisebench.kernels.random cimport Random, Rng, bits, take_below
from noisebench.kernels.tsp.metric cimport TABLE32, Distances, Metric, distance, whole_distance

cdef extern from *:
    ctypedef long long int128 "__int128"

# The type in which distances are summed also says how they are read: int64_t is a 32-bit matrix.
ctypedef fused total:
    int64_t
    int128
    double

# The moves in the order of SWAPS, with the places that each swaps.
cdef enum SwapMove:
    RANDOM_SWAP  # i and j
    PREVIOUS  # i and i⁻
    NEXT  # i and i⁺
    TWO_ONE  # i⁻ and j; i and j⁺
    TWO_TWO  # i and j; i⁻ and j⁺
    THREE_ONE  # i⁻ and j⁺; i and k; j and k⁺
    THREE_TWO  # i⁻ and j⁺; i and k⁺; j and k
    BEST_OF_SEVEN

SWAPS = (
    "1-random-opt", "1-previous-opt", "1-next-opt", "2-1-opt", "2-2-opt", "3-1-opt", "3-2-opt",
    "best-of-7",
)

# Up to so many cities, an (item, option) can name each of the m³ moves with rows that stay short.
cdef int _MOST_FOR_TRIPLES = 200_000

# At a low temperature, a walk on so few cities evaluates each of its m³ moves many times before the
# tour changes. So their deltas are cached.
cdef int _MOST_CACHED = 40

cdef struct CachedDelta:
    double delta
    int64_t version

# The places i, j and k of a move, from 1 to m.
cdef struct Places:
    int i, j, k


def names_for(int n):
    """The names in SWAPS of the moves that a tour can have. The largest lack those of three swaps.

    Args:
        n: The number of cities.
    """
    return SWAPS if n <= _MOST_FOR_TRIPLES else SWAPS[:<int>THREE_ONE]


def count_moves(str name, n):
    """The size of a neighbourhood, NS. That of 3-1-opt includes the few moves that it forbids.

    Args:
        name: One of SWAPS.
        n: The number of cities.
    """
    m = n - 1
    counts = m * (m - 1) // 2, m, m, m * (m - 2), m * (m - 2), m**3, m**3, m**3
    return counts[SWAPS.index(name)] if n > 3 else 0


cdef class Swaps(Neighbourhood):
    """Tours under one of the swap moves.

    Args:
        distances: The instance.
        name: One of `names_for(n)`.
        clock: The budget.
        random: The stream for all random choices.
    """

    # An item is i and an option is j. For three places, the number (i × m + j) × m + k, counted
    # from 0, is cut into items of `row` options.
    cdef Distances distances
    cdef Metric metric
    cdef SwapMove kind
    cdef int m, row
    cdef int* tour  # n + 1 cities: the first is repeated
    cdef CachedDelta* cache  # by places, or NULL; an entry holds while its version is the tour's
    cdef int64_t version
    cdef int* earlier  # the tour before a move, to see whether that changed it

    def __init__(self, Distances distances not None, str name, Clock clock, Random random):
        self.distances, self.metric = distances, distances.metric
        cdef int n = self.metric.n
        cdef int64_t m = n - 1, moves = count_moves(name, n), items = m if moves else 0
        self.kind = <SwapMove><int>names_for(n).index(name)
        self.m = m
        self.row = 1 if self.kind in (PREVIOUS, NEXT) else max(m - 2, 0)
        if self.kind >= THREE_ONE and moves:
            self.row = m * (1 + m * m // INT32_MAX)
            items = (moves + self.row - 1) // self.row
        most_options = max(m - 1, 0) if self.kind == RANDOM_SWAP else self.row
        super().__init__(n, items, most_options, clock, random)
        self.moves = moves
        self.most_terms = 8 * (1 + (self.kind >= TWO_ONE) + (self.kind >= THREE_ONE))
        self.tour = <int*>self.arena.take(n + 1, sizeof(int))
        if self.kind >= THREE_ONE and n <= _MOST_CACHED:
            self.cache = <CachedDelta*>self.arena.take(n * n * n, sizeof(CachedDelta))
            self.earlier = <int*>self.arena.take(n, sizeof(int))
        if not self.metric.whole:
            self.tolerance = 16 * self.most_terms * DBL_EPSILON * distances.largest

    cdef int options(self, int item) noexcept nogil:
        if self.kind == RANDOM_SWAP:
            return self.m - 1 - item
        return <int>min(self.row, self.moves - <int64_t>item * self.row)

    cdef double delta(self, int item, int option) noexcept nogil:
        return _delta(self, _decode_move(self, item, option))

    cdef void apply(self, int item, int option) noexcept nogil:
        cdef Places places = _decode_move(self, item, option)
        cdef SwapMove kind = _kind_at(self, places)
        if self.cache:
            memcpy(self.earlier, self.tour, self.length * sizeof(int))
        if self.metric.whole:
            self.whole = <int64_t>(self.whole + _make[int128](self, kind, places, 0, False))
        else:
            self.real += _make[double](self, kind, places, 0, False)
        if self.cache and memcmp(self.earlier, self.tour, self.length * sizeof(int)):
            self.version += 1

    cdef void describe(self, int item, int option, Attributes* changed) noexcept nogil:
        """Makes the move to see the edges around its places, and puts the cities back."""
        cdef Places p = _decode_move(self, item, option)
        cdef int starts[3 * MOST_ATTRIBUTES]
        cdef int before[6 * MOST_ATTRIBUTES]
        cdef int after[6 * MOST_ATTRIBUTES]
        cdef int k, count = _edges_near(self, p, starts), changes = 0
        for k in range(count):
            memcpy(before + 2 * k, self.tour + starts[k], 2 * sizeof(int))
        _make[double](self, _kind_at(self, p), p, 0, False)
        for k in range(count):
            memcpy(after + 2 * k, self.tour + starts[k], 2 * sizeof(int))
        for k in range(count):
            memcpy(self.tour + starts[k], before + 2 * k, 2 * sizeof(int))
            if memcmp(before + 2 * k, after + 2 * k, 2 * sizeof(int)):
                memmove(before + 2 * changes, before + 2 * k, 2 * sizeof(int))
                memmove(after + 2 * changes, after + 2 * k, 2 * sizeof(int))
                changes += 1
        describe_edges(changed, changes, before, after)

    cdef void read(self, const int* solution) noexcept nogil:
        cdef int at
        memcpy(self.tour, solution, self.length * sizeof(int))
        self.tour[self.length] = solution[0]
        self.whole, self.real = 0, 0
        self.version += 1
        for at in range(self.length):
            if self.metric.whole:
                self.whole += whole_distance(&self.metric, self.tour[at], self.tour[at + 1])
            else:
                self.real += distance(&self.metric, self.tour[at], self.tour[at + 1])

    cdef void write(self, int* solution) noexcept nogil:
        memcpy(solution, self.tour, self.length * sizeof(int))

    cdef void draw(self, Move* move) noexcept nogil:
        _encode_move(self, _draw_places(self, &self.random.rng), move)

    cdef int64_t sample_until_accepted(
        self, const Noise* noise, int64_t most, Move* move
    ) noexcept nogil:
        cdef Rng* rng = &self.random.rng
        cdef Places places
        cdef int64_t drawn
        for drawn in range(1, most + 1):
            places = _draw_places(self, rng)
            move.delta = _delta(self, places)
            if admits(noise, move.delta, bits(rng)):
                _encode_move(self, places, move)
                return drawn
        move.item = -1
        return most


cdef inline int _wrap(int place, int m) noexcept nogil:
    """Brings a place from 0 to 2m back into 1 to m."""
    return m if place == 0 else place - m if place > m else place


cdef int _edges_near(Swaps self, Places p, int* starts) noexcept nogil:
    """Lists, once each, where the edges start that touch i, j, k or a place next to one of them."""
    cdef int[3] centres = [p.i, p.j, p.k]
    cdef int centre, step, start, k, count = 0
    for centre in centres[:2 + (self.kind >= THREE_ONE)]:
        for step in range(6):
            start = _wrap(centre + step // 2 - 1, self.m) - step % 2
            starts[count], k = start, 0
            while starts[k] != start:
                k += 1
            count += k == count
    return count


cdef inline bint _forbidden(Swaps self, Places p) noexcept nogil:
    """Whether these are places that 3-1-opt rules out. No other move is given any such places."""
    return self.kind == THREE_ONE and not _allows(THREE_ONE, p, self.m)


cdef inline bint _allows(SwapMove kind, Places p, int m) noexcept nogil:
    """Whether places meet the conditions that the thesis sets for a kind of move."""
    cdef int before = _wrap(p.i - 1, m), after = _wrap(p.j + 1, m)
    if kind == RANDOM_SWAP:
        return p.i != p.j
    if kind == TWO_ONE:
        return p.i != p.j and p.j != before
    if kind == TWO_TWO:
        return p.i != p.j and before != after
    return kind != THREE_ONE or (p.i != p.k and before != after and p.j != _wrap(p.k + 1, m))


cdef inline SwapMove _kind_at(Swaps self, Places p) noexcept nogil:
    """The kind of move to make at these places. Of several equally good ones, it is the first."""
    cdef double delta, least = INFINITY
    cdef int kind, best = self.kind
    if self.kind == BEST_OF_SEVEN:
        for kind in range(<int>BEST_OF_SEVEN):
            if _allows(<SwapMove>kind, p, self.m):
                delta = _delta_of_kind(self, <SwapMove>kind, p)
                if delta < least:
                    least, best = delta, kind
    return <SwapMove>best


cdef inline Places _decode_move(Swaps self, int item, int option) noexcept nogil:
    """The places of the move (item, option)."""
    cdef unsigned int m = self.m
    cdef uint64_t pair = item
    if self.kind < THREE_ONE:
        # Options step round the cycle from i⁺. They end before i⁻, or for 2-2-opt skip j⁺ = i⁻.
        option += self.kind == TWO_TWO and option == self.m - 3
        return Places(item + 1, _wrap(item + 2 + option, m), 0)
    if self.row == self.m:
        return Places(<unsigned int>item // m + 1, <unsigned int>item % m + 1, option + 1)
    pair = pair * (self.row // m) + option // m
    return Places(pair // m + 1, pair % m + 1, option % m + 1)


cdef inline void _encode_move(Swaps self, Places p, Move* move) noexcept nogil:
    """The inverse of `_decode_move`."""
    cdef int64_t number = <int64_t>(p.i - 1) * self.m + p.j - 1
    if self.kind < THREE_ONE:
        move.item = p.i - 1
        move.option = min(_wrap(p.j - p.i + self.m, self.m) - 1, self.options(move.item) - 1)
    elif self.row == self.m:
        move.item, move.option = number, p.k - 1
    else:
        number = number * self.m + p.k - 1
        move.item, move.option = number // self.row, number % self.row


cdef inline Places _draw_places(Swaps self, Rng* rng) noexcept nogil:
    """The places of a uniformly random move that is not forbidden."""
    cdef int i, j, m = self.m
    cdef uint64_t word
    cdef Places places
    while True:
        word = bits(rng)
        i = take_below(&word, m)
        if self.kind == RANDOM_SWAP:
            j = _wrap(i + 2 + take_below(&word, m - 1), m)
            return Places(min(i + 1, j), max(i + 1, j), 0)
        if self.kind < THREE_ONE:
            return _decode_move(self, i, take_below(&word, self.row))
        places.i = i + 1
        places.j = take_below(&word, m) + 1
        places.k = take_below(&word, m) + 1
        if not _forbidden(self, places):
            return places


cdef inline double _delta(Swaps self, Places p) noexcept nogil:
    """A move's delta, from the cache if there is one."""
    if not self.cache:
        return _computed_delta(self, p)
    cdef CachedDelta* cached = self.cache + (p.i * self.length + p.j) * self.length + p.k
    if cached.version != self.version:
        cached[0] = CachedDelta(_computed_delta(self, p), self.version)
    return cached.delta


cdef double _computed_delta(Swaps self, Places places) noexcept nogil:
    if _forbidden(self, places):
        return INFINITY
    return _delta_of_kind(self, _kind_at(self, places), places)


cdef inline double _delta_of_kind(Swaps self, SwapMove kind, Places places) noexcept nogil:
    """Makes the move, and takes it back. A real delta within the rounding error counts as 0."""
    if self.metric.rule == TABLE32:
        return _make[int64_t](self, kind, places, 0, True)
    if self.metric.whole:
        return <double>_make[int128](self, kind, places, 0, True)
    cdef double delta = _make[double](self, kind, places, 0, True)
    return delta if fabs(delta) > self.tolerance else 0


cdef inline total _make(
    Swaps self, SwapMove kind, Places p, total change, bint undo
) noexcept nogil:
    """Makes a move's swaps and adds their deltas to `change`. With `undo`, it takes them back."""
    cdef int a, b, c, d, last = 0, other = 0
    cdef int before = _wrap(p.i - 1, self.m), after = _wrap(p.j + 1, self.m)
    cdef int* tour = self.tour
    if kind < TWO_ONE:
        a = p.i
        b = p.j if kind == RANDOM_SWAP else before if kind == PREVIOUS else _wrap(a + 1, self.m)
        change = _swap(&self.metric, tour, a, b, change)
        if undo:
            tour[a], tour[b] = tour[b], tour[a]
        return change
    if kind == TWO_ONE:
        a, b, c, d = before, p.j, p.i, after
    elif kind == TWO_TWO:
        a, b, c, d = p.i, p.j, before, after
    elif kind == THREE_ONE:
        a, b, c, d, last, other = before, after, p.i, p.k, p.j, _wrap(p.k + 1, self.m)
    else:
        a, b, c, d, last, other = before, after, p.i, _wrap(p.k + 1, self.m), p.j, p.k
    change = _swap(&self.metric, tour, a, b, change)
    change = _swap(&self.metric, tour, c, d, change)
    if last:
        change = _swap(&self.metric, tour, last, other, change)
    if undo:
        tour[last], tour[other] = tour[other], tour[last]
        tour[c], tour[d] = tour[d], tour[c]
        tour[a], tour[b] = tour[b], tour[a]
    return change


cdef inline total _swap(const Metric* metric, int* tour, int p, int q, total change) noexcept nogil:
    """Swaps the cities at places p and q, and adds the delta to `change`."""
    # If the places touch, their common edge is counted twice both before and after, and cancels.
    cdef int a = tour[p], b = tour[q]
    cdef const int* around_p = tour + p - 1
    cdef const int* around_q = tour + q - 1
    change -= _two_edges(metric, a, around_p, change) + _two_edges(metric, b, around_q, change)
    tour[p], tour[q] = b, a
    change += _two_edges(metric, b, around_p, change) + _two_edges(metric, a, around_q, change)
    return change


cdef inline total _two_edges(
    const Metric* metric, int city, const int* trio, total like
) noexcept nogil:
    """The lengths from a city to the first and last of three places. `like` selects the type."""
    cdef const int32_t* row
    if total is int64_t:
        row = <const int32_t*>metric.cells + <size_t>city * metric.n
        return <int64_t>row[trio[0]] + row[trio[2]]
    elif total is double:
        return distance(metric, city, trio[0]) + distance(metric, city, trio[2])
    else:
        return <int128>whole_distance(metric, city, trio[0]) + whole_distance(metric, city, trio[2])
