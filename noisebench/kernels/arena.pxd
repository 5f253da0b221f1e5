cimport cython


@cython.final
cdef class Arena:
    # Owns a kernel's C arrays, and frees them all when it is itself collected. Kernels take their
    # arrays on construction, so that no batch allocates.
    cdef void** newest  # a linked list of blocks: each begins with a pointer to the one before

    # A zeroed array of `count` entries of `size` bytes, aligned to a cache line. Code that works in
    # whole vectors must include the entries that it touches past the end in `count`.
    cdef void* take(self, size_t count, size_t size) except NULL
