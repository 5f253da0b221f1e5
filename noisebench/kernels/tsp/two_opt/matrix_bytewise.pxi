# The 2-opt scan of a small tour, over distances rounded down to bytes.
# It is part of matrix.pyx, so that it is inlined there.
#
# With at most 256 cities, a row of bytes is a table that shuffles can look up, 32 cities at once.
# In steps above the least distance, with [x] for rounding down, a delta below the bar implies
#     [ac] + [bd] <= [cd] + [ab + bar] + 1.
# Both sides saturate at 255, which keeps that true. The few moves left are weighed exactly.

# `codes` has four lanes of one byte a position: three for nb_two_opt_bytes, and its carry.
cdef enum:
    LANE = SMALL + 64


cdef inline void _recode(TwoOpt self) noexcept nogil:
    cdef const int* tour = self.tour
    cdef const uint8_t* steps = self.coarse.steps
    cdef uint8_t* codes = self.codes
    cdef Py_ssize_t k
    for k in range(self.stale_from, self.stale_to + 1):
        codes[k] = tour[k]
        codes[LANE + k] = tour[k] ^ 128
        codes[2 * LANE + k] = steps[tour[k] * SMALL + tour[k + 1]]
    self.stale_from, self.stale_to = self.length, -1


cdef inline int _skim_bytewise(
    TwoOpt self, const weight* cells, Stretch* stretch, int64_t most, const Noise* noise
) noexcept nogil:
    """As `skim`. Candidates come in scan order, so it weighs none past the one that passes."""
    cdef const weight* edge = <weight*>self.edge
    cdef const int* tour = self.tour
    cdef uint8_t* tables = self.coarse.tables
    cdef uint8_t* codes = self.codes
    cdef Py_ssize_t n = self.length, i = stretch.item, first = stretch.first, last = stretch.last
    cdef Py_ssize_t a, b, base, j
    cdef int64_t left = most
    cdef weight change, limit = narrow_bar(cells, noise.reach)
    cdef double bar = noise.reach + self.coarse.slack
    cdef bint carried = False
    cdef uint64_t mask
    cdef int room
    _recode(self)
    while True:
        a, b = tour[i], tour[i + 1]
        room = min(255, 1 + step(self.coarse, edge[i] + bar))
        for base in range(first, last, 64):
            mask = nb_two_opt_bytes(
                NULL if carried else tables + a * SMALL, tables + b * SMALL, n,
                codes + i + 2 + base, LANE, codes + 3 * LANE + base, last - base, room,
            )
            while mask:
                j = i + 2 + base + nb_lowest_bit(mask)
                mask &= mask - 1
                change = (cells[a * n + tour[j]] + cells[b * n + tour[j + 1]]) - (edge[i] + edge[j])
                if change < limit and passes(self, noise, i, j - i - 2, change):
                    self.found[0], self.deltas[0] = j - i - 2, change
                    stretch[0] = Stretch(i, first, last, most - left)
                    return 0
        if not _next_row_fits(n, i, first, last, left):
            stretch[0] = Stretch(i, first, last, most - left)
            return -1
        left -= last - first
        carried = first == 0
        i, first, last = i + 1, 0, n - 3 - i
