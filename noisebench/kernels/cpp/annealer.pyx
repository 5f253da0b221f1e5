"""Quantised simulated annealing for clique partitioning (see annealing/quantised.pxd).

Each vertex in turn is offered its best other cluster, and goes there if it loses less than a noise.
The noise stays near the temperature, which puts the rule between threshold accepting and
Metropolis's. A vertex that has just moved is held: its next few noises are lower. Both rules save
the moves that would soon be undone.

A move costs far more than a trial, since it changes two rows of the table of weights between
vertices and clusters. So the table has 16 bits and the weights have 8 wherever they fit, and
vertices are screened in blocks of 64.
"""

cimport cython
from libc.stdint cimport INT16_MAX, int8_t, int16_t, int32_t, int64_t, uint32_t, uint64_t
from libc.string cimport memcpy, memset

from noisebench.kernels.annealing.quantised cimport (
    QuantisedAnnealer, WeightStats, exponentials, round_weight,
)
from noisebench.kernels.clock cimport Clock
from noisebench.kernels.cpu cimport Simd
from noisebench.kernels.random cimport Random, below, bits, scaled
from noisebench.kernels.simd cimport nb_lowest_bit


cdef extern from * nogil:
    """
    #define NB_LOOPS "cpp/annealer.h"
    #include "each_simd.h"
    """
    enum:
        BLOCK "NB_BLOCK"
    void nb_transfer_row_8(Simd, const void* row, void* source, void* target, size_t size)
    void nb_transfer_row_16(Simd, const void* row, void* source, void* target, size_t size)
    void nb_transfer_row_32(Simd, const void* row, void* source, void* target, size_t size)
    uint64_t nb_movable_16(
        Simd, void* table, size_t stride, int clusters, int c, void* own, void* noise,
        void* hold, void* limit, void* target,
    )
    uint64_t nb_movable_32(
        Simd, void* table, size_t stride, int clusters, int c, void* own, void* noise,
        void* hold, void* limit, void* target,
    )
    void prefetch "__builtin_prefetch"(const void* address)

# The type of one vector lane: of the table's entries, the clusters' numbers and the noises.
ctypedef fused lane:
    int16_t
    int32_t

cdef enum:
    NOISES = 1024  # places at which a block's noises can begin
    LARGEST_WIDE_SUM = (1 << 30) - 1  # so that the difference of two entries of the table fits

# A noise is the temperature times 1 - _SPREAD + _SPREAD × an exponential number of mean 1.
cdef float _SPREAD = 0.3
# After a move, so much of the temperature is taken off the vertex's noise, and half as much at each
# later visit.
cdef float _HOLD = 0.85


