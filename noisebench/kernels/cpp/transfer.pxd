from noisebench.kernels.neighbourhood cimport Neighbourhood
from noisebench.kernels.weight cimport Matrix


cdef class Transfer(Neighbourhood):
    # The neighbourhood of a partition: a move transfers one vertex to another cluster, or to a new
    # one.
    #
    # The clusters are 0 to clusters - 1, and none is empty. The item is a vertex, and its option c
    # sends it to cluster c; the number of its own cluster stands for a new one.
    cdef object array  # owns `matrix`
    cdef Matrix matrix  # any sum along a row fits its type
    cdef int clusters
    cdef int* cluster  # of each vertex
    cdef int* size  # of each cluster
    # cluster_weight[c * stride + v] is the total weight between vertex v and cluster c, so a delta
    # is the difference of two entries. A move changes two rows, in one pass. Rows from `clusters`
    # on are zero.
    cdef void* cluster_weight
    cdef size_t stride
    cdef int since_rebuilt  # moves, whose rounding errors pile up in a real table
    cdef bint vector  # whether to use AVX2
