# The instruction sets that kernels have code for. Each includes those before it.
cdef enum Simd:
    PORTABLE
    AVX2
    AVX512

# The widest that a kernel may use: the process's, unless the kernel's `path` names a narrower one.
cdef Simd simd_for(str path) except *
# Whether that includes AVX2.
cdef bint use_avx2(str path) except -1
