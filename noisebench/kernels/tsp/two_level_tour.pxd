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
# The keys are not stored. Each city has a slot, which was its key when the tour was last laid out.
# The slots are cut into segments: ranges that still follow each other in the tour, forwards or
# backwards. A segment stores the key of its first slot, its anchor, which is odd if it runs
# backwards. A long reversal splits the segments at its two ends and mirrors the anchors, with one
# vector loop. A short one makes its cities swap slots, and leaves the segments alone. When there
# are too many segments, the tour is laid out afresh as a single one.
from libc.stdint cimport uint16_t

from noisebench.kernels.neighbourhood cimport Neighbourhood
from noisebench.kernels.tsp.metric cimport Distances, Metric

cdef extern from "tsp/two_level_tour.h" nogil:
    ctypedef struct TourNode "nb_tour_node":
        int link[2]  # the city's two neighbours
        double length[2]  # of the two edges
        bint changed  # whether it is in `TourNeighbourhood.changed`

    ctypedef struct TwoLevelTour "nb_two_level_tour":
        TourNode* nodes  # by city
        int* slots  # by city
        uint16_t* segment_of  # by slot // 2
        int* anchors  # this and the next two are by segment
        int* begins  # its slots are [begin, end), both even
        int* ends
        int n
        int first  # the city at position 0, which no reversal moves
        int segments
        int most_segments


cdef class TourNeighbourhood(Neighbourhood):
    # The base class of the neighbourhoods that work on a two-level tour. It keeps the tour, its
    # cost and the best tour; the last takes O(1) a move.
    cdef Distances distances
    cdef Metric metric
    cdef TwoLevelTour tour
    cdef bint inexact  # integer distances so large that a double can round their sum
    cdef bint avx2
    cdef int longest_short  # the most cities in a short reversal
    cdef int* spare  # n entries, for laying the tour out

    # The best tour is not in `best`, but in `best_links`: two neighbours a city, with its first two
    # cities for a start. They differ from the current tour's links only at the `changed` cities.
    cdef int* best_links
    cdef int best_first, best_second
    cdef int* changed
    cdef int changes

    # The 2-opt move: replaces edges ab and cd by ac and bd, and updates the cost. Either b and d
    # follow a and c, or both precede them. If the tour is the best one and gets no shorter, it is
    # stored first.
    cdef void exchange(self, int a, int b, int c, int d) noexcept nogil
    # Stores the tour if it is the best, before several exchanges that make one move.
    cdef void leave_best(self) noexcept nogil
    # The change in cost that an exchange would bring, which is exact in sign.
    cdef double exchange_delta(self, int a, int b, int c, int d) noexcept nogil


cdef inline int key_at(int anchor, int offset) noexcept nogil:
    """The key of the slot that is `offset` past the first of a segment with this anchor."""
    return anchor + (offset ^ -(anchor & 1)) + (anchor & 1)


cdef inline int key_of(const TwoLevelTour* tour, int city) noexcept nogil:
    """Twice the city's position, plus the index of the link to its successor."""
    cdef int slot = tour.slots[city], segment = tour.segment_of[slot >> 1]
    return key_at(tour.anchors[segment], slot - tour.begins[segment])


cdef inline int side_of(const TwoLevelTour* tour, int city, bint backwards) noexcept nogil:
    """The index of a city's link to its successor, or to its predecessor."""
    cdef unsigned int slot = tour.slots[city]
    return (slot ^ tour.anchors[tour.segment_of[slot >> 1]] ^ backwards) & 1


cdef inline int next_city(const TwoLevelTour* tour, int city, bint backwards) noexcept nogil:
    """A city's successor, or its predecessor if `backwards`."""
    return tour.nodes[city].link[side_of(tour, city, backwards)]


cdef inline bint adjacent(const TwoLevelTour* tour, int a, int b) noexcept nogil:
    """Whether the tour has the edge ab."""
    return (tour.nodes[a].link[0] == b) | (tour.nodes[a].link[1] == b)


cdef inline double edge_length(const TwoLevelTour* tour, int a, int b) noexcept nogil:
    """The length of the tour's edge ab."""
    return tour.nodes[a].length[tour.nodes[a].link[1] == b]


cdef inline void relink(TourNode* node, int old, int new, double length) noexcept nogil:
    """Replaces a city's neighbour `old` by `new`, at the given distance."""
    cdef int side = node.link[1] == old
    node.link[side], node.length[side] = new, length
