from noisebench.kernels.neighbourhood cimport Neighbourhood
from noisebench.kernels.weight cimport Matrix


cdef class Transfer(Neighbourhood):
    # The clusters are 0 to clusters - 1, and none is empty. A vertex's option c sends it to
    # cluster c; the number of its own cluster stands for a new one.
    cdef object array
    cdef Matrix matrix  # any sum along a row fits its type
    cdef int clusters
    cdef int* cluster
    cdef int* size
    # pull[c * stride + v] is the weight between vertex v and cluster c. Moving a vertex changes
    # two rows, in one pass; rows from `clusters` on are zero.
    cdef void* pull
    cdef size_t stride
    cdef int since_rebuilt  # moves, whose rounding errors pile up in a real table
    cdef bint vector
