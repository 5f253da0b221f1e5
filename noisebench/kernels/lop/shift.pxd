from noisebench.kernels.neighbourhood cimport Neighbourhood
from noisebench.kernels.weight cimport Matrix


cdef class Shift(Neighbourhood):
    # An item's options are the n - 1 places other than its own, first to last.
    cdef object arrays
    cdef Matrix matrix
    # margins[v, u] is the gain of v before u over u before v. Any sum along a row fits its type.
    cdef Matrix margins
    cdef int* order
    cdef int* place  # the inverse of `order`
    cdef double* blurs  # by option, for `blur`
