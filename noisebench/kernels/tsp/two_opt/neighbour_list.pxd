from libc.stdint cimport int64_t

from noisebench.kernels.tsp.two_level_tour cimport TourNeighbourhood


cdef class NeighbourListTwoOpt(TourNeighbourhood):
    cdef object tables
    cdef const int* members
    cdef const int* begin
    cdef const int* own
    cdef const int64_t* before  # the number of partners of all lower cities
    cdef int* guide  # guide[g] is the city that has the pair g / n of the way through all


cdef inline int partner_of(NeighbourListTwoOpt search, int city, int option) noexcept nogil:
    return search.members[search.begin[city] + option + (option >= search.own[city])]
