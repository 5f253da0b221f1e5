from noisebench.kernels.bulk.trials cimport RandomTrials
from noisebench.kernels.tsp.neighbour_table cimport NeighbourTable
from noisebench.kernels.tsp.two_level_tour cimport TourNeighbourhood

cdef enum:
    MOST_AHEAD = 64

# The cities that a random trial would join.
cdef struct ListedPair:
    int a, c, option
    int entry  # of the table, if that has entries
    double length  # of the edge ac


cdef class NeighbourListTwoOpt(TourNeighbourhood):
    # The 2-opt moves that join a city to one on its neighbour list. The item is the city, and the
    # option is an index in its list.
    cdef NeighbourTable table

    # For the test on squares (see neighbour_list_delta.pxi).
    cdef bint planar  # whether it applies
    cdef double slack
    cdef double stretch

    # For the scan (see neighbour_list_scan.pxi).
    cdef bint vector  # whether it uses AVX2
    cdef int* neighbours  # room for a block of entries, if the table has none
    cdef double* lengths

    # For random moves (see neighbour_list_sample.pxi). The coming trials have the pairs from
    # `next_pair` to before `pairs_found`.
    cdef RandomTrials trials
    cdef ListedPair pairs[MOST_AHEAD]
    cdef int next_pair, pairs_found
