cimport cython
from libc.stdint cimport uint64_t

from noisebench.kernels.arena cimport Arena
from noisebench.kernels.tsp.kdtree cimport KdTree
from noisebench.kernels.tsp.metric cimport Metric

cdef struct Road:
    int a, b
    double length


@cython.final
cdef class CandidateGraph:
    # A sparse graph of the edges from which good tours are mostly made. Each is listed once.
    cdef KdTree atlas
    cdef Metric metric
    cdef Arena arena
    cdef Road* roads
    cdef readonly int count
    cdef int* lists  # WIDTH entries a city: 1 + the other end of each road it brought, then 0

    # To rank the roads, `enter` each with its weight, then `sort`, and read them with `ranked`.
    cdef uint64_t* ranking
    cdef uint64_t* spare

    cdef void sort(self) noexcept nogil


cdef union Pattern:
    float number
    unsigned int bits


cdef inline void enter(CandidateGraph roads, int road, double weight) noexcept nogil:
    """The weight is rounded to single precision, so it should be of the order of 1."""
    cdef Pattern pattern
    pattern.number = <float>weight
    # With this change, the bits of floats of either sign order as the floats do.
    pattern.bits ^= -(pattern.bits >> 31) | 0x80000000u
    roads.ranking[road] = <uint64_t>pattern.bits << 32 | <unsigned int>road


cdef inline int ranked(CandidateGraph roads, int rank) noexcept nogil:
    return <int>(roads.ranking[rank] & 0x7FFFFFFFu)


cdef inline int root_of(int* parents, int member) noexcept nogil:
    """Union-find with path halving."""
    while parents[member] != member:
        parents[member] = parents[parents[member]]
        member = parents[member]
    return member
