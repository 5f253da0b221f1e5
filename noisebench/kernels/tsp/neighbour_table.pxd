# The neighbour lists of an instance as kernels read them, with the distance to each neighbour.
cimport cython
from libc.stdint cimport int64_t

from noisebench.kernels.arena cimport Arena
from noisebench.kernels.tsp.metric cimport Distances

cdef enum:
    # Entries past the last, with valid cities. The scan reads a whole vector even for an empty row.
    TABLE_PAD = 4

# The arrays of the Python class NeighbourLists (see problems/tsp/neighbour_lists.py). A city's list
# begins at members[begin[city]]. Cities can share a list, which then includes them: entry own[city]
# is the city itself, and is passed over.
cdef struct ListArrays:
    const int* members
    const int* begin
    const int* own
    const int* counts  # of each city's neighbours

# A city's neighbours, which are `count` entries of the table from `start` on.
cdef struct TableRow:
    int city
    int count
    int start
    int upcoming[2]  # cities that a sweep should prefetch here, since it will soon need them

cdef struct TableCity:
    int64_t pairs_before  # the total length of the lists of all lower cities
    int row
    int start  # as in that row, which a random move thus need not read


@cython.final
cdef class NeighbourTable:
    cdef readonly Distances distances
    cdef readonly object lists
    cdef readonly int64_t size  # the number of pairs of a city and a neighbour
    cdef readonly int longest  # the most neighbours that a city has
    cdef Arena arena
    cdef object owners  # of what `arrays` points to
    cdef ListArrays arrays

    cdef TableRow* rows  # in the order of a sweep
    cdef TableCity* cities  # with one more at the end
    # The entries, row after row. Both are NULL if there would be too many.
    cdef int* neighbours
    cdef double* lengths
    # A guide table, to draw a pair in O(1): guide[g] is the city that has pair number g << shift.
    cdef int* guide
    cdef int shift

    # Works out the entries for a city's options in [first, last).
    cdef void fill(
        self, int city, int first, int last, int* neighbours, double* lengths
    ) noexcept nogil


# Points `arrays` at those of a NeighbourLists object. The caller must keep what it returns.
cdef list read_lists(lists, ListArrays* arrays)


cdef inline int listed_neighbour(const ListArrays* lists, int city, int option) noexcept nogil:
    """The city that an option of another city names."""
    return lists.members[lists.begin[city] + option + (option >= lists.own[city])]


cdef inline int neighbour_of(NeighbourTable table, int city, int option) noexcept nogil:
    """As `listed_neighbour`, from the entries if there are any."""
    if table.neighbours:
        return table.neighbours[table.cities[city].start + option]
    return listed_neighbour(&table.arrays, city, option)
