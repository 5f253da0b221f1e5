# Whether a kernel may use AVX2: the process does, and the kernel's `path` is not "portable".
cdef bint use_avx2(str path) except -1
