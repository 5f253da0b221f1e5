# A tour that takes O(n) memory, and in which a reversal costs O(√n) however long it is.
#
# Each city links to its two neighbours, in no particular order, so a reversal relinks four cities.
# The order is in the keys: a city's key is twice its position, plus the index of the link to its
# successor. Mirroring the keys of a stretch therefore reverses both positions and directions.
#
# A small ring keeps every key, and mirrors them with one vector loop. A large one is cut into
# segments, and keeps only the key of one city of each, its anchor; the others keep an offset from
# it, which counts backwards when the anchor is odd. A reversal splits the segments at its two ends
# and mirrors the anchors. When there are too many segments, they are cut afresh.
from noisebench.kernels.tsp.metric cimport Distances, Metric
from noisebench.kernels.neighbourhood cimport Neighbourhood

cdef struct Node:
    int link[2]
    int segment
    int offset
    double length[2]

cdef struct Ring:
    Node* nodes
    int* anchors
    int n
    int first  # the city at position 0, which no reversal moves
    int segments
    int most_segments
    int shift  # a fresh segment has 2^shift cities; if 0, each city is its own anchor
    bint vector


cdef class TourNeighbourhood(Neighbourhood):
    # The base of tour neighbourhoods on a ring. Keeping the best tour costs O(1) a move.
    cdef Distances distances
    cdef Metric metric
    cdef Ring ring
    cdef bint inexact  # integer distances so large that a double can round their sum
    cdef int* spare  # n entries, for cutting segments

    # Not `best` but `best_links` hold the best tour. They lag behind at the `changed` cities.
    cdef int* best_links
    cdef int best_first, best_second
    cdef int* changed
    cdef int changes
    cdef char* is_changed

    # Replaces edges ab and cd by ac and bd, and keeps the cost. Either b and d follow a and c, or
    # both precede them. If the tour is the best one and gets no shorter, it is kept first.
    cdef void exchange(self, int a, int b, int c, int d) noexcept nogil
    # Keeps the tour if it is the best, before several exchanges that make one move.
    cdef void leave_best(self) noexcept nogil
    # The change in cost that an exchange would bring, which is exact in sign.
    cdef double exchange_delta(self, int a, int b, int c, int d) noexcept nogil


cdef inline int key_of(const Ring* ring, int city) noexcept nogil:
    if not ring.shift:
        return ring.anchors[city]
    cdef int anchor = ring.anchors[ring.nodes[city].segment]
    return anchor + (ring.nodes[city].offset ^ -(anchor & 1)) + (anchor & 1)


cdef inline int side_of(const Ring* ring, int city, bint backwards) noexcept nogil:
    """The index of a city's link to its successor, or to its predecessor."""
    return (key_of(ring, city) ^ backwards) & 1


cdef inline int beside(const Ring* ring, int city, bint backwards) noexcept nogil:
    return ring.nodes[city].link[side_of(ring, city, backwards)]


cdef inline bint adjacent(const Ring* ring, int a, int b) noexcept nogil:
    return ring.nodes[a].link[0] == b or ring.nodes[a].link[1] == b


cdef inline void relink(Node* node, int old, int new, double length) noexcept nogil:
    cdef int side = node.link[1] == old
    node.link[side], node.length[side] = new, length
