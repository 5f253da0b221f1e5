"""Chooses the instruction set of the vector (SIMD) code, once, when it is imported."""

import os

from noisebench.kernels.simd cimport nb_has_avx2, nb_has_avx512

cdef tuple _NAMES = ("portable", "avx2", "avx512")


cdef Simd _at_most(Simd widest, str name) except *:
    """The narrower of two instruction sets. Any other name sets no limit."""
    return <Simd>min(<int>widest, _NAMES.index(name)) if name in _NAMES else widest


cdef Simd _SIMD = _at_most(
    AVX512 if nb_has_avx512() else AVX2 if nb_has_avx2() else PORTABLE,
    os.environ.get("NOISEBENCH_SIMD"),
)


def simd():
    """The code that this process uses: "avx512", "avx2" or "portable".

    It is the widest that the processor has, unless NOISEBENCH_SIMD names a narrower one.
    """
    return _NAMES[_SIMD]


cdef Simd simd_for(str path) except *:
    return _at_most(_SIMD, path)


cdef bint use_avx2(str path) except -1:
    return simd_for(path) >= AVX2


cdef str up_to_avx2(str path):
    return "portable" if path == "portable" else "avx2"
