# The three types of weights: 32-bit integers, 64-bit integers and doubles.
#
# A kernel's loop is written once, over the fused type `weight`, and Cython compiles it for each
# type. A method of the kernel picks the version by the matrix's `WeightType`.
from libc.stdint cimport INT32_MAX, INT64_MAX, int32_t, int64_t

ctypedef fused weight:
    int32_t
    int64_t
    double

cdef enum WeightType:
    INT32
    INT64
    REAL

# A square, C-contiguous matrix that a NumPy array owns. `matrix_of` in arrays.pxd makes one.
cdef struct Matrix:
    void* cells
    int n
    WeightType kind


cdef inline weight typed_threshold(const weight* like, double threshold) noexcept nogil:
    """Converts a threshold to the weights' own type, so that a loop compares no doubles.

    Exactly the same deltas are below the result as below `threshold`, which must not be negative.
    `like` only selects the type.
    """
    cdef weight whole
    if weight is double:
        return threshold
    else:
        if weight is int32_t:
            if threshold >= INT32_MAX:
                return INT32_MAX
        elif threshold >= <double>INT64_MAX:
            return INT64_MAX
        whole = <weight>threshold
        return whole + (whole < threshold)
