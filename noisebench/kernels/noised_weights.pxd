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
    # A random perturbation of all n² weights of an instance, in O(n) memory: each item has a random
    # key, and the noise of a pair is a hash of its two keys.
    cdef Arena arena
    cdef Random random
    cdef readonly int n
    cdef int kind  # NB_NOISE, NB_EDGES or NB_VERTICES
    cdef bint antisymmetric  # the noise changes sign below the diagonal
    # A pair's bits come from its row's key and its column's. They are one array unless the two
    # directions of a pair have independent noises.
    cdef uint32_t* row_keys
    cdef uint32_t* column_keys
    cdef double amplitude  # the noise for each unit of a pair's signed bits; 0 when forgetting
    cdef uint32_t forget_below  # an edge or vertex whose bits are lower counts as 0


cdef inline double noised_weight(NoisedWeights noised, int a, int b, double weight) noexcept nogil:
    """The perturbed weight from a to b, given the true one."""
    cdef uint32_t one = noised.row_keys[a], other = noised.column_keys[b]
    cdef double noise
    if noised.kind == NB_NOISE:
        noise = <int32_t>nb_pair_bits(one, other) * noised.amplitude
        return weight - noise if noised.antisymmetric and b < a else weight + noise
    if noised.kind == NB_EDGES:
        return weight if nb_pair_bits(one, other) >= noised.forget_below else 0
    return weight if one >= noised.forget_below and other >= noised.forget_below else 0