@cython.final
cdef class CppAnnealer(QuantisedAnnealer):
    """An annealer that proposes the best partition, by its rounded weights, since `load`.

    Args:
        matrix: The symmetric weights, with a zero diagonal.
        clock: The budget, which also pays for building the tables.
        random: The stream for all random choices.
        path: "portable" or "avx2" limits the vector code, which changes no result.
    """

    cdef readonly int weight_bytes  # of a rounded weight: 1, 2 or 4
    cdef int lane_bytes  # 2 or 4
    cdef size_t padded, stride  # the entries in a row of weights, and between rows of the table
    cdef char* weights
    cdef void* cluster_weight  # as in transfer.pxd; rows from `clusters` on are zero
    cdef void* own  # each vertex's cluster
    cdef void* best  # the same, in the best partition
    cdef void* noise
    cdef void* hold  # by vertex: what is taken off its next noise
    cdef int first_hold  # of a vertex that has just moved
    cdef int* size  # of each cluster
    cdef int clusters, next_block  # the latter is the block's first vertex
    cdef int64_t excess  # the cost above the best one. While it is zero, `best` may be stale.

    def __init__(self, matrix, Clock clock, Random random, str path=None):
        cdef int n = len(matrix)
        cdef WeightStats stats
        super().__init__(matrix, clock, random, path)
        if n > INT16_MAX or not self.measure_weights(&stats):
            return
        if not self._choose_widths(stats, matrix.dtype.kind == "i"):
            return
        self.padded = (n + BLOCK - 1) // BLOCK * BLOCK
        self.stride = self.padded + 64 // self.lane_bytes  # an odd number of cache lines
        self.weights = <char*>self.arena.take(n * self.padded, self.weight_bytes)
        # A row for each of up to n clusters, one for a new cluster, and a spare one for `read`.
        self.cluster_weight = self.arena.take((n + 2) * self.stride, self.lane_bytes)
        self.own = self.arena.take(self.padded, self.lane_bytes)
        self.best = self.arena.take(n, self.lane_bytes)
        self.noise = self.arena.take(NOISES + BLOCK, self.lane_bytes)
        self.hold = self.arena.take(self.padded, self.lane_bytes)
        self.size = <int*>self.arena.take(n, sizeof(int))
        self.ready = self._tabulate()

    cdef bint _choose_widths(self, WeightStats stats, bint whole) noexcept:
        """Takes the narrowest types in which no sum can overflow and rounding loses little.

        It sets `scale` too, and returns False if even 32 bits would lose too much.
        """
        # Rounding adds at most a half to each weight, and at most doubles it.
        cdef double largest_narrow_sum = max(INT16_MAX - self.n / 2.0, INT16_MAX / 2.0)
        self.lane_bytes = 2
        if whole and stats.largest_sum <= INT16_MAX:
            self.scale = 1
        else:
            self.scale = largest_narrow_sum / stats.largest_sum
        if not (whole and self.scale == 1) and stats.first_decile * self.scale < 3:
            self.lane_bytes = self.weight_bytes = 4
            if whole and stats.largest_sum <= LARGEST_WIDE_SUM:
                self.scale = 1
                return True
            self.scale = (LARGEST_WIDE_SUM - self.n) / stats.largest_sum
            return stats.median * self.scale >= 64 and stats.first_decile * self.scale >= 1e-3
        self.weight_bytes = 1 if stats.largest * self.scale <= 127 else 2
        return True

    cdef bint _tabulate(self) except -1:
        """Fills in the rounded weights. False if the budget ends first."""
        cdef const double* row
        cdef void* cells
        cdef int vertex, k, weight
        for vertex in range(self.n):
            row = self.true_row(vertex)
            if row == NULL:
                return False
            cells = self._row(vertex)
            for k in range(self.n):
                weight = round_weight(row[k] * self.scale)
                if self.weight_bytes == 1:
                    (<int8_t*>cells)[k] = weight
                elif self.weight_bytes == 2:
                    (<int16_t*>cells)[k] = weight
                else:
                    (<int32_t*>cells)[k] = weight
        return True

    cdef inline void* _row(self, int vertex) noexcept nogil:
        return self.weights + vertex * self.padded * self.weight_bytes

    cdef inline void _transfer_row(self, int vertex, void* source, void* target) noexcept nogil:
        """Moves a vertex's weights from one row of the table to another."""
        if self.weight_bytes == 1:
            nb_transfer_row_8(self.simd, self._row(vertex), source, target, self.padded)
        elif self.weight_bytes == 2:
            nb_transfer_row_16(self.simd, self._row(vertex), source, target, self.padded)
        else:
            nb_transfer_row_32(self.simd, self._row(vertex), source, target, self.padded)

    cdef int read(self, const int* solution) except -1:
        """Numbers the clusters from 0, and builds the table by transfers out of a spare row."""
        cdef int* number = <int*>self.buffer
        cdef size_t row = self.stride * self.lane_bytes
        cdef char* table = <char*>self.cluster_weight
        cdef char* spare = table + (self.n + 1) * row
        cdef int vertex, cluster
        memset(table, 0, self.clusters * row)
        memset(number, -1, self.n * sizeof(int))
        memset(spare, 0, row)
        memset(self.hold, 0, self.n * self.lane_bytes)
        memset(self.size, 0, self.n * sizeof(int))
        self.clusters = self.excess = 0
        for vertex in range(self.n):
            if number[solution[vertex]] < 0:
                number[solution[vertex]] = self.clusters
                self.clusters += 1
            cluster = number[solution[vertex]]
            self.size[cluster] += 1
            self._transfer_row(vertex, spare, table + cluster * row)
            if self.lane_bytes == 2:
                (<int16_t*>self.own)[vertex] = cluster
            else:
                (<int32_t*>self.own)[vertex] = cluster
        return 0

    cdef void write(self, int* solution) noexcept nogil:
        cdef void* own = self.best if self.excess else self.own
        cdef int k
        for k in range(self.n):
            solution[k] = (<int16_t*>own)[k] if self.lane_bytes == 2 else (<int32_t*>own)[k]

    cdef void set_temperature(self, double rate) noexcept nogil:
        if self.lane_bytes == 2:
            _set_temperature(self, <int16_t*>self.noise, min(rate, INT16_MAX), INT16_MAX - 1)
        else:
            _set_temperature(
                self, <int32_t*>self.noise, min(rate, LARGEST_WIDE_SUM), LARGEST_WIDE_SUM
            )

    cdef bint run_batch(self) noexcept nogil:
        if self.lane_bytes == 2:
            return _run_batch(self, <int16_t*>self.cluster_weight)
        return _run_batch(self, <int32_t*>self.cluster_weight)


