# Random shifts in constant time, by a table of prefix sums. It is part of shift.pyx.
#
# Write S(p, v) for the sum of item v's margins over the items before place p. A move's delta is the
# difference of S at the place where the item goes and at the place where it stands. The second is
# kept for every item. The first is kept for every item at every SPACING-th place, and at most
# REACH margins lead from the nearest such place to any other.
#
# A move must update one row of the table for each such place that it passes. So the table is kept
# only while the trials save more than the moves cost. It changes no result: integer sums are exact,
# and with real numbers it only rejects moves that fail by more than its rounding error.

from noisebench.kernels.bulk.trials cimport (
    TRIALS, Stock, coming_moves, coming_trials, is_admitted, within_limit,
)

# These are in shift.h.
cdef extern from * nogil:
    int32_t nb_sum_between(Simd, const int32_t* row, const int* place, size_t n, int, int)
    void nb_exchange_rows_i32(Simd, void* sums, const void* plus, const void* minus, size_t size)
    void nb_exchange_rows_i64(Simd, void* sums, const void* plus, const void* minus, size_t size)
    void nb_exchange_rows_f64(Simd, void* sums, const void* plus, const void* minus, size_t size)

cdef enum:
    SPACING = 2 * REACH + 1
    # A real table is built anew after this many moves an item, which bounds its rounding error.
    REBUILD_AFTER = 64


cdef inline int64_t _cost_of_table(Shift self) noexcept nogil:
    """What it costs to build the table. The unit is half the time of updating one row."""
    return 2 * self.length


cdef inline bint _use_table(Shift self, const weight* cells) noexcept nogil:
    """Whether the table is there. It is built if the trials would by now have paid for it."""
    if not self.tabulated and self.table_savings >= _cost_of_table(self):
        _tabulate(self, cells)
    return self.tabulated


cdef inline void _count_savings(Shift self, int64_t trials) noexcept nogil:
    """Credits the table with trials. The limit lets it be dropped soon when it stops paying."""
    cdef int saved = 1 if self.margins.kind == INT32 else 3  # the others have no vector sum
    if self.fast_sampling:
        self.table_savings = min(self.table_savings + saved * trials, 4 * _cost_of_table(self))


cdef void _tabulate(Shift self, const weight* cells) noexcept nogil:
    """Computes the table afresh. As the margins are antisymmetric, it can read them by rows."""
    cdef size_t v, at, n = self.length
    cdef weight* sums = <weight*>self.prefix_sums
    cdef weight* own = <weight*>self.own_sums
    cdef const weight* row
    for at in range(n):
        if at % SPACING == 0:
            sums = <weight*>memcpy(sums + whole_rows(n), sums, n * sizeof(weight))
        row = cells + self.order[at] * n
        own[self.order[at]] = sums[self.order[at]]
        for v in range(n):
            sums[v] -= row[v]
    self.tabulated, self.since_tabulated = True, 0
    self.work_left -= n * n // 16


cdef inline void _update_table(
    Shift self, const weight* cells, int item, int here, int target
) noexcept nogil:
    """Brings the table up to date for a move that is about to be made, or drops it."""
    cdef size_t n = self.length
    cdef const weight* row = cells + item * n
    cdef const int* order = self.order
    cdef weight* sums
    cdef int mark, first = min(here, target) // SPACING + 1, last = max(here, target) // SPACING
    self.table_savings = max(self.table_savings - 2 * (last + 1 - first), 0)
    self.since_tabulated += weight is double
    if not self.table_savings or self.since_tabulated > REBUILD_AFTER * self.length:
        self.tabulated, self.since_tabulated = False, 0
    if not self.tabulated:
        return
    for mark in range(first, last + 1):
        sums = <weight*>self.prefix_sums + <size_t>mark * whole_rows(n)
        if here < target:  # the item leaves the prefix, and the one that stood at its end enters
            _exchange_rows(self, sums, row, cells + order[mark * SPACING] * n)
        else:
            _exchange_rows(self, sums, cells + order[mark * SPACING - 1] * n, row)
    self.work_left -= (last + 1 - first) * n // 16


