"""Distances quantised to one byte, with which the 2-opt scan rules out most moves."""

import numpy as np

cimport cython
from libc.float cimport DBL_EPSILON, DBL_MIN
from libc.string cimport memset

from noisebench.kernels.arrays cimport address


@cython.final
cdef class QuantisedDistances:
    """A renumbered copy of a matrix, with its distances in bytes. Many searches can share one.

    Args:
        matrix: The symmetric distances.
    """

    def __init__(self, matrix):
        cdef const double* row
        cdef uint8_t* log_bytes
        cdef int a, b
        cdef size_t block
        self.given = matrix
        self.n = len(matrix)
        self.original = _locality_order(matrix)
        self.renumbered = np.argsort(self.original).astype(np.int32)
        self.matrix = matrix.take(self.original, 0).take(self.original, 1)
        self.stride = (self.n + 63) // 64 * 64
        self.blocks = (self.stride // 64 + 63) // 64 * 64
        self.pitch = self.stride + self.blocks
        self.arena = Arena()
        self.log_bytes = <uint8_t*>self.arena.take(self.n * self.pitch, 1)
        self.least_pair = np.zeros(256, matrix.dtype)
        if self.n < 2:
            return
        off_diagonal = matrix.reshape(-1)[1:].reshape(self.n - 1, self.n + 1)[:, :self.n]
        cdef double most = off_diagonal.max()
        self.least = off_diagonal.min()
        self.unit = 1 / max(most - self.least, DBL_MIN)
        self.slack = 32 * DBL_EPSILON * max(abs(most), abs(self.least))
        self.least_pair = _least_pairs(self)
        if matrix.dtype == np.int32 and self.least >= 0 and most < 2**16:
            self.short_matrix = self.matrix.astype(np.uint16)
        for a in range(self.n):
            doubles = np.ascontiguousarray(self.matrix[a], np.float64)
            row = <double*>address(doubles)
            log_bytes = self.log_bytes + a * self.pitch
            memset(log_bytes, 255, self.pitch)
            for b in range(self.n):
                log_bytes[b] = quantise(self, row[b])
                block = self.stride + b // 64
                log_bytes[block] = min(log_bytes[block], log_bytes[b])
        if self.n <= SMALL:
            # Up to the median, a few huge distances cannot spoil the resolution.
            finest = 1e-300 if matrix.dtype.kind == "f" else 1
            middle = off_diagonal.size // 2  # NumPy's own median would import much, and slowly
            median = np.partition(off_diagonal.ravel(), middle)[middle]
            self.linear_scale = 200 / max(median - self.least, finest)
            doubles = np.ascontiguousarray(self.matrix, np.float64)
            _tabulate_linear_bytes(self, <double*>address(doubles))

    def __reduce__(self):
        return QuantisedDistances, (self.given,)


cdef object _least_pairs(QuantisedDistances self):
    # Byte b begins at 1 + (b + 1) % 16 / 16 of its octave; rounding may reach just below.
    octaves, steps = np.divmod(np.arange(1, 257), 16)
    shares = (1 + steps / 16) * 2.0 ** (octaves - 16) * (1 - 1e-6)
    shares[0] = 0
    least = 2 * self.least + shares / self.unit - self.slack
    return least if self.matrix.dtype.kind == "f" else np.floor(least).astype(self.matrix.dtype)


cdef void _tabulate_linear_bytes(QuantisedDistances self, const double* matrix) except *:
    """Fills in `tables`. nb_look_up_in in matrix_bytewise.h explains the xor."""
    cdef int a, b, n = self.n
    self.tables = <uint8_t*>self.arena.take(n * SMALL, 1)
    for a in range(n):
        for b in range(n):
            self.tables[a * SMALL + b] = quantise_linearly(self, matrix[a * n + b])
            if b % 128 >= 16:
                self.tables[a * SMALL + b] ^= quantise_linearly(self, matrix[a * n + b - 16])


def _locality_order(matrix):
    """An order of the cities in which close ones lie together, found from the distances alone.

    The cities are halved again and again, by which of two far-apart ones is nearer.
    """
    done, pending = [], [np.arange(len(matrix), dtype=np.int32)]
    while pending:
        cities = pending.pop()
        if len(cities) <= 16:
            done.append(cities)
            continue
        one = cities[matrix[cities[0], cities].argmax()]
        other = cities[matrix[one, cities].argmax()]
        side = matrix[one, cities].astype(np.float64) - matrix[other, cities]
        cities = cities[np.argsort(side, kind="stable")]
        # Cutting at multiples of 64, then of 16, keeps each half to whole blocks and cache lines.
        multiple = 64 if len(cities) > 64 else 16
        half = (len(cities) + multiple) // (2 * multiple) * multiple
        pending += [cities[half:], cities[:half]]
    return np.concatenate(done)
