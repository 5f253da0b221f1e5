"""Passes NumPy arrays to and from kernels. arrays.pxd describes the functions."""

import numpy as np

from cpython.buffer cimport PyBUF_C_CONTIGUOUS, PyBuffer_Release, PyObject_GetBuffer
from libc.string cimport memcpy

from noisebench.kernels.weight cimport INT32, INT64, REAL


cdef void* address(array) except? NULL:
    cdef Py_buffer view
    PyObject_GetBuffer(array, &view, PyBUF_C_CONTIGUOUS)
    cdef void* first = view.buf
    PyBuffer_Release(&view)
    return first


cdef Matrix matrix_of(array) except *:
    cdef Matrix matrix
    if array.ndim != 2 or array.shape[0] != array.shape[1] or not array.flags.c_contiguous:
        raise ValueError("a kernel needs a square, C-contiguous matrix")
    kind = (array.dtype.kind, array.dtype.itemsize)
    if kind not in (("i", 4), ("i", 8), ("f", 8)):
        raise TypeError("a kernel needs int32, int64 or float64 weights")
    matrix.kind = REAL if kind[0] == "f" else INT32 if kind[1] == 4 else INT64
    matrix.cells = address(array)
    matrix.n = array.shape[0]
    return matrix


cdef object as_ints(values):
    return np.ascontiguousarray(values, np.int32)


cdef object new_ints(Py_ssize_t count):
    return np.zeros(count, np.int32)


cdef object copied_ints(const int* entries, Py_ssize_t count):
    result = np.empty(count, np.int32)
    memcpy(address(result), entries, count * sizeof(int))
    return result