cdef void _set_temperature(CppAnnealer self, lane* noise, float rate, float most) noexcept nogil:
    """Draws the noises for a temperature. Each is at least 1, so that ties are accepted."""
    cdef const float* samples = exponentials(self.random, NOISES + BLOCK)
    cdef int k
    for k in range(NOISES + BLOCK):
        noise[k] = 1 + <int32_t>min(rate * (1 - _SPREAD + _SPREAD * samples[k]), most)
    self.first_hold = <int32_t>(_HOLD * rate)


cdef bint _run_batch(CppAnnealer self, lane* table) noexcept nogil:
    """Screens blocks of vertices, and tries the transfers of those that are movable."""
    cdef lane* own = <lane*>self.own
    cdef lane* noise
    cdef uint64_t word, movable
    cdef lane* hold = <lane*>self.hold
    cdef lane target[BLOCK]
    cdef lane limit[BLOCK]
    cdef size_t stride = self.stride
    cdef int first, count, first_cluster, k
    # Few sweeps at a time, even of a small instance, so that the temperature falls smoothly.
    cdef int64_t work_left = min(128 * self.n + 1024, 1 << 16)
    while work_left > 0:
        first = self.next_block
        count = min(BLOCK, self.n - first)
        if count * self.clusters > self.clock.limit - self.clock.trials:
            return False
        self.clock.trials += count * self.clusters
        word = bits(&self.random.rng)
        noise = <lane*>self.noise + word % NOISES
        first_cluster = scaled(<uint32_t>(word >> 32), self.clusters)
        if lane is int16_t:
            movable = nb_movable_16(
                self.simd, table + first, stride, self.clusters, first_cluster, own + first,
                noise, hold + first, limit, target,
            )
        else:
            movable = nb_movable_32(
                self.simd, table + first, stride, self.clusters, first_cluster, own + first,
                noise, hold + first, limit, target,
            )
        movable &= ~<uint64_t>0 >> (BLOCK - count)
        work_left -= 64 + 16 * self.clusters
        while movable:
            k = nb_lowest_bit(movable)
            movable &= movable - 1
            if movable:
                prefetch(self._row(first + nb_lowest_bit(movable)))
            _try_transfer(self, table, first + k, target[k], limit[k])
            work_left -= 64 + self.n // 4
        self.next_block = first + BLOCK if first + BLOCK < self.n else 0
    return True


cdef inline void _try_transfer(
    CppAnnealer self, lane* table, int vertex, int cluster, int limit
) noexcept nogil:
    """Makes a transfer if its delta is below the limit.

    The delta is computed again, since other vertices of the block may have moved after the
    screening.
    """
    cdef lane* own = <lane*>self.own
    cdef size_t stride = self.stride
    cdef int source = own[vertex]
    if cluster == source or cluster >= self.clusters:
        # The first empty row is the new cluster. A vertex that is already alone tries a random
        # cluster instead.
        cluster = self.clusters
        if self.size[source] == 1:
            cluster = below(&self.random.rng, self.clusters)
    cdef int64_t delta = table[source * stride + vertex] - table[cluster * stride + vertex]
    if delta >= limit or cluster == source:
        return
    if not self.excess and delta > 0:
        memcpy(self.best, own, self.n * sizeof(lane))
    self.excess = max(self.excess + delta, 0)
    self.clock.accepted += 1
    self._transfer_row(vertex, table + source * stride, table + cluster * stride)
    own[vertex] = cluster
    (<lane*>self.hold)[vertex] = self.first_hold
    self.clusters += cluster == self.clusters
    self.size[cluster] += 1
    self.size[source] -= 1
    if not self.size[source]:
        _remove_cluster(self, table, source)


cdef void _remove_cluster(CppAnnealer self, lane* table, int empty) noexcept nogil:
    """Gives the number of an empty cluster to the last one."""
    cdef lane* own = <lane*>self.own
    cdef int vertex, last = self.clusters - 1
    self.clusters = last
    if last != empty:
        memcpy(table + empty * self.stride, table + last * self.stride, self.n * sizeof(lane))
        memset(table + last * self.stride, 0, self.n * sizeof(lane))
        for vertex in range(self.n):
            own[vertex] = empty if own[vertex] == last else own[vertex]
        self.size[empty], self.size[last] = self.size[last], 0
