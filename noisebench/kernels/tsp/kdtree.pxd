cimport cython
from libc.math cimport fabs
from libc.stdint cimport uint32_t, uint64_t

from noisebench.kernels.arena cimport Arena
from noisebench.kernels.tsp.metric cimport Distances, Metric

# A node of the tree: some cities, and their bounding box.
cdef struct KdNode:
    double low[3]
    double high[3]
    int first, last  # its range in `KdTree.cities`
    int lowest_rank  # among its active cities; n if there is none

# A search for the `wanted` cities nearest to `city`. The first `count` entries of `cities` and
# `lengths` have those found so far, nearest first; among equals, by `tie_key`.
cdef struct KdQuery:
    int city
    int sector  # -1, or the only one of the city's eight sectors to look in
    int wanted
    int count
    int* cities
    double* lengths


@cython.final
cdef class KdTree:
    # A k-d tree over the cities, for nearest-neighbour queries. An instance that has only a matrix
    # gets no tree, and a query then reads the city's row.
    cdef Distances distances
    cdef Metric metric
    cdef Arena arena
    cdef double* coordinates  # three coordinates a city; the globe is laid out in space
    cdef readonly bint finished  # False if the budget ended first; then it must not be queried
    cdef bint ties_by_number
    cdef int* rank  # by city: its place in a fixed random order, or else its number
    cdef int* cities  # in the tree's order, which keeps near cities together
    cdef KdNode* nodes  # node 1 is the root, and node k has the children 2k and 2k + 1
    cdef int leaves  # the first node that is a leaf
    cdef int* leaf  # by city
    cdef char* inactive  # by city: whether queries pass over it

    # Answers a query. It never finds the query's own city, nor an inactive one.
    cdef void find(self, KdQuery* query) noexcept nogil
    # Hides a city from later queries, as when a tour has visited it.
    cdef void deactivate(self, int city) noexcept nogil
    cdef void reactivate_all(self) noexcept nogil


# Raises a RuntimeError if the tree is unfinished.
cdef int require_finished(KdTree tree) except -1


cdef inline uint32_t tie_key(KdTree tree, int city, int other) noexcept nogil:
    """What ranks the cities that are equally far from `city`, the lowest first.

    It must not follow the numbers, since files often list cities in the order of a good tour. In a
    tree it is the rank, which a node can bound. A matrix can tie a city with hundreds of others,
    and ranks would then give all cities the same few neighbours, so there it is a hash of the pair.
    """
    if tree.metric.width or tree.ties_by_number:
        return tree.rank[other]
    cdef int a = tree.rank[city], b = tree.rank[other]
    cdef uint64_t key = (<uint64_t>min(a, b) << 32 | max(a, b)) * 0x9E3779B97F4A7C15ULL
    return <uint32_t>((key ^ key >> 29) * 0xBF58476D1CE4E5B9ULL >> 32)


cdef inline int sector_of(double x, double y) noexcept nogil:
    """Which of eight sectors a vector points into: 0 is east, 1 north-east, and so on.

    The zero vector gives -1. The axes run through the middle of sectors, so that the rows and
    columns of a grid lie on no border.
    """
    if 5 * fabs(x) > 12 * fabs(y):
        return 0 if x > 0 else 4
    if 5 * fabs(y) > 12 * fabs(x):
        return 2 if y > 0 else 6
    if y > 0:
        return 1 if x > 0 else 3
    return 7 if x > 0 else 5 if x < 0 else -1