cdef inline void _exchange_rows(
    Shift self, weight* sums, const weight* leaving, const weight* entering
) noexcept nogil:
    """Updates a prefix's sums by the margins of an item that leaves and of one that enters."""
    if weight is int32_t:
        nb_exchange_rows_i32(self.simd, sums, leaving, entering, self.length)
    elif weight is int64_t:
        nb_exchange_rows_i64(self.simd, sums, leaving, entering, self.length)
    else:
        nb_exchange_rows_f64(self.simd, sums, leaving, entering, self.length)


cdef inline weight _tabulated_delta(
    Shift self, const weight* cells, unsigned int item, unsigned int option
) noexcept nogil:
    """A move's delta from the table. It has no branch, since none could be predicted."""
    cdef size_t end = option + 2 * (option >= <unsigned int>self.place[item])
    cdef const Lookup* lookup = self.lookups + end
    cdef const weight* row = cells + <size_t>item * self.length
    cdef const int* order = self.order + lookup.start
    cdef weight total = (<weight*>self.prefix_sums)[lookup.row + item]
    cdef int k
    for k in range(REACH):
        total += lookup.signs[k] * row[order[k]]
    return total - (<weight*>self.own_sums)[item]


cdef inline weight _summed_delta(
    Shift self, const weight* cells, int item, int option
) noexcept nogil:
    """A random move's delta without the table."""
    cdef int here = self.place[item], end = option + 2 * (option >= here)
    if weight is int32_t and self.fast_sampling:
        return (1 - 2 * (end < here)) * nb_sum_between(
            self.sum_simd, cells + <size_t>item * self.length, self.place, self.length,
            min(here, end), max(here, end),
        )
    return _delta(self, cells, item, option)


cdef void _plan_lookups(Shift self) noexcept:
    """Fills in `lookups`, which depend only on the number of items."""
    cdef int end, k, mark, start, n = self.length
    for end in range(n + 1):
        mark = (end + REACH) // SPACING
        start = min(end, mark * SPACING)
        self.lookups[end].row, self.lookups[end].start = <size_t>mark * whole_rows(n), start
        for k in range(REACH):
            self.lookups[end].signs[k] = (start + k < end) - (start + k < min(mark * SPACING, n))


cdef inline int64_t _sample_until_accepted(
    Shift self, const weight* cells, const Noise* noise, int64_t most, Move* move
) noexcept nogil:
    cdef int64_t trials
    if _use_table(self, cells):
        trials = _sample(self, cells, noise, most, move, True)
    else:
        trials = _sample(self, cells, noise, most, move, False)
    _count_savings(self, trials)
    return trials


cdef inline int64_t _sample(
    Shift self, const weight* cells, const Noise* noise, int64_t most, Move* move, bint tabulated
) noexcept nogil:
    """Goes through the trials in stock."""
    cdef Stock stock = coming_trials(self.trials, most, cells, noise)
    cdef size_t k
    cdef unsigned int item, option
    cdef weight delta
    for k in range(stock.count):
        item, option = stock.firsts[k], stock.firsts[TRIALS + k]
        if not tabulated:
            delta = _summed_delta(self, cells, item, option)
        else:
            delta = _tabulated_delta(self, cells, item, option)
            if weight is double and within_limit(&stock, <double>(delta - self.table_error)):
                delta = _delta(self, cells, item, option)
        if is_admitted(&stock, k, noise, delta):
            move[0], stock.count = Move(item, option, delta), k + 1
            break
        stock.limit += stock.step
    else:
        move.item = -1
    self.trials.used += stock.count
    return stock.count


cdef inline void _draw_weighed(
    Shift self, const weight* cells, Move* moves, int count
) noexcept nogil:
    cdef bint tabulated = weight is not double and _use_table(self, cells)
    cdef Stock stock
    cdef int k
    for k in range(count):
        stock = coming_moves(self.trials, 1)
        self.trials.used += 1
        moves[k].item, moves[k].option = stock.firsts[0], stock.firsts[TRIALS]
        if tabulated:
            moves[k].delta = _tabulated_delta(self, cells, moves[k].item, moves[k].option)
        else:
            moves[k].delta = _summed_delta(self, cells, moves[k].item, moves[k].option)
    if weight is not double:
        _count_savings(self, count)
