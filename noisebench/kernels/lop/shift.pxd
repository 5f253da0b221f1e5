from noisebench.kernels.neighbourhood cimport Neighbourhood
from noisebench.kernels.weight cimport Matrix


cdef class Shift(Neighbourhood):
    # The neighbourhood of a linear order: a move takes one item out and inserts it elsewhere.
    #
    # An item's options are the n - 1 places other than its own, first to last.
    cdef object arrays  # owns the two matrices
    cdef Matrix matrix
    # margins[v, u] is the gain of v before u over u before v. Any sum along a row fits its type.
    cdef Matrix margins
    cdef int* order
    cdef int* place  # the inverse of `order`
    cdef double* data_noise  # by option, for `add_data_noise`
