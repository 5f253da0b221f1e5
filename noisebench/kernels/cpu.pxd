# The instruction sets that kernels have code for. Each includes those before it.
cdef enum Simd:
    PORTABLE
    AVX2
    AVX512

# The widest that a kernel may use: the process's, unless the kernel's `path` names a narrower one.
cdef Simd simd_for(str path) except *
# The path that a kernel gives its parts if AVX-512 does not pay for it: "avx2" or "portable". On
# some processors AVX-512 lowers the clock, which slows all the scalar code in between.
cdef str up_to_avx2(str path)
# Whether the kernel may use AVX2.
cdef bint use_avx2(str path) except -1
