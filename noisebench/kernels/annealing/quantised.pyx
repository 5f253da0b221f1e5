"""What the quantised annealers share: the cooling loop, tables of noise and weight statistics."""

from libc.math cimport fabs, ldexp, log, pow
from libc.stdint cimport int32_t, uint64_t
from libc.string cimport memcpy, memset

from noisebench.kernels.arrays cimport address, as_ints, matrix_of, new_ints
from noisebench.kernels.cpu cimport simd_for
from noisebench.kernels.random cimport below, exponential
from noisebench.kernels.weight cimport INT32, REAL

# Reading noise from a random place in a fixed table costs far less than drawing it.
cdef enum:
    TABLE_SIZE = 1 << 15

cdef float _EXPONENTIALS[TABLE_SIZE]
cdef float _GUMBELS[TABLE_SIZE]


cdef void _fill_noise_tables(Random random) noexcept:
    cdef int k
    for k in range(TABLE_SIZE):
        _EXPONENTIALS[k] = exponential(&random.rng)
        _GUMBELS[k] = -log(max(_EXPONENTIALS[k], 1e-6))


_fill_noise_tables(Random(0))


cdef const float* exponentials(Random random, int count) noexcept nogil:
    return &_EXPONENTIALS[below(&random.rng, TABLE_SIZE - count)]


cdef const float* gumbels(Random random, int count) noexcept nogil:
    """The highest of several scores, each plus a Gumbel noise, follows Boltzmann's law."""
    return &_GUMBELS[below(&random.rng, TABLE_SIZE - count)]


cdef class QuantisedAnnealer:
    """The base class of annealers on rounded weights. Use one only if it is `ready`.

    Args:
        matrix: The true weights, as int32, int64 or float64.
        clock: The budget, which also pays for building the tables.
        random: The stream for all random choices.
        path: "portable" or "avx2" limits the vector code, which changes no result.
    """

    def __init__(self, matrix, Clock clock not None, Random random not None, str path=None):
        self.array = matrix
        self.matrix = matrix_of(matrix)
        self.n = self.matrix.n
        self.clock = clock
        self.random = random
        self.arena = Arena()
        self.buffer = <double*>self.arena.take(self.n, sizeof(double))
        self.simd = simd_for(path)

    def load(self, solution):
        """Goes on from a given solution.

        Args:
            solution: n integers from 0 to n - 1.
        """
        entries = as_ints(solution)
        if not self.ready:
            raise RuntimeError("the annealer is not ready")
        if entries.shape != (self.n,) or entries.min() < 0 or entries.max() >= self.n:
            raise ValueError("not a solution of this instance")
        self.loaded = False
        self.read(<int*>address(entries))
        self.loaded = True

    def solution(self):
        """The solution that the annealer proposes."""
        _require_solution(self)
        result = new_ints(self.n)
        self.write(<int*>address(result))
        return result

    def cool(self, double high, double low):
        """Spends what is left of the budget, at a temperature that falls geometrically.

        Args:
            high: The first temperature, in the units of the true weights.
            low: The last one.
        """
        cdef Clock clock = self.clock
        cdef double first = _spent(clock), last = clock.deadline if clock.timed else clock.limit
        cdef double done
        cdef bint going = True
        _require_solution(self)
        if not (high > 0 and low > 0):
            raise ValueError("an annealer needs positive temperatures")
        while going and not clock.over():
            done = (_spent(clock) - first) / (last - first)
            with nogil:
                self.set_temperature(self.scale * high * pow(low / high, done))
                going = self.run_batch()
            clock.poll_signals()

    cdef const double* true_row(self, int item) except? NULL:
        cdef size_t k, n = self.n
        self.clock.poll_signals()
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

    cdef bint measure_weights(self, WeightStats* stats) except -1:
        """Reads every row once. The quantiles come from a histogram of the weights' exponents."""
        cdef const double* row
        cdef int64_t by_exponent[2048]
        cdef int64_t count = 0, seen = 0
        cdef uint64_t word
        cdef double size, total, spread
        cdef int k, item, n = self.n
        memset(by_exponent, 0, sizeof(by_exponent))
        stats[0] = WeightStats(0, 0, 0, 0)
        for item in range(n):
            row = self.true_row(item)
            if row == NULL:
                return False
            total = spread = 0
            for k in range(n):
                size = fabs(row[k])
                total += row[k]
                spread += size
                stats.largest = max(stats.largest, size)
                memcpy(&word, &size, 8)
                by_exponent[word >> 52] += 1
            stats.largest_sum = max(stats.largest_sum, (spread + fabs(total)) / 2)
        count = <int64_t>n * n - by_exponent[0]
        for k in range(1, 2048):
            if 10 * seen <= count:
                stats.first_decile = ldexp(1, k - 1023)
            stats.median = ldexp(1, k - 1023)
            seen += by_exponent[k]
            if 2 * seen > count:
                break
        return count > 0 and stats.largest_sum > 1e-290

    cdef void set_temperature(self, double rate) noexcept nogil:
        pass

    cdef bint run_batch(self) noexcept nogil:
        return False

    cdef int read(self, const int* solution) except -1:
        raise NotImplementedError

    cdef void write(self, int* solution) noexcept nogil:
        pass


cdef inline double _spent(Clock clock) noexcept:
    """What is spent of the whole budget, in its own unit."""
    return clock.now() if clock.timed else clock.trials


cdef int _require_solution(QuantisedAnnealer annealer) except -1:
    if not annealer.loaded:
        raise RuntimeError("the annealer has no solution yet: load one first")
    return 0
