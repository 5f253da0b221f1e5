"""What the baths share: the cooling loop, stocks of noise, and a survey of the weights."""

import numpy as np

from libc.math cimport fabs, ldexp, log, pow
from libc.stdint cimport int32_t, uint64_t
from libc.string cimport memcpy, memset

from noisebench.kernels.random cimport below, exponential
from noisebench.kernels.weight cimport INT32, REAL, matrix_of

from noisebench.kernels.cpu import simd

# Reading noise from a random place in a fixed stock costs far less than drawing it.
cdef enum:
    STOCK = 1 << 15

cdef float _EXPONENTIALS[STOCK]
cdef float _GUMBELS[STOCK]


cdef void _fill_stocks(Random random) noexcept:
    cdef int k
    for k in range(STOCK):
        _EXPONENTIALS[k] = exponential(&random.rng)
        _GUMBELS[k] = -log(max(_EXPONENTIALS[k], 1e-6))


_fill_stocks(Random(0))


cdef const float* exponentials(Random random, int count) noexcept nogil:
    return &_EXPONENTIALS[below(&random.rng, STOCK - count)]


cdef const float* gumbels(Random random, int count) noexcept nogil:
    """The best of several scores, each plus such a noise, follows Boltzmann's law. Under 14."""
    return &_GUMBELS[below(&random.rng, STOCK - count)]


cdef class QuantisedAnnealer:
    """`path` can force "portable"."""

    def __init__(self, matrix, Clock clock not None, Random random not None, str path=None):
        self.array = matrix
        self.matrix = matrix_of(matrix)
        self.n = self.matrix.n
        self.clock = clock
        self.random = random
        self.arena = Arena()
        self.buffer = <double*>self.arena.take(self.n, sizeof(double))
        self.vector = path != "portable" and simd() == "avx2"

    def load(self, solution):
        """Goes on from a given solution."""
        entries = np.ascontiguousarray(solution, np.int32)
        if not self.ready:
            raise RuntimeError("the bath is not ready")
        if entries.shape != (self.n,) or entries.min() < 0 or entries.max() >= self.n:
            raise ValueError("not a solution of this instance")
        self.loaded = False
        self.read(_entries(entries))
        self.loaded = True

    def solution(self):
        """The solution that the bath proposes."""
        _require_solution(self)
        result = np.empty(self.n, np.int32)
        self.write(_entries(result))
        return result

    def cool(self, double high, double low):
        """Spends what is left of the budget, at a rate that falls geometrically."""
        cdef Clock clock = self.clock
        cdef double first = _spent(clock), last = clock.deadline if clock.timed else clock.limit
        cdef double done
        cdef bint going = True
        _require_solution(self)
        if not (high > 0 and low > 0):
            raise ValueError("a bath needs positive rates")
        while going and not clock.over():
            done = (_spent(clock) - first) / (last - first)
            with nogil:
                self.tune(self.scale * high * pow(low / high, done))
                going = self.stir()
            clock.attend()

    cdef const double* true_row(self, int item) except? NULL:
        cdef size_t k, n = self.n
        self.clock.attend()
        if self.clock.over():
            return NULL
        if self.matrix.kind == REAL:
            return <double*>self.matrix.cells + item * n
        if self.matrix.kind == INT32:
            for k in range(n):
                self.buffer[k] = (<int32_t*>self.matrix.cells)[item * n + k]
        else:
            for k in range(n):
                self.buffer[k] = (<int64_t*>self.matrix.cells)[item * n + k]
        return self.buffer

    cdef bint survey(self, Survey* facts) except -1:
        cdef const double* row
        cdef int64_t by_exponent[2048]
        cdef int64_t count = 0, seen = 0
        cdef uint64_t word
        cdef double size, total, spread
        cdef int k, item, n = self.n
        memset(by_exponent, 0, sizeof(by_exponent))
        facts[0] = Survey(0, 0, 0, 0)
        for item in range(n):
            row = self.true_row(item)
            if row == NULL:
                return False
            total = spread = 0
            for k in range(n):
                size = fabs(row[k])
                total += row[k]
                spread += size
                facts.largest = max(facts.largest, size)
                memcpy(&word, &size, 8)
                by_exponent[word >> 52] += 1
            facts.reach = max(facts.reach, (spread + fabs(total)) / 2)
        count = <int64_t>n * n - by_exponent[0]
        for k in range(1, 2048):
            if 10 * seen <= count:
                facts.small = ldexp(1, k - 1023)
            facts.middle = ldexp(1, k - 1023)
            seen += by_exponent[k]
            if 2 * seen > count:
                break
        return count > 0 and facts.reach > 1e-290

    cdef void tune(self, double rate) noexcept nogil:
        pass

    cdef bint stir(self) noexcept nogil:
        return False

    cdef int read(self, const int* solution) except -1:
        raise NotImplementedError

    cdef void write(self, int* solution) noexcept nogil:
        pass


cdef inline double _spent(Clock clock) noexcept:
    return clock.now() if clock.timed else clock.trials


cdef int _require_solution(QuantisedAnnealer bath) except -1:
    if not bath.loaded:
        raise RuntimeError("the bath has no solution yet: load one first")
    return 0


cdef inline int* _entries(array) except NULL:
    return <int*><size_t>array.__array_interface__["data"][0]
