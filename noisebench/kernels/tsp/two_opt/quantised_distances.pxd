cimport cython
from libc.stdint cimport int32_t, uint8_t
from libc.string cimport memcpy

from noisebench.kernels.arena cimport Arena

cdef enum:
    SMALL = 256


@cython.final
cdef class QuantisedDistances:
    # A matrix with its cities renumbered so that close ones lie together, and again in one byte
    # a distance. A byte is a grade on a logarithmic scale of 16 steps an octave, and never falls
    # as the distance grows: d < r implies grade(d) <= grade(r).
    cdef Arena arena
    cdef object given
    cdef readonly object matrix, original, renumbered  # the last two map numbers to and fro
    cdef readonly int n
    # Rows are `pitch` bytes apart. Each has `stride` grades, then the lowest grade of each block
    # of 64 in `blocks` bytes. Both are multiples of 64.
    cdef uint8_t* grades
    cdef size_t stride, blocks, pitch
    cdef double least  # the smallest distance, from which the scale starts
    cdef double unit  # brings the largest distance to 1
    cdef double slack  # more than the rounding error of any delta
    cdef double least_pair[256]  # no more than a distance of this grade plus any other

    # Up to SMALL cities, the matrix is also kept in equal steps, in rows of SMALL bytes: plainly,
    # and as the tables that nb_two_opt_bytes looks up.
    cdef uint8_t* steps
    cdef uint8_t* tables
    cdef double per_step


cdef inline int step(QuantisedDistances coarse, double distance) noexcept nogil:
    """Whole steps above the least distance, from 0 to 255."""
    return <int>min(max((distance - coarse.least) * coarse.per_step, 0.0), 255.0)


cdef inline int grade(QuantisedDistances coarse, double distance) noexcept nogil:
    # The bits of a positive float order as it does: its exponent, then its leading digits.
    cdef float share = <float>((distance - coarse.least) * coarse.unit)
    cdef int32_t pattern
    memcpy(&pattern, &share, 4)
    return min(max((pattern >> 19) - (0x3F800000 >> 19) + 255, 0), 255)
