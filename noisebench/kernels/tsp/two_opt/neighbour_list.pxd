from libc.stdint cimport uint64_t

from noisebench.kernels.random cimport Rng
from noisebench.kernels.tsp.neighbour_table cimport NeighbourTable
from noisebench.kernels.tsp.two_level_tour cimport TourNeighbourhood

cdef enum:
    MOST_DRAWN = 64

# A random trial that is drawn but not yet evaluated. It joins a to c.
cdef struct DrawnTrial:
    int a, c, option
    int entry  # of the table, if that has entries
    double length  # of the edge ac
    uint64_t chance  # the random bits for its noise
    Rng rng  # the state of the stream after it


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

    # For random moves (see neighbour_list_sample.pxi): `drawn` trials, of which `used` are spent.
    cdef DrawnTrial trials[MOST_DRAWN]
    cdef int drawn, used
