# Reversals in the order of a two-level tour, which two_level_tour.pxd describes. They leave the
# links alone. It is part of two_level_tour.pyx.

from libc.string cimport memset

cdef extern from "tsp/two_level_tour.h" nogil:
    int nb_padded_keys(int count)
    void nb_mirror_keys(int* keys, int count, int low, int high)
    void nb_mirror_keys_avx2(int* keys, int count, int low, int high)


cdef inline void _reverse(TourNeighbourhood self, int a, int b, int c, int d) noexcept nogil:
    """Reverses that one of the paths between the edges ab and cd which has not the first city."""
    cdef TwoLevelTour* tour = &self.tour
    cdef bint backwards = next_city(tour, a, False) != b
    _swap_if(backwards, &a, &b)
    _swap_if(backwards, &c, &d)
    cdef int from_a = key_of(tour, a), from_c = key_of(tour, c)
    cdef bint c_first = from_c < from_a
    _swap_if(c_first, &a, &c)
    _swap_if(c_first, &b, &d)
    _swap_if(c_first, &from_a, &from_c)
    cdef int cities = (from_c >> 1) - (from_a >> 1)
    if cities <= self.longest_short:
        _swap_slots(tour, a, b, c, d, cities)
    else:
        _mirror_segments(self, a, c, (from_a | 1) + 1, from_c | 1)


cdef inline void _swap_if(bint condition, int* one, int* other) noexcept nogil:
    """Swaps two numbers without a branch, for a condition that cannot be predicted."""
    cdef int difference = (one[0] ^ other[0]) & -<int>condition
    one[0] ^= difference
    other[0] ^= difference


cdef inline void _swap_slots(
    TwoLevelTour* tour, int a, int b, int c, int d, int cities
) noexcept nogil:
    """A short reversal, of the `cities` from b to c. It walks inwards from a and from d."""
    cdef const TourNode* nodes = tour.nodes
    cdef int* slots = tour.slots
    cdef int parity, _
    for _ in range((cities + 1) >> 1):
        # In its new place, b must lead on by the link by which the walk came, as c did in the old.
        # If those links differ in index, so must the slots in parity. A middle city, being both b
        # and c, only turns round.
        parity = (nodes[b].link[1] == a) ^ (nodes[c].link[1] == d)
        slots[b], slots[c] = slots[c] ^ parity, slots[b] ^ parity
        a, b = b, nodes[b].link[0] ^ nodes[b].link[1] ^ a
        d, c = c, nodes[c].link[0] ^ nodes[c].link[1] ^ d


cdef void _mirror_segments(TourNeighbourhood self, int a, int c, int low, int high) noexcept nogil:
    """A long reversal, of the cities after a up to c, whose keys are those in [low, high]."""
    cdef TwoLevelTour* tour = &self.tour
    if tour.segments + 2 > tour.most_segments:
        _lay_out_afresh(tour, self.spare)
    _split_after(tour, a)
    _split_after(tour, c)
    if self.avx2:
        nb_mirror_keys_avx2(tour.anchors, tour.segments, low, high)
    else:
        nb_mirror_keys(tour.anchors, tour.segments, low, high)


cdef inline void _split_after(TwoLevelTour* tour, int city) noexcept nogil:
    """Ends a segment between a city and its successor. The smaller part becomes a new one."""
    cdef int at, old = tour.segment_of[tour.slots[city] >> 1], new = tour.segments
    cdef int anchor = tour.anchors[old], begin = tour.begins[old], end = tour.ends[old]
    cdef int cut = (tour.slots[city] | 1) + 1 - 2 * (anchor & 1)
    if cut == begin or cut == end:
        return
    cdef int lower = old, upper = new
    _swap_if(cut - begin < end - cut, &lower, &upper)
    tour.anchors[lower], tour.begins[lower], tour.ends[lower] = anchor, begin, cut
    tour.anchors[upper] = key_at(anchor, cut - begin)
    tour.begins[upper], tour.ends[upper] = cut, end
    tour.segments += 1
    cdef uint16_t* segment_of = tour.segment_of
    for at in range(tour.begins[new] >> 1, tour.ends[new] >> 1):
        segment_of[at] = new


cdef void _lay_out_afresh(TwoLevelTour* tour, int* keys) noexcept nogil:
    """Makes each city's key its slot. `keys` is room for n entries."""
    cdef int* slots = tour.slots
    cdef int segment, at, city, key, step
    for segment in range(tour.segments):
        key = tour.anchors[segment]
        step = -2 if key & 1 else 2
        for at in range(tour.begins[segment] >> 1, tour.ends[segment] >> 1):
            keys[at] = key
            key += step
    for city in range(tour.n):
        slots[city] = keys[<unsigned int>slots[city] >> 1] ^ (slots[city] & 1)
    _make_one_segment(tour)


cdef void _make_one_segment(TwoLevelTour* tour) noexcept nogil:
    """Puts all slots in one segment, in which they equal the keys."""
    memset(tour.segment_of, 0, tour.n * sizeof(uint16_t))
    tour.segments, tour.anchors[0], tour.begins[0], tour.ends[0] = 1, 0, 0, 2 * tour.n
