# Passes NumPy arrays to and from kernels as plain pointers.
#
# Cython's typed memoryviews would do the same, but add much code to every module that uses one.
# A pointer keeps nothing alive: whoever stores one must also store its array.
from noisebench.kernels.weight cimport Matrix


# The first entry of a C-contiguous array, whose type the caller has fixed.
cdef void* address(array) except? NULL
# A square, C-contiguous array of int32, int64 or float64, with its size and its type.
cdef Matrix matrix_of(array) except *

# The values as a C-contiguous int32 array, which is a copy only if they are not one already.
cdef object as_ints(values)
# A new int32 array of zeros.
cdef object new_ints(Py_ssize_t count)
# A new int32 array with a copy of these entries.
cdef object copied_ints(const int* entries, Py_ssize_t count)
