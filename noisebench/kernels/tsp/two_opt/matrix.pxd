from libc.stdint cimport uint8_t, uint64_t

from noisebench.kernels.tsp.two_opt.quantised_distances cimport QuantisedDistances
from noisebench.kernels.neighbourhood cimport Neighbourhood
from noisebench.kernels.weight cimport Matrix


cdef class TwoOpt(Neighbourhood):
    # Item i and option k are the move that reverses positions i + 1 to j = i + 2 + k. It replaces
    # the edges that leave positions i and j. The pair (0, n - 1) would change nothing, and is none.
    # With `coarse`, the matrix and the tour use its numbering of the cities.
    cdef object array
    cdef const int* original
    cdef const int* renumbered
    cdef Matrix matrix
    cdef int* tour  # n + 1 cities: the first is repeated
    cdef void* edge  # edge[i] is the distance from tour[i] to tour[i + 1]

    cdef bint vector
    # carry[k] is the distance from tour[carried] to tour[carried + 2 + k]; -1 if it is stale.
    cdef void* carry
    cdef int carried
    cdef void* changes

    # For matrix_bytewise.pxi. Positions stale_from to stale_to have changed since `codes` was made.
    cdef bint bytewise
    cdef uint8_t* codes
    cdef int stale_from, stale_to

    # For matrix_pruned.pxi. The next five are current only while `tracking`.
    cdef int* position  # the inverse of `tour`
    cdef uint8_t* radius  # by city; it serves any bar up to `radius_bar`
    cdef uint8_t* block_radius  # at least the largest of each 64; it follows `radius` in memory
    cdef uint64_t* ahead  # the first city and those past position `ahead_of`, one bit each
    cdef int ahead_of  # n if `ahead` is stale
    cdef bint tracking
    cdef int credit  # what tracking may still cost before the next pruned row
    cdef int sweeps  # since the radii were last measured afresh
    cdef double radius_bar, allowance
    cdef QuantisedDistances coarse  # None for no pruning
    cdef int least_pruned  # shorter stretches of a row are scanned in full
    cdef int candidate_cost  # in moves of the plain scan
    cdef int* near
    cdef int* columns
    cdef uint64_t* marks  # zero between calls
