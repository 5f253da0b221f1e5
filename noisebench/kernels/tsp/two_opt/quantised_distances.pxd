cimport cython
from libc.stdint cimport int32_t, uint8_t
from libc.string cimport memcpy

from noisebench.kernels.arena cimport Arena

cdef enum:
    SMALL = 256  # the most cities for the bytewise scan


@cython.final
cdef class QuantisedDistances:
    # A distance matrix prepared for the 2-opt scan. Its cities are renumbered so that close ones
    # lie together, and each distance is also quantised to one byte.
    #
    # The byte is on a logarithmic scale of 16 steps an octave, and never falls as the distance
    # grows: d < r implies quantise(d) <= quantise(r). So a test on bytes never loses a move.
    cdef Arena arena
    cdef object given  # the matrix in the instance's numbering
    cdef readonly object matrix, original, renumbered  # the last two map numbers to and fro
    cdef readonly int n
    # Rows are `pitch` bytes apart. Each has `stride` quantised distances, and then in `blocks`
    # bytes the lowest of each block of 64. Both sizes are multiples of 64.
    cdef uint8_t* log_bytes
    cdef size_t stride, blocks, pitch
    cdef double least  # the smallest distance, from which the scale starts
    cdef double unit  # brings the largest distance to 1
    cdef double slack  # more than the rounding error of any delta
    # By byte, in the matrix's type: no more than a distance with this byte plus any other.
    cdef object least_pair
    cdef object short_matrix  # an int32 matrix as uint16 if it fits; otherwise None

    # Up to SMALL cities, the matrix is also quantised in equal steps, as the tables of SMALL bytes
    # that matrix_bytewise.h looks up.
    cdef uint8_t* tables
    cdef double linear_scale  # steps in a unit of distance


cdef inline int quantise_linearly(QuantisedDistances quantised, double distance) noexcept nogil:
    """A distance in whole steps above the least one, from 0 to 255."""
    return <int>min(max((distance - quantised.least) * quantised.linear_scale, 0.0), 255.0)


cdef inline int quantise(QuantisedDistances quantised, double distance) noexcept nogil:
    """A distance on the logarithmic scale, from 0 to 255."""
    # The bits of a positive float order as it does: its exponent, then its leading digits.
    cdef float share = <float>((distance - quantised.least) * quantised.unit)
    cdef int32_t pattern
    memcpy(&pattern, &share, 4)
    return min(max((pattern >> 19) - (0x3F800000 >> 19) + 255, 0), 255)
