# distutils: define_macros = NB_FAST_GLUE=1
"""The random stream of a run, and the uniform, normal and exponential laws.

It does not use NumPy's generators, whose streams change between versions.
"""

import hashlib

import numpy as np

cimport cython
from libc.math cimport exp, log, sqrt
from libc.stdint cimport int64_t, uint64_t

from noisebench.kernels.arrays cimport address, new_ints

cdef enum:
    LAYERS = 256

# The ziggurat method (Marsaglia and Tsang 2000, "The ziggurat method for generating random
# variables"). The density is covered by horizontal layers of equal area. A draw picks a layer and a
# point along it, and a point within the next layer's width needs no further test.
cdef struct Ziggurat:
    double width[LAYERS + 1]
    double height[LAYERS + 1]

cdef Ziggurat _EXPONENTIAL, _NORMAL


cdef void _build_ziggurat(Ziggurat* z, double edge, double area, bint is_normal) noexcept:
    """Fills in the layers, given the edge at which the tail begins and the area of each layer."""
    cdef int layer
    z.width[1] = edge
    z.height[1] = exp(-edge * edge / 2 if is_normal else -edge)
    z.width[0] = area / z.height[1]
    for layer in range(2, LAYERS):
        z.height[layer] = z.height[layer - 1] + area / z.width[layer - 1]
        z.width[layer] = sqrt(-2 * log(z.height[layer])) if is_normal else -log(z.height[layer])
    z.width[LAYERS] = 0
    z.height[LAYERS] = 1


_build_ziggurat(&_EXPONENTIAL, 7.69711747013104972, 3.949659822581572e-3, False)
_build_ziggurat(&_NORMAL, 3.6541528853610088, 4.92867323399e-3, True)


cdef inline double _height_in_layer(Rng* rng, const Ziggurat* z, int layer) noexcept nogil:
    """A uniform height within a layer, to compare with the density."""
    return z.height[layer] + uniform(rng) * (z.height[layer + 1] - z.height[layer])


cdef double exponential(Rng* rng) noexcept nogil:
    """An exponential number of mean 1, by the ziggurat. The lowest layer includes the tail."""
    cdef uint64_t word
    cdef int layer
    cdef double x
    while True:
        word = bits(rng)
        layer = word % LAYERS
        x = <int64_t>(word >> 11 | 1) * (1.0 / 9007199254740992.0) * _EXPONENTIAL.width[layer]
        if x < _EXPONENTIAL.width[layer + 1]:
            return x
        if layer == 0:
            return _EXPONENTIAL.width[1] - log(uniform(rng))
        if _height_in_layer(rng, &_EXPONENTIAL, layer) < exp(-x):
            return x


cdef double normal(Rng* rng) noexcept nogil:
    """A standard normal number, by the ziggurat. The lowest layer includes the two tails."""
    cdef uint64_t word
    cdef int layer
    cdef double x
    while True:
        word = bits(rng)
        layer = word % LAYERS
        x = (<int64_t>word >> 11 | 1) * (1.0 / 4503599627370496.0) * _NORMAL.width[layer]
        if abs(x) < _NORMAL.width[layer + 1]:
            return x
        if layer == 0:
            return normal_beyond(rng, _NORMAL.width[1]) * (1 if x > 0 else -1)
        if _height_in_layer(rng, &_NORMAL, layer) < exp(-x * x / 2):
            return x


cdef double normal_beyond(Rng* rng, double edge) noexcept nogil:
    """Samples the normal law's tail by rejection from an exponential law."""
    cdef double excess
    while True:
        excess = exponential(rng) / edge
        if excess * excess < 2 * exponential(rng):
            return edge + excess


cdef double uniform_sum(Rng* rng, int terms) noexcept nogil:
    """The sum of so many uniform numbers in ]-1, 1[. Each takes 16 bits, so a draw gives four."""
    cdef uint64_t word, total = 0
    cdef int left = terms
    while left > 0:
        word = bits(rng)
        if left < 4:
            word >>= 64 - 16 * left
        total += (word & 0xFFFF) + (word >> 16 & 0xFFFF) + (word >> 32 & 0xFFFF) + (word >> 48)
        left -= 4
    return (<int64_t>total + 0.5 * terms) / 32768.0 - terms


cdef void permute(Rng* rng, int* entries, int size) noexcept nogil:
    """The Fisher-Yates shuffle, in the form that needs no filled array to start from."""
    cdef int i, j
    for i in range(size):
        j = below(rng, i + 1)
        entries[i] = entries[j]
        entries[j] = i


@cython.final
cdef class Random:
    """A stream of random numbers that depends only on a seed and a text.

    Args:
        seed: Any whole number.
        context: Separates the streams of one seed; for instance, an instance's fingerprint.
    """

    def __init__(self, seed, str context=""):
        digest = hashlib.sha256(f"{int(seed)} {context}".encode()).digest()
        self.rng.a, self.rng.b, self.rng.c, self.rng.d = [
            int.from_bytes(digest[at:at + 8], "little") for at in range(0, 32, 8)
        ]

    def uniform(self):
        """A number in ]0, 1[."""
        return uniform(&self.rng)

    def normal(self):
        """A standard normal number."""
        return normal(&self.rng)

    def exponential(self):
        """An exponential number of mean 1."""
        return exponential(&self.rng)

    def below(self, int size):
        """A uniform whole number from 0 to size - 1.

        Args:
            size: The number of possible results, at least 1.
        """
        if size < 1:
            raise ValueError("size must be at least 1")
        return below(&self.rng, size)

    def uniforms(self, Py_ssize_t count):
        """An array of uniform numbers in ]0, 1[.

        Args:
            count: Its length.
        """
        result = np.empty(count)
        cdef double* cells = <double*>address(result)
        cdef Rng rng = self.rng
        cdef Py_ssize_t k
        for k in range(count):
            cells[k] = uniform(&rng)
        self.rng = rng
        return result

    def permutation(self, int size):
        """An array of the numbers from 0 to size - 1, in random order.

        Args:
            size: Its length.
        """
        result = new_ints(size)
        permute(&self.rng, <int*>address(result), size)
        return result
