"""Chooses between vector (SIMD) code and portable code, once, when it is imported."""

import os

from noisebench.kernels.simd cimport nb_has_avx2

cdef str _SIMD = (
    "avx2" if nb_has_avx2() and os.environ.get("NOISEBENCH_SIMD") != "portable" else "portable"
)


def simd():
    """The code that this process uses: "avx2" or "portable".

    It is "portable" if the processor lacks AVX2 or BMI2, or if NOISEBENCH_SIMD=portable.
    """
    return _SIMD


cdef bint use_avx2(str path) except -1:
    return path != "portable" and _SIMD == "avx2"
