from libc.stdint cimport uint8_t, uint16_t, uint64_t

from noisebench.kernels.bulk.trials cimport RandomTrials
from noisebench.kernels.neighbourhood cimport Neighbourhood
from noisebench.kernels.tsp.two_opt.quantised_distances cimport QuantisedDistances
from noisebench.kernels.weight cimport Matrix

ctypedef void (*LookUp)(const uint8_t*, const uint8_t*, Py_ssize_t, uint8_t*) noexcept nogil


cdef class TwoOpt(Neighbourhood):
    # The full 2-opt neighbourhood of a tour that is kept as an array, over a distance matrix.
    #
    # Item i and option k are the move that reverses positions i + 1 to j = i + 2 + k. It replaces
    # the edges that leave positions i and j. The moves of one item are called a row. The pair (0, n
    # - 1) would change nothing, and is no move.
    #
    # With `quantised`, the matrix and the tour use its numbering of the cities. `original` and
    # `renumbered` translate out of it and into it; otherwise they are NULL.
    cdef object array  # owns `matrix`
    cdef const int* original
    cdef const int* renumbered
    cdef Matrix matrix
    cdef const uint16_t* short_cells  # the same in 16 bits, or NULL
    cdef const void* least_pair
    cdef int* tour  # n + 1 cities: the first is repeated
    cdef void* edge  # edge[i] is the distance from tour[i] to tour[i + 1]
    cdef RandomTrials trials

    cdef bint vector  # whether to use AVX2
    # carry[k] is the distance from tour[carried] to tour[carried + 2 + k], unless carried is -1.
    cdef void* carry
    cdef int carried
    cdef void* changes  # room for the deltas of a row

    # For matrix_bytewise.pxi. Positions stale_from to stale_to have changed since `codes` was made.
    cdef bint bytewise
    cdef uint8_t* codes
    cdef int stale_from, stale_to
    cdef LookUp look_up
    # By option, the rounded distances that the moves of a row add. `from_a` is right for the row
    # `looked_up_row`, unless that is -1, from the option `looked_up_from` on.
    cdef uint8_t* from_a
    cdef uint8_t* from_b
    cdef int looked_up_row, looked_up_from

    # For matrix_pruned.pxi. The next five are current only while `tracking`.
    cdef int* position  # the inverse of `tour`
    cdef uint8_t* radius  # by city; it serves any threshold up to `radius_threshold`
    cdef uint8_t* block_radius  # at least the largest of each 64; it follows `radius` in memory
    cdef uint64_t* ahead  # the first city and those past position `ahead_of`, one bit each
    cdef int ahead_of  # n if `ahead` is stale
    cdef bint tracking
    cdef int tracking_budget  # work that tracking may still take before the next pruned row
    cdef int sweeps  # since the radii were last measured afresh
    cdef double radius_threshold, radius_margin  # the latter is what a radius adds to an edge
    cdef QuantisedDistances quantised  # None for no pruning
    cdef int least_pruned  # shorter parts of a row are scanned in full
    cdef int candidate_cost  # in moves of the plain scan
    cdef int* near  # the cities that pruning leaves in a row
    cdef int* columns  # the j of their moves that are below the threshold
    cdef uint64_t* marks  # the same as a set of bits; zero between calls
