# Weighs a chain of k 2-opt moves in O(k²), and reverses nothing unless it passes.
# It is part of matrix.pyx.

from noisebench.kernels.neighbourhood cimport Mutation


cdef inline int _traced(const Move* moves, int count, int at) noexcept nogil:
    """Where the city that so many moves would bring to a position stands now."""
    cdef int k, offset
    for k in range(count - 1, -1, -1):
        offset = at - moves[k].item - 1
        # Arithmetic, since a branch on whether the stretch holds it would be a coin toss.
        at += (moves[k].option + 1 - 2 * offset) & -<int>(
            <unsigned int>offset <= <unsigned int>moves[k].option + 1
        )
    return at


cdef inline weight _link(TwoOpt self, const weight* cells, int p, int q) noexcept nogil:
    """The distance between two positions. The tour's own edges are the likeliest, and in cache."""
    if (p - q == 1) | (q - p == 1):
        return (<weight*>self.edge)[min(p, q)]
    return cells[<size_t>self.tour[p] * self.length + self.tour[q]]


cdef inline bint _mutate(TwoOpt self, const weight* cells, const Mutation* chain) noexcept nogil:
    cdef Move* moves = chain.moves
    cdef const int* tour = self.tour
    cdef size_t n = self.length
    # A running length always fits, which a sum of deltas need not.
    cdef int64_t whole = self.whole
    cdef double real = 0
    cdef weight change
    cdef Rng rng = self.random.rng
    cdef uint64_t word
    cdef int k, i, j, a, b, c, d
    for k in range(chain.count):
        word = bits(&rng)
        i = nb_take(&word, self.length)
        j = _across(&word, i, self.length)
        _name(&moves[k], i, j)
        if k == 0:
            change = _delta(self, cells, i, j)
        else:
            a, b = _traced(moves, k, i), _traced(moves, k, i + 1)
            c, d = _traced(moves, k, j), _traced(moves, k, j + 1)
            change = cells[tour[a] * n + tour[c]] + cells[tour[b] * n + tour[d]]
            change -= _link(self, cells, a, b) + _link(self, cells, c, d)
        if weight is double:
            real += change
        else:
            whole += change
    self.random.rng = rng
    if whole > self.whole or real >= chain.bar:
        return False
    for k in range(chain.count):
        self.apply(moves[k].item, moves[k].option)
    return True
