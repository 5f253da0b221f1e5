# `TwoOpt.mutate`: evaluates k moves of 2-opt in O(k²), and reverses nothing unless they are
# accepted. It is part of matrix.pyx.

from noisebench.kernels.neighbourhood cimport Mutation


cdef inline int _position_before(const Move* moves, int count, int at) noexcept nogil:
    """The present position of the city that the first `count` moves would bring to position `at`.
    """
    cdef int k, offset
    for k in range(count - 1, -1, -1):
        offset = at - moves[k].item - 1
        # Arithmetic, since a branch on whether the reversed path holds it is unpredictable.
        at += (moves[k].option + 1 - 2 * offset) & -<int>(
            <unsigned int>offset <= <unsigned int>moves[k].option + 1
        )
    return at


cdef inline weight _distance_at(TwoOpt self, const weight* cells, int p, int q) noexcept nogil:
    """The distance between two positions. The tour's own edges are the likeliest, and in cache."""
    if (p - q == 1) | (q - p == 1):
        return (<weight*>self.edge)[min(p, q)]
    return cells[<size_t>self.tour[p] * self.length + self.tour[q]]


cdef inline bint _mutate(TwoOpt self, const weight* cells, const Mutation* mutation) noexcept nogil:
    """Draws the moves and sums their deltas, and makes them if the sum is no loss."""
    cdef Move* moves = mutation.moves
    cdef const int* tour = self.tour
    cdef size_t n = self.length
    # A running length always fits, which a sum of deltas need not.
    cdef int64_t whole = self.whole
    cdef double real = 0
    cdef weight change
    cdef Rng rng = self.random.rng
    cdef uint64_t word
    cdef int k, i, j, a, b, c, d
    for k in range(mutation.count):
        word = bits(&rng)
        i = take_below(&word, self.length)
        j = _draw_other_edge(&word, i, self.length)
        _encode_move(&moves[k], i, j)
        if k == 0:
            change = _delta(self, cells, i, j)
        else:
            a, b = _position_before(moves, k, i), _position_before(moves, k, i + 1)
            c, d = _position_before(moves, k, j), _position_before(moves, k, j + 1)
            change = cells[tour[a] * n + tour[c]] + cells[tour[b] * n + tour[d]]
            change -= _distance_at(self, cells, a, b) + _distance_at(self, cells, c, d)
        if weight is double:
            real += change
        else:
            whole += change
    self.random.rng = rng
    if whole > self.whole or real >= mutation.threshold:
        return False
    for k in range(mutation.count):
        self.apply(moves[k].item, moves[k].option)
    return True
