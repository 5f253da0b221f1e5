cimport cython
from libc.stdint cimport int32_t, uint32_t

from noisebench.kernels.arena cimport Arena
from noisebench.kernels.random cimport Random

cdef extern from "noised_weights.h" nogil:
    enum:
        NB_NOISE
        NB_EDGES
        NB_VERTICES
    uint32_t nb_pair_bits(uint32_t one, uint32_t other)


@cython.final
cdef class NoisedWeights:
    # One draw of the perturbation of all n² weights, in O(n) memory.
    cdef Arena arena
    cdef Random random
    cdef readonly int n
    cdef int kind
    cdef bint antisymmetric  # the noise changes sign below the diagonal
    # A pair's bits come from its row's key and its column's. They are one array unless the two
    # directions of a pair have independent noises.
    cdef uint32_t* row_keys
    cdef uint32_t* column_keys
    cdef double amplitude  # the noise for each unit of a pair's signed bits; 0 when forgetting
    cdef uint32_t bar  # data whose bits are below it are forgotten


cdef inline double veiled(NoisedWeights veil, int a, int b, double weight) noexcept nogil:
    """The perturbed weight from a to b."""
    cdef uint32_t one = veil.row_keys[a], other = veil.column_keys[b]
    cdef double noise
    if veil.kind == NB_NOISE:
        noise = <int32_t>nb_pair_bits(one, other) * veil.amplitude
        return weight - noise if veil.antisymmetric and b < a else weight + noise
    if veil.kind == NB_EDGES:
        return weight if nb_pair_bits(one, other) >= veil.bar else 0
    return weight if one >= veil.bar and other >= veil.bar else 0
