# Random moves of 2-opt on a matrix. It is part of matrix.pyx.
#
# A move is drawn as the positions of its two edges, in either order.

from noisebench.kernels.bulk.trials cimport (
    TRIALS, Stock, coming_moves, coming_trials, is_admitted, within_limit,
)
from noisebench.kernels.hints cimport prefetch, rarely

cdef enum:
    # A larger matrix outgrows the cache, so a random move is first tried on a quantised distance.
    CACHED = 400
    AHEAD = 16  # trials by which that distance is fetched in advance


cdef inline int _draw_other_edge(uint64_t* word, int one, int n) noexcept nogil:
    """Draws one of the n - 3 edges that do not touch edge `one`, from the bits of a word."""
    cdef int other = one + 2 + take_below(word, n - 3)
    return other - n if other >= n else other


cdef inline void _encode_move(Move* move, int one, int other) noexcept nogil:
    """The item and option of the move that replaces these two edges."""
    move.item = min(one, other)
    move.option = max(one, other) - move.item - 2


cdef inline void _draw_weighed(
    TwoOpt self, const weight* cells, Move* moves, int count
) noexcept nogil:
    cdef Stock stock
    cdef size_t k
    while count:
        stock = coming_moves(self.trials, count)
        for k in range(stock.count):
            moves[k].delta = _delta(self, cells, stock.firsts[k], stock.firsts[TRIALS + k])
            _encode_move(moves + k, stock.firsts[k], stock.firsts[TRIALS + k])
        self.trials.used += stock.count
        moves += stock.count
        count -= stock.count


cdef inline int64_t _sample_until_accepted(
    TwoOpt self, const weight* cells, const Noise* noise, int64_t most, Move* move
) noexcept nogil:
    """Goes through the trials in stock."""
    cdef Stock stock = coming_trials(self.trials, most, cells, noise)
    cdef size_t k = 0
    cdef weight delta
    move.item = -1
    while k < stock.count and move.item < 0:
        if self.quantised is not None and self.length > CACHED:
            k = _skip_by_bytes(self, cells, &stock, k)
        elif weight is int32_t and self.short_cells:
            k = _skip(self, self.short_cells, <int32_t*>self.edge, &stock, k)
        else:
            k = _skip(self, cells, <weight*>self.edge, &stock, k)
        if k < stock.count:
            delta = _delta(self, cells, stock.firsts[k], stock.firsts[TRIALS + k])
            if is_admitted(&stock, k, noise, delta):
                _encode_move(move, stock.firsts[k], stock.firsts[TRIALS + k])
                move.delta = delta
            stock.limit += stock.step
            k += 1
    self.trials.used += k
    return k


cdef inline size_t _skip(
    TwoOpt self, const cell* cells, const weight* edge, Stock* stock, size_t k
) noexcept nogil:
    """Goes on from trial k to the first whose delta is within its limit, and returns that."""
    cdef const unsigned int* tour = <unsigned int*>self.tour
    cdef size_t i, j, n = self.length
    cdef weight added
    while k < stock.count:
        i, j = stock.firsts[k], stock.firsts[TRIALS + k]
        added = <weight>(cells[tour[i] * n + tour[j]] + cells[tour[i + 1] * n + tour[j + 1]])
        if rarely(within_limit(stock, <weight>(added - (edge[i] + edge[j])))):
            break
        stock.limit += stock.step
        k += 1
    return k


cdef inline size_t _skip_by_bytes(
    TwoOpt self, const weight* like, Stock* stock, size_t k
) noexcept nogil:
    """As `_skip`, by a lower bound on the delta from one quantised distance."""
    cdef const unsigned int* tour = <unsigned int*>self.tour
    cdef const uint8_t* distances = self.quantised.log_bytes
    cdef const weight* edge = <weight*>self.edge
    cdef const weight* least_pair = <weight*>self.least_pair
    cdef size_t i, j, later, pitch = self.quantised.pitch
    cdef weight added
    while k < stock.count:
        later = min(k + AHEAD, stock.count - 1)
        prefetch(distances + tour[stock.firsts[later]] * pitch + tour[stock.firsts[TRIALS + later]])
        i, j = stock.firsts[k], stock.firsts[TRIALS + k]
        added = least_pair[distances[tour[i] * pitch + tour[j]]]
        if rarely(within_limit(stock, <weight>(added - (edge[i] + edge[j])))):
            break
        stock.limit += stock.step
        k += 1
    return k
