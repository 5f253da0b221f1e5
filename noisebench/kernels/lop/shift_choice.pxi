# `Shift.fast_choices`: the semi-exhaustive exploration. It is part of shift.pyx.
#
# Write S(p, v) for the sum of item v's margins over the items before place p, so that a move's
# delta is the difference of two such sums. Vector code computes S for a group of 16 items at once,
# and its lowest value in each chunk of places. Most chunks are then seen to hold no move that can
# pass. An item's deltas are summed exactly, and noised, only from the first chunk that does to the
# last.
#
# A move changes S only between its two places, and most moves are short. So the sums serve all the
# items of the group, one after the other.

from libc.math cimport INFINITY

from noisebench.kernels.bulk.best_option cimport lowest_noised
from noisebench.kernels.bulk.noises cimport ROW, fits_floats, reach_of, take_noises
from noisebench.kernels.hints cimport rarely
from noisebench.kernels.neighbourhood cimport count_choices, item_after, room_for_choices
from noisebench.kernels.noise cimport DATA, THRESHOLD, UNIFORM

# shift.h describes these.
cdef extern from * nogil:
    enum: CHUNK "NB_CHUNK"
    void nb_sum_chunks(
        Simd, const int32_t* cells, const int* order, int first, int last, int n, int32_t* sums,
        int32_t* lows,
    )

# The prefixes of an order that end at the places from `first` to before `last`. An item can go to
# the end of each, but for the two that end on either side of it, where it stands already.
cdef struct Span:
    int first
    int last


cdef inline void _choose(
    Shift self, const weight* cells, const Noise* noise, int64_t stop, bint descending
) noexcept nogil:
    """Goes through the items, from `item` on."""
    cdef weight* sums = <weight*>self.changes
    cdef weight own
    cdef int item, here, best, end, options = self.length - 1
    cdef Span span = Span(0, self.length + 1)
    # With no places to skip and no noises to draw, the plain exploration is as fast.
    if noise.law == THRESHOLD and not self.grouped_cells:
        return
    if noise.law != THRESHOLD and not fits_floats(noise, self.tolerance):
        return
    cdef int64_t reach = _grouped_reach(self, reach_of(noise))
    while room_for_choices(self, options, stop, descending) > 0:
        item, here = self.item, self.place[self.item]
        self.item = item_after(self, item)
        count_choices(self, 1, options)
        if self.grouped_cells:
            span = _span_in_reach(self, item, reach)
            if span.first == span.last:
                continue
        if weight is int32_t and self.grouped_cells:
            own = _copy_sums(self, item, span, <int32_t*>sums)
        else:
            own = _sum_outwards(self, cells, item, span, sums)
        best = _best_end(self, sums, own, here - span.first, span.last - span.first, noise)
        if best >= 0:
            end = span.first + best
            self.commit(item, end - 2 * (end > here), sums[best] - own)


cdef inline int64_t _grouped_reach(Shift self, double threshold) noexcept nogil:
    """A threshold in the unit of the grouped margins, widened by their rounding error."""
    cdef double reach = min(threshold * self.grouped_scale + self.grouped_error, 1e10)
    return <int64_t>reach + (<int64_t>reach < reach)


cdef inline Span _span_in_reach(Shift self, int item, int64_t reach) noexcept nogil:
    """A span that includes the item's place, and outside which it has no delta below `reach`.

    It is empty if there is no such delta at all.
    """
    cdef unsigned int slot = self.slots[item], n = self.length
    if self.summed_group != <int>(slot // ROW):
        self.summed_group, self.stale_from, self.stale_to = slot // ROW, 0, n
    if self.stale_from <= self.stale_to:
        nb_sum_chunks(
            self.simd, self.grouped_cells + <size_t>self.summed_group * n * ROW, self.order,
            <unsigned int>self.stale_from // CHUNK, <unsigned int>self.stale_to // CHUNK, n,
            self.group_sums, self.group_lows,
        )
        self.stale_from, self.stale_to = n, -1
    cdef int here = self.place[item]
    cdef const int32_t* lows = self.group_lows + slot % ROW
    cdef int64_t limit = self.group_sums[ROW * here + slot % ROW] + reach
    cdef int chunk, first = n, last = -1, chunks = n // CHUNK + 1
    for chunk in range(chunks):
        if lows[ROW * chunk] < limit:
            first = chunk
            break
    else:
        return Span(0, 0)
    last = chunks - 1
    while lows[ROW * last] >= limit:
        last -= 1
    return Span(min(CHUNK * first, here), max(min(CHUNK * (last + 1), <int>n + 1), here + 2))


cdef inline int32_t _copy_sums(Shift self, int item, Span span, int32_t* sums) noexcept nogil:
    """Writes an item's sums for a span from those of its group, and returns that at its place."""
    cdef const int32_t* column = self.group_sums + <unsigned int>self.slots[item] % ROW
    cdef const int32_t* entries = column + ROW * span.first
    cdef const int32_t* end = column + ROW * span.last
    cdef Py_ssize_t k
    while entries < end:
        for k in range(CHUNK):
            (<volatile int32_t*>sums)[k] = entries[ROW * k]  # vector code is slower at this stride
        sums += CHUNK
        entries += CHUNK * ROW
    return column[ROW * self.place[item]]


cdef inline weight _sum_outwards(
    Shift self, const weight* cells, int item, Span span, weight* sums
) noexcept nogil:
    """As `_copy_sums`, from the margins. The sums are counted from the item's place."""
    cdef const weight* row = cells + <size_t>item * self.length
    cdef const int* order = self.order + span.first
    cdef Py_ssize_t k, here = self.place[item] - span.first
    cdef weight total = 0
    for k in range(here - 1, -1, -1):
        total -= row[order[k]]
        sums[k] = total
    sums[here] = total = 0
    for k in range(here + 1, span.last - span.first):
        total += row[order[k - 1]]
        sums[k] = total
    return 0


cdef inline int _best_end(
    Shift self, const weight* sums, weight own, int here, int count, const Noise* noise
) noexcept nogil:
    """The index of the sum with the lowest noised delta, or -1 if no move passes."""
    cdef int k, best = -1
    cdef weight delta, lowest
    if noise.law == THRESHOLD:
        lowest = typed_threshold(sums, noise.max_delta)
        for k in range(count):
            delta = sums[k] - own
            if rarely(delta < lowest) and <unsigned int>(k - here) > 1:
                best, lowest = k, delta
        return best
    cdef float* noises = take_noises(
        self.bulk_noise, UNIFORM if noise.law == DATA else noise.law, count
    )
    if noise.law == DATA:  # moves that pass the same item share that pair's noise
        for k in range(here - 2, -1, -1):
            noises[k] += noises[k + 1]
        for k in range(here + 3, count):
            noises[k] += noises[k - 1]
    noises[here] = noises[here + 1] = INFINITY
    return lowest_noised(self.simd, sums, own, 1 / noise.rate, noises, count)
