from libc.stdint cimport int32_t, int64_t

from noisebench.kernels.bulk.noises cimport BulkNoise
from noisebench.kernels.bulk.trials cimport RandomTrials
from noisebench.kernels.cpu cimport Simd
from noisebench.kernels.neighbourhood cimport Neighbourhood
from noisebench.kernels.weight cimport Matrix

cdef enum:
    REACH = 3

# How to get from the table of shift_sampling.pxi to the sums for one place: take the row that
# begins at entry `row`, and add the margins over the items from place `start` on, each times its
# sign.
cdef struct Lookup:
    size_t row
    int start
    int signs[REACH]


cdef class Shift(Neighbourhood):
    # The neighbourhood of a linear order: a move takes one item out and inserts it elsewhere.
    #
    # An item's options are the n - 1 places other than its own, first to last.
    cdef object arrays  # owns the two matrices and the grouped margins
    cdef Matrix matrix
    # margins[v, u] is the gain of v before u over u before v. Any sum along a row fits its type.
    cdef Matrix margins
    cdef int* order
    cdef int* place  # the inverse of `order`
    cdef double* data_noise  # by option, for `add_data_noise`
    cdef Simd simd
    cdef RandomTrials trials

    # For shift_choice.pxi. The first four are those of a `GroupedMargins`, if there is one.
    cdef const int32_t* grouped_cells
    cdef const int* slots
    cdef double grouped_scale, grouped_error
    # The sums of the group `summed_group`, or of none if that is -1, by place and by chunk. Those
    # of the places from `stale_from` to `stale_to` are out of date.
    cdef int32_t* group_sums
    cdef int32_t* group_lows
    cdef int summed_group, stale_from, stale_to
    cdef BulkNoise bulk_noise
    cdef void* changes  # room for the sums of one item

    # For shift_sampling.pxi. Row m of `prefix_sums` has S(m * SPACING, v), and own_sums[v] is
    # S(place[v], v). They are current only while `tabulated`.
    cdef void* prefix_sums
    cdef void* own_sums
    cdef Lookup* lookups  # by place
    cdef bint tabulated
    cdef bint fast_sampling  # whether the table and the vector sum may be used at all
    cdef Simd sum_simd  # only that sum gains from AVX-512
    cdef int64_t table_savings  # what the table has lately saved, or would have
    cdef int since_tabulated  # moves, whose rounding errors pile up in a real table
    cdef double table_error  # a bound on them in any delta
