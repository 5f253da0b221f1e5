cimport cython
from libc.math cimport fabs

from noisebench.kernels.arena cimport Arena
from noisebench.kernels.tsp.metric cimport Distances, Metric

cdef struct Box:
    double low[3]
    double high[3]
    int first, last  # its stretch of `cities`
    int lowest  # its lowest city that is not struck out; n if there is none

# The nearest cities found so far, nearest first; among equals, the lowest number first.
cdef struct Query:
    int city
    int sector  # -1, or the only one of the city's eight sectors to look in
    int wanted
    int count
    int* cities
    double* lengths


@cython.final
cdef class KdTree:
    # Finds nearest cities: by a k-d tree for points, and by reading a row for a matrix.
    cdef Distances distances
    cdef Metric metric
    cdef Arena arena
    cdef double* places  # three coordinates a city; the globe is laid out in space
    cdef int* cities  # in the tree's order, which keeps near cities together
    cdef Box* boxes  # box 1 is the root, and box b holds boxes 2b and 2b + 1
    cdef int leaves  # the first box that is a leaf
    cdef int* leaf  # by city
    cdef char* struck  # by city: whether queries pass over it

    cdef void find(self, Query* query) noexcept nogil
    cdef void strike(self, int city) noexcept nogil
    cdef void restore(self) noexcept nogil  # takes back all strikes


cdef inline int sector_of(double x, double y) noexcept nogil:
    """0 is east, 1 north-east, and so on; -1 for no direction. Rows and columns run mid-sector."""
    if 5 * fabs(x) > 12 * fabs(y):
        return 0 if x > 0 else 4
    if 5 * fabs(y) > 12 * fabs(x):
        return 2 if y > 0 else 6
    if y > 0:
        return 1 if x > 0 else 3
    return 7 if x > 0 else 5 if x < 0 else -1
