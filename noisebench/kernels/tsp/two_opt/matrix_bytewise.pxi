# The bytewise path of the 2-opt scan: it screens the moves of a small tour on distances that are
# rounded down to bytes. It is part of matrix.pyx, so that it is inlined there.
#
# With at most 256 cities, a row of bytes is a table in which a few shuffle instructions look up 32
# cities at once. Measure distances in equal steps above the least one, and write [x] for rounding
# down. Then a delta below the threshold implies
#     [ac] + [bd] <= [cd] + [ab + threshold] + 1.
# Both sides saturate at 255, which keeps that true. The few moves left are evaluated exactly.

# `codes` is four arrays of LANE bytes, one byte a position: the cities, the cities xor 128, the
# rounded edges, and the carry of nb_two_opt_bytes. The 64 extra bytes are for its whole vectors.
cdef enum:
    LANE = SMALL + 64


cdef inline void _recode(TwoOpt self) noexcept nogil:
    """Brings `codes` up to date at the positions that have changed."""
    cdef const int* tour = self.tour
    cdef const uint8_t* linear_bytes = self.quantised.linear_bytes
    cdef uint8_t* codes = self.codes
    cdef Py_ssize_t k
    for k in range(self.stale_from, self.stale_to + 1):
        codes[k] = tour[k]
        codes[LANE + k] = tour[k] ^ 128
        codes[2 * LANE + k] = linear_bytes[tour[k] * SMALL + tour[k + 1]]
    self.stale_from, self.stale_to = self.length, -1


cdef inline int _scan_bytewise(
    TwoOpt self, const weight* cells, OptionRange* scanned, int64_t most, const Noise* noise
) noexcept nogil:
    """As `scan_until_accepted`. It evaluates no move past the first that passes."""
    cdef const weight* edge = <weight*>self.edge
    cdef const int* tour = self.tour
    cdef uint8_t* tables = self.quantised.tables
    cdef uint8_t* codes = self.codes
    cdef Py_ssize_t n = self.length, i = scanned.item, first = scanned.first, last = scanned.last
    cdef Py_ssize_t a, b, base, j
    cdef int64_t left = most
    cdef weight change, limit = typed_threshold(cells, noise.max_delta)
    cdef double threshold = noise.max_delta + self.quantised.slack
    cdef bint carried = False
    cdef uint64_t mask
    cdef int room
    _recode(self)
    while True:
        a, b = tour[i], tour[i + 1]
        room = min(255, 1 + quantise_linearly(self.quantised, edge[i] + threshold))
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
                    scanned[0] = OptionRange(i, first, last, most - left)
                    return 0
        if not _next_row_fits(n, i, first, last, left):
            scanned[0] = OptionRange(i, first, last, most - left)
            return -1
        left -= last - first
        carried = first == 0
        i, first, last = i + 1, 0, n - 3 - i
