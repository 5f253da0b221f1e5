# A two-level tour: it takes O(n) memory, and reverses a path of any length in O(√n).
#
# It is a variant of the two-level list of Fredman, Johnson, McGeoch and Ostheimer 1995, "Data
# structures for traveling salesmen", with keys in place of sequence numbers and reversal bits.
#
# Each city links to its two neighbours, in no particular order, so a reversal relinks only four
# cities. The order is in the keys: a city's key is twice its position, plus the index of the link
# to its successor. Mirroring the keys of a path within their range therefore reverses both the
# positions and the directions.
#
# A small tour stores every key, and mirrors them with one vector loop. A large one is cut into
# segments. It stores the key of only one city of each, the segment's anchor. The others store an
# offset from it, which counts backwards when the anchor's key is odd. A reversal splits the
# segments at its two ends and mirrors the anchors' keys. When there are too many segments, the tour
# is cut afresh.
from noisebench.kernels.neighbourhood cimport Neighbourhood
from noisebench.kernels.tsp.metric cimport Distances, Metric

cdef struct TourNode:
    int link[2]  # the city's two neighbours
    int segment
    int offset  # of its key from that of the segment's anchor
    double length[2]  # of the two edges

cdef struct TwoLevelTour:
    TourNode* nodes  # by city
    int* anchors  # their keys, by segment
    int n
    int first  # the city at position 0, which no reversal moves
    int segments
    int most_segments
    int shift  # a fresh segment has 2^shift cities; if 0, each city is its own anchor
    bint vector  # whether to use AVX2


cdef class TourNeighbourhood(Neighbourhood):
    # The base class of the neighbourhoods that work on a two-level tour. It keeps the tour, its
    # cost and the best tour; the last takes O(1) a move.
    cdef Distances distances
    cdef Metric metric
    cdef TwoLevelTour tour
    cdef bint inexact  # integer distances so large that a double can round their sum
    cdef int* spare  # n entries, for cutting segments

    # The best tour is not in `best`, but in `best_links`: two neighbours a city, with its first two
    # cities for a start. They differ from the current tour's links only at the `changed` cities.
    cdef int* best_links
    cdef int best_first, best_second
    cdef int* changed
    cdef int changes
    cdef char* is_changed

    # The 2-opt move: replaces edges ab and cd by ac and bd, and updates the cost. Either b and d
    # follow a and c, or both precede them. If the tour is the best one and gets no shorter, it is
    # stored first.
    cdef void exchange(self, int a, int b, int c, int d) noexcept nogil
    # Stores the tour if it is the best, before several exchanges that make one move.
    cdef void leave_best(self) noexcept nogil
    # The change in cost that an exchange would bring, which is exact in sign.
    cdef double exchange_delta(self, int a, int b, int c, int d) noexcept nogil


cdef inline int key_of(const TwoLevelTour* tour, int city) noexcept nogil:
    """Twice the city's position, plus the index of the link to its successor."""
    if not tour.shift:
        return tour.anchors[city]
    cdef int anchor = tour.anchors[tour.nodes[city].segment]
    return anchor + (tour.nodes[city].offset ^ -(anchor & 1)) + (anchor & 1)


cdef inline int side_of(const TwoLevelTour* tour, int city, bint backwards) noexcept nogil:
    """The index of a city's link to its successor, or to its predecessor."""
    return (key_of(tour, city) ^ backwards) & 1


cdef inline int next_city(const TwoLevelTour* tour, int city, bint backwards) noexcept nogil:
    """A city's successor, or its predecessor if `backwards`."""
    return tour.nodes[city].link[side_of(tour, city, backwards)]


cdef inline bint adjacent(const TwoLevelTour* tour, int a, int b) noexcept nogil:
    """Whether the tour has the edge ab."""
    return tour.nodes[a].link[0] == b or tour.nodes[a].link[1] == b


cdef inline void relink(TourNode* node, int old, int new, double length) noexcept nogil:
    """Replaces a city's neighbour `old` by `new`, at the given distance."""
    cdef int side = node.link[1] == old
    node.link[side], node.length[side] = new, length
