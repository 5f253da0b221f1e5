# The bytewise path of the 2-opt scan: it screens the moves of a small tour on distances that are
# rounded down to bytes. It is part of matrix.pyx, so that it is inlined there.
#
# With at most 256 cities, a row of bytes is a table in which a few shuffle instructions look up 32
# cities at once. Measure distances in equal steps above the least one, and the threshold t in those
# steps from 0. Write [x] for rounding down. Then a delta below t implies
#     [ac] + [bd] <= [cd] + [ab] + [t] + 2.
# Both sides saturate at 255, which keeps that true. The few moves left are evaluated exactly.

cdef extern from "tsp/two_opt/matrix_bytewise.h" nogil:
    const int NB_RECODED
    void nb_recode(
        const int* tour, const int32_t* edge, int first, int last, int32_t least, float scale,
        uint8_t* cities, uint8_t* edges,
    )
    LookUp nb_look_up_for(int n)
    uint64_t nb_within_room(const uint8_t*, const uint8_t*, const uint8_t* edges, int room)

# `codes` is four arrays of LANE bytes: the cities and the rounded edges by position, and the room
# for `from_a` and `from_b`. The 64 extra bytes are for whole vectors.
cdef enum:
    LANE = SMALL + 64


cdef inline void _recode(TwoOpt self, const weight* edge) noexcept nogil:
    """Brings `codes` up to date at the positions that have changed."""
    cdef uint8_t* codes = self.codes
    cdef Py_ssize_t k
    if weight is int32_t:
        # An edge that comes out a step too long does no harm, so the scale errs on that side.
        nb_recode(
            self.tour, edge, self.stale_from, self.stale_to, <int32_t>self.quantised.least,
            self.quantised.linear_scale * 1.000001, codes, codes + LANE,
        )
    else:
        for k in range(self.stale_from, self.stale_to + 1):
            codes[k], codes[LANE + k] = self.tour[k], quantise_linearly(self.quantised, edge[k])
    self.stale_from, self.stale_to = self.length, -1


cdef inline int _scan_bytewise(
    TwoOpt self, const weight* cells, OptionRange* scanned, int64_t most, const Noise* noise
) noexcept nogil:
    """As `scan_until_accepted`. It evaluates no move past the first that passes."""
    cdef Py_ssize_t n = self.length, i = scanned.item, first = scanned.first, last = scanned.last
    cdef int64_t left = most
    cdef weight limit = typed_threshold(cells, noise.max_delta)
    cdef double threshold = noise.max_delta + self.quantised.slack
    cdef int margin = 2 + <int>min(max(threshold * self.quantised.linear_scale, 0.0), 255.0)
    cdef bint passed
    _recode(self, <weight*>self.edge)
    if self.looked_up_row != i or first < self.looked_up_from:
        _look_up(self, i, i, self.from_a)
        self.looked_up_from = 0
    while True:
        _look_up(self, i, i + 1, self.from_b)
        if weight is int32_t and self.short_cells:
            passed = _try_row(self, self.short_cells, i, first, last, margin, limit, noise)
        else:
            passed = _try_row(self, cells, i, first, last, margin, limit, noise)
        if passed or not _next_row_fits(n, i, first, last, left):
            self.looked_up_row = i
            scanned[0] = OptionRange(i, first, last, most - left)
            return 0 if passed else -1
        left -= last - first
        # This row's distances from b are the next row's distances from a.
        self.from_a, self.from_b, self.looked_up_from = self.from_b, self.from_a, 0
        i, first, last = i + 1, 0, n - 3 - i


cdef inline void _look_up(TwoOpt self, Py_ssize_t i, Py_ssize_t at, uint8_t* out) noexcept nogil:
    """Looks up the distances that row i adds at the city in position `at`: i or i + 1."""
    self.look_up(
        self.quantised.tables + self.tour[at] * SMALL, self.codes + at + 2, self.length - 2 - i, out
    )


cdef inline bint _try_row(
    TwoOpt self, const cell* cells, size_t i, size_t first, size_t last, int margin, weight limit,
    const Noise* noise,
) noexcept nogil:
    """Tries the moves of a row that its bytes leave, and lists the first that passes in `found`."""
    cdef const weight* edge = <weight*>self.edge + i
    cdef const unsigned int* tour = <unsigned int*>self.tour + i
    cdef const cell* from_a = cells + tour[0] * <size_t>self.length
    cdef const cell* from_b = cells + tour[1] * <size_t>self.length
    cdef const uint8_t* edges = self.codes + LANE + i
    cdef int room = min(255, edges[0] + margin)
    cdef size_t option, base = first // 64 * 64
    cdef uint64_t mask = <uint64_t>-1 << first % 64
    cdef weight change
    while base < last:
        mask &= nb_within_room(self.from_a + base, self.from_b + base, edges + 2 + base, room)
        mask &= <uint64_t>-1 >> (64 - min(last - base, <size_t>64))
        while mask:
            option = base + nb_lowest_bit(mask)
            mask &= mask - 1
            change = <weight>(from_a[tour[option + 2]] + from_b[tour[option + 3]])
            change -= edge[0] + edge[option + 2]
            if change < limit and passes(self, noise, i, option, change):
                self.found[0], self.deltas[0] = option, change
                return True
        base, mask = base + 64, <uint64_t>-1
    return False


cdef inline void _note_reversal(TwoOpt self, int i, int j) noexcept nogil:
    """Marks what a move makes stale. A move of the row under way keeps the rest of its `from_a`."""
    self.stale_from, self.stale_to = min(self.stale_from, i), max(self.stale_to, j)
    self.looked_up_row = i if self.looked_up_row == i else -1
    self.looked_up_from = max(self.looked_up_from, j - i - 1)
