from noisebench.kernels.bulk.noises cimport BulkNoise
from noisebench.kernels.bulk.trials cimport RandomTrials
from noisebench.kernels.cpu cimport Simd
from noisebench.kernels.neighbourhood cimport Neighbourhood
from noisebench.kernels.noise cimport Law
from noisebench.kernels.weight cimport Matrix


cdef class Transfer(Neighbourhood):
    # The neighbourhood of a partition: a move transfers one vertex to another cluster, or to a new
    # one.
    #
    # The clusters are 0 to clusters - 1, and none is empty. The item is a vertex, and its option c
    # sends it to cluster c; the number of its own cluster stands for a new one.
    cdef object arrays  # owns `matrix` and `rows`
    cdef Matrix matrix  # any sum along a row fits its type
    # The weights that a move reads: the matrix, or a narrower copy whose rows are padded with
    # zeros.
    cdef const char* rows
    cdef size_t weight_size, pitch  # the bytes of a weight, and the weights of a row
    cdef int clusters
    cdef int* cluster  # of each vertex
    cdef int* size  # of each cluster
    # cluster_weight[c * stride + v] is the total weight between vertex v and cluster c, so a delta
    # is the difference of two entries. A move changes two rows, in one pass. Rows from `clusters`
    # on are zero.
    cdef void* cluster_weight
    cdef size_t stride, entry_size
    cdef bint short_table  # whether it has 16 bits an entry, rather than the type of the matrix
    cdef int since_rebuilt  # moves, whose rounding errors pile up in a real table
    cdef Simd simd
    # For making a move. AVX-512 pays only within `fast_choices`: elsewhere, the lower clock that it
    # brings would slow the scalar trials between the moves.
    cdef Simd move_simd
    cdef RandomTrials trials

    # For transfer_choice.pxi. noises[c * ROW + k] belongs to option c of a block's k-th vertex.
    # Those from vertex `next_noised` to the end of its block are unused; none is if that is -1.
    cdef BulkNoise bulk_noise
    cdef float* noises
    cdef int next_noised, noised_clusters
    cdef Law noised_law
    cdef int recent_choices
    cdef void* changes  # room for the deltas of one vertex
    # Room for a block's noises under the law DATA, and for the number of terms in each.
    cdef float* sums_of_noises
    cdef int* terms_of_noises
