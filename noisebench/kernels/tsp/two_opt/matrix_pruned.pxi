# The pruned path of the 2-opt scan: it finds the moves of a row that can be below a threshold,
# without evaluating the others. It is part of matrix.pyx, so that it is inlined there.
#
# A move replaces edges ab and cd by ac and bd. If its delta is below the threshold t, then
#     d(a, c) < d(a, b) + t / 2    or    d(b, d) < d(c, d) + t / 2,
# since the two opposite inequalities add up to delta >= t. This is the fixed-radius search of
# Bentley 1992, "Fast algorithms for geometric traveling salesman problems", widened to a threshold.
#
# Both are tested for 64 cities at once, in the order of the cities' numbers, where the quantised
# distances from a and from b are contiguous. For d(c, d), each city carries a radius that covers
# the longer of its two edges, so a reversal changes only the radii at its ends. Keeping the radii
# and the cities' positions up to date is called tracking.


cdef inline int _quantised_radius(TwoOpt self, double edge) noexcept nogil:
    """The radius for an edge: its length plus half the threshold, quantised."""
    return quantise(self.quantised, edge + self.radius_margin)


cdef inline void _fit_radius(TwoOpt self, const weight* edge, int at) noexcept nogil:
    """Sets the radius of the city at a position, and widens that of its block to match."""
    cdef unsigned int city = self.tour[at]
    cdef double longer = max(edge[at], edge[at - 1 if at else self.length - 1])
    cdef uint8_t radius = _quantised_radius(self, longer)
    self.radius[city] = radius
    self.block_radius[city // 64] = max(self.block_radius[city // 64], radius)


cdef inline void _track_reversal(TwoOpt self, const weight* edge, int i, int j) noexcept nogil:
    """Updates the positions and radii after a move, or gives up tracking."""
    cdef int at
    cdef const int* tour = self.tour
    cdef int* position = self.position
    # If moves keep coming from elsewhere than the pruned scan, tracking them is wasted work.
    self.tracking_budget -= j - i + 16
    if self.tracking_budget < 0:
        self.tracking = False
        return
    for at in range(i + 1, j + 1):
        position[tour[at]] = at
    _fit_radius(self, edge, i)
    _fit_radius(self, edge, i + 1)
    _fit_radius(self, edge, j)
    _fit_radius(self, edge, j + 1 if j + 1 < self.length else 0)
    if i < self.ahead_of:
        self.ahead_of = self.length


cdef void _start_tracking(TwoOpt self, const weight* edge, int i, double threshold) noexcept nogil:
    """Makes the positions and radii fit this threshold, and `ahead` fit some row up to i."""
    cdef int at, n = self.length
    if not self.tracking:
        for at in range(n):
            self.position[self.tour[at]] = at
        # As the end of an edge, the first city stands last.
        self.position[self.tour[0]] = n
        self.ahead_of = n
    # A block's radius only grows with the moves, so it is measured again every few sweeps.
    self.sweeps += i < self.ahead_of
    if not self.tracking or not _radii_cover(self, threshold) or self.sweeps > 8:
        self.radius_threshold = threshold
        self.radius_margin = threshold / 2 + self.quantised.slack
        self.sweeps = 0
        memset(self.block_radius, 0, self.quantised.blocks)
        for at in range(n):
            _fit_radius(self, edge, at)
    self.tracking = True
    if i < self.ahead_of:
        memset(self.ahead, 0xFF, self.quantised.stride // 8)
        if n % 64:
            self.ahead[n // 64] = (<uint64_t>1 << n % 64) - 1
        self.ahead_of = 0


cdef inline bint _radii_cover(TwoOpt self, double threshold) noexcept nogil:
    """Whether the radii are wide enough for this threshold, and not needlessly wide."""
    return 0.95 * self.radius_threshold <= threshold <= self.radius_threshold


cdef inline int _moves_below_pruned(
    TwoOpt self, const weight* cells, int i, int first, int last, double threshold, weight limit,
    bint vector,
) noexcept nogil:
    """As `moves_below`; or -1 if pruning leaves so many moves that a full scan is faster."""
    cdef const weight* edge = <weight*>self.edge
    cdef const int* tour = self.tour
    cdef size_t a = tour[i], b = tour[i + 1]
    cdef unsigned int city
    cdef int at
    if not self.tracking or i < self.ahead_of or not _radii_cover(self, threshold):
        _start_tracking(self, edge, i, threshold)
    for at in range(self.ahead_of + 1, i + 1):
        city = tour[at]
        self.ahead[city // 64] ^= <uint64_t>1 << city % 64
    self.ahead_of = i
    self.tracking_budget = 4 * self.length

    self.ahead[b // 64] ^= <uint64_t>1 << b % 64  # b is near itself, and no use
    cdef int candidates = nb_near(
        vector,
        self.quantised.log_bytes + a * self.quantised.pitch,
        _quantised_radius(self, edge[i]),
        self.quantised.log_bytes + b * self.quantised.pitch,
        self.radius,
        self.ahead,
        self.quantised.stride,
        self.near,
    )
    self.ahead[b // 64] ^= <uint64_t>1 << b % 64
    if candidates * self.candidate_cost > last - first:
        return -1
    cdef int passing
    if weight is int32_t and self.short_cells:
        passing = _try_near(self, self.short_cells, candidates, i, first, last, limit)
    else:
        passing = _try_near(self, cells, candidates, i, first, last, limit)
    return _in_scan_order(self, <weight*>self.changes, i, passing) if passing else 0


cdef inline int _try_near(
    TwoOpt self, const cell* cells, int candidates, int i, int first, int last, weight limit
) noexcept nogil:
    """Evaluates the moves to the cities in `near`, and lists those below the limit in `columns`."""
    # Each city is tried as c and as d, which costs less than to tell which it qualified as.
    cdef const weight* edge = <weight*>self.edge
    cdef const int* tour = self.tour
    cdef const int* near = self.near
    cdef const cell* from_a = cells + <size_t>tour[i] * self.length
    cdef const cell* from_b = cells + <size_t>tour[i + 1] * self.length
    cdef const int* position = self.position
    cdef weight* changes = <weight*>self.changes
    cdef int* columns = self.columns
    cdef weight as_c, as_d, cut = edge[i]
    cdef size_t j, passing = 0, span = last - first, lowest = i + 2 + first
    cdef int k
    for k in range(candidates):
        j = position[near[k]]
        as_c = <weight>(from_a[near[k]] + from_b[tour[j + 1]]) - (cut + edge[j])
        as_d = <weight>(from_a[tour[j - 1]] + from_b[near[k]]) - (cut + edge[j - 1])
        changes[j], changes[j - 1] = as_c, as_d
        columns[passing] = j
        passing += (as_c < limit) & (j - lowest < span)
        columns[passing] = j - 1
        passing += (as_d < limit) & (j - 1 - lowest < span)
    return passing


cdef inline int _in_scan_order(TwoOpt self, const weight* changes, int i, int size) noexcept nogil:
    """Lists the moves of the first `size` columns in increasing order, and returns their number.

    A move can have been found twice, by c and by d. A set of bits both sorts them and drops
    repeats.
    """
    cdef uint64_t* marks = self.marks
    cdef uint64_t mask
    cdef unsigned int j, word = self.length, highest = 0
    cdef int k, count = 0
    for k in range(size):
        j = self.columns[k]
        marks[j // 64] |= <uint64_t>1 << j % 64
        word, highest = min(word, j // 64), max(highest, j // 64)
    while word <= highest:
        mask, marks[word] = marks[word], 0
        while mask:
            j = 64 * word + nb_lowest_bit(mask)
            self.found[count], self.deltas[count] = j - i - 2, changes[j]
            count += 1
            mask &= mask - 1
        word += 1
    return count
