from libc.stdint cimport int64_t

from noisebench.kernels.tsp.two_level_tour cimport TourNeighbourhood

# The arrays of the Python class NeighbourLists (see problems/tsp/neighbour_lists.py). A city's list
# begins at members[begin[city]]. Cities can share a list, which then includes them: entry own[city]
# is the city itself, and is passed over.
cdef struct ListArrays:
    const int* members
    const int* begin
    const int* own
    const int* counts  # of each city's neighbours


cdef class NeighbourListTwoOpt(TourNeighbourhood):
    # The 2-opt moves that join a city to one on its neighbour list. The item is the city, and the
    # option is an index in its list.
    cdef object arrays  # owns what the next two point to
    cdef ListArrays lists
    cdef const int64_t* pairs_before  # the total length of the lists of all lower cities
    # A guide table, to draw a pair in O(1): guide[g] is the city that has the pair g / n of the way
    # through all pairs, or a city shortly before it.
    cdef int* guide


# Points `arrays` at those of a NeighbourLists object. The caller must keep what it returns.
cdef list read_lists(lists, ListArrays* arrays)


cdef inline int listed_neighbour(const ListArrays* lists, int city, int option) noexcept nogil:
    """The city that an option of another city names."""
    return lists.members[lists.begin[city] + option + (option >= lists.own[city])]
