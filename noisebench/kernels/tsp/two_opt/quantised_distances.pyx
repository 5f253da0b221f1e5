"""A distance matrix laid out for pruning."""

import numpy as np

cimport cython
from libc.float cimport DBL_EPSILON, DBL_MIN
from libc.string cimport memset


@cython.final
cdef class QuantisedDistances:
    def __init__(self, matrix):
        cdef const double[::1] row
        cdef uint8_t* grades
        cdef int a, b
        cdef double share
        self.given = matrix
        self.n = len(matrix)
        self.original = _close_together(matrix)
        self.renumbered = np.argsort(self.original).astype(np.int32)
        self.matrix = matrix.take(self.original, 0).take(self.original, 1)
        self.stride = (self.n + 63) // 64 * 64
        self.blocks = (self.stride // 64 + 63) // 64 * 64
        self.pitch = self.stride + self.blocks
        self.arena = Arena()
        self.grades = <uint8_t*>self.arena.take(self.n * self.pitch, 1)
        if self.n < 2:
            return
        off_diagonal = matrix.reshape(-1)[1:].reshape(self.n - 1, self.n + 1)[:, :self.n]
        cdef double most = off_diagonal.max()
        self.least = off_diagonal.min()
        self.unit = 1 / max(most - self.least, DBL_MIN)
        self.slack = 32 * DBL_EPSILON * max(abs(most), abs(self.least))
        for b in range(256):
            # A grade begins at 1 + (b + 1) % 16 / 16 of its octave; rounding may reach just below.
            share = (1 + (b + 1) % 16 / 16.0) * 2.0 ** ((b + 1) // 16 - 16) * (1 - 1e-6) if b else 0
            self.least_pair[b] = 2 * self.least + share / self.unit - self.slack
        for a in range(self.n):
            row = np.ascontiguousarray(self.matrix[a], np.float64)
            grades = self.grades + a * self.pitch
            memset(grades, 255, self.pitch)
            for b in range(self.n):
                grades[b] = grade(self, row[b])
                grades[self.stride + b // 64] = min(grades[self.stride + b // 64], grades[b])
        if self.n <= SMALL:
            # Up to the median, a few huge distances cannot spoil the resolution.
            self.per_step = 200 / max(np.median(off_diagonal) - self.least, 1e-300)
            _tabulate_steps(self, self.matrix.astype(np.float64))

    def __reduce__(self):
        return QuantisedDistances, (self.given,)


cdef void _tabulate_steps(QuantisedDistances self, const double[:, ::1] matrix) except *:
    cdef int a, b, at
    self.steps = <uint8_t*>self.arena.take(self.n * SMALL, 1)
    self.tables = <uint8_t*>self.arena.take(self.n * SMALL, 1)
    for a in range(self.n):
        for b in range(self.n):
            at = a * SMALL + b
            self.steps[at] = step(self, matrix[a, b])
            self.tables[at] = self.steps[at] ^ (self.steps[at - 16] if b % 128 >= 16 else 0)


def _close_together(matrix):
    """The cities, halved again and again by which of two far-apart ones is nearer."""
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
        step = 64 if len(cities) > 64 else 16
        half = (len(cities) + step) // (2 * step) * step
        pending += [cities[half:], cities[:half]]
    return np.concatenate(done)
