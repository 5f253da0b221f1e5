"""A bath for partitions: each vertex in turn goes to its best other cluster, if its noise allows.

Moves cost far more than trials, since each changes two rows of the table of pulls. So the table has
16 bits and the weights 8 wherever they fit, and vertices are screened 64 at a time.
"""

cimport cython
from libc.stdint cimport INT16_MAX, int8_t, int16_t, int32_t, int64_t, uint32_t, uint64_t
from libc.string cimport memcpy, memset

from noisebench.kernels.annealing.quantised cimport QuantisedAnnealer, Survey, exponentials, rounded
from noisebench.kernels.clock cimport Clock
from noisebench.kernels.random cimport Random, below, bits, scaled
from noisebench.kernels.simd cimport nb_lowest_bit


cdef extern from "annealing/quantised.h" nogil:
    enum:
        BLOCK "NB_CHUNK"
    void nb_hand_8(bint avx2, const void* row, void* source, void* target, size_t size)
    void nb_hand_16(bint avx2, const void* row, void* source, void* target, size_t size)
    void nb_hand_32(bint avx2, const void* row, void* source, void* target, size_t size)
    uint64_t nb_restless_16(
        bint avx2, void* pull, size_t stride, int count, int c, void* own, void* noise, void* target
    )
    uint64_t nb_restless_32(
        bint avx2, void* pull, size_t stride, int count, int c, void* own, void* noise, void* target
    )
    void prefetch "__builtin_prefetch"(const void* address)

ctypedef fused lane:
    int16_t
    int32_t

cdef enum:
    NOISES = 1024  # places at which a block's noises can begin
    WIDE_ROOM = (1 << 30) - 1  # so that the difference of two pulls fits


@cython.final
cdef class CppAnnealer(QuantisedAnnealer):
    """It proposes the best partition, by its rounded weights, since the last one was loaded."""

    cdef readonly int weight_bytes
    cdef int lane_bytes
    cdef size_t padded, stride  # the entries in a row of weights, and between rows of pulls
    cdef char* weights
    cdef void* pull  # as in transfer.pxd; rows from `clusters` on are zero
    cdef void* own  # each vertex's cluster
    cdef void* best
    cdef void* noise
    cdef int* size
    cdef int clusters, turn
    cdef int64_t excess  # the cost above the best one. While it is zero, `best` may be stale.

    def __init__(self, matrix, Clock clock, Random random, str path=None):
        cdef int n = len(matrix)
        cdef Survey facts
        super().__init__(matrix, clock, random, path)
        if n > INT16_MAX or not self.survey(&facts):
            return
        if not self._choose_widths(facts, matrix.dtype.kind == "i"):
            return
        self.padded = (n + BLOCK - 1) // BLOCK * BLOCK
        self.stride = self.padded + 64 // self.lane_bytes  # an odd number of cache lines
        self.weights = <char*>self.arena.take(n * self.padded, self.weight_bytes)
        self.pull = self.arena.take((n + 2) * self.stride, self.lane_bytes)
        self.own = self.arena.take(self.padded, self.lane_bytes)
        self.best = self.arena.take(n, self.lane_bytes)
        self.noise = self.arena.take(NOISES + BLOCK, self.lane_bytes)
        self.size = <int*>self.arena.take(n + 1, sizeof(int))
        self.ready = self._tabulate()

    cdef bint _choose_widths(self, Survey facts, bint whole) noexcept:
        """Takes the narrowest types in which no pull can overflow and rounding loses little."""
        # Rounding adds at most a half to each weight, and at most doubles it.
        cdef double room = max(INT16_MAX - self.n / 2.0, INT16_MAX / 2.0)
        self.lane_bytes = 2
        self.scale = 1 if whole and facts.reach <= INT16_MAX else room / facts.reach
        if not (whole and self.scale == 1) and facts.small * self.scale < 3:
            self.lane_bytes = self.weight_bytes = 4
            if whole and facts.reach <= WIDE_ROOM:
                self.scale = 1
                return True
            self.scale = (WIDE_ROOM - self.n) / facts.reach
            return facts.middle * self.scale >= 64 and facts.small * self.scale >= 1e-3
        self.weight_bytes = 1 if facts.largest * self.scale <= 127 else 2
        return True

    cdef bint _tabulate(self) except -1:
        cdef const double* row
        cdef void* cells
        cdef int vertex, k, weight
        for vertex in range(self.n):
            row = self.true_row(vertex)
            if row == NULL:
                return False
            cells = self._row(vertex)
            for k in range(self.n):
                weight = rounded(row[k] * self.scale)
                if self.weight_bytes == 1:
                    (<int8_t*>cells)[k] = weight
                elif self.weight_bytes == 2:
                    (<int16_t*>cells)[k] = weight
                else:
                    (<int32_t*>cells)[k] = weight
        return True

    cdef inline void* _row(self, int vertex) noexcept nogil:
        return self.weights + vertex * self.padded * self.weight_bytes

    cdef inline void _hand_over(self, int vertex, void* source, void* target) noexcept nogil:
        if self.weight_bytes == 1:
            nb_hand_8(self.vector, self._row(vertex), source, target, self.padded)
        elif self.weight_bytes == 2:
            nb_hand_16(self.vector, self._row(vertex), source, target, self.padded)
        else:
            nb_hand_32(self.vector, self._row(vertex), source, target, self.padded)

    cdef int read(self, const int* solution) except -1:
        cdef int* number = <int*>self.buffer
        cdef size_t row = self.stride * self.lane_bytes
        cdef char* pull = <char*>self.pull
        cdef char* spare = pull + (self.n + 1) * row
        cdef int vertex, cluster
        memset(pull, 0, self.clusters * row)
        memset(number, -1, self.n * sizeof(int))
        memset(spare, 0, row)
        memset(self.size, 0, self.n * sizeof(int))
        self.clusters = self.excess = 0
        for vertex in range(self.n):
            if number[solution[vertex]] < 0:
                number[solution[vertex]] = self.clusters
                self.clusters += 1
            cluster = number[solution[vertex]]
            self.size[cluster] += 1
            self._hand_over(vertex, spare, pull + cluster * row)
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

    cdef void tune(self, double rate) noexcept nogil:
        if self.lane_bytes == 2:
            _tune(self, <int16_t*>self.noise, min(rate, INT16_MAX), INT16_MAX - 1)
        else:
            _tune(self, <int32_t*>self.noise, min(rate, WIDE_ROOM), WIDE_ROOM)

    cdef bint stir(self) noexcept nogil:
        if self.lane_bytes == 2:
            return _stir(self, <int16_t*>self.pull)
        return _stir(self, <int32_t*>self.pull)


cdef void _tune(CppAnnealer self, lane* noise, float rate, float most) noexcept nogil:
    cdef const float* stock = exponentials(self.random, NOISES + BLOCK)
    cdef int k
    for k in range(NOISES + BLOCK):
        noise[k] = 1 + <int32_t>min(rate * stock[k], most)


cdef bint _stir(CppAnnealer self, lane* pull) noexcept nogil:
    cdef lane* own = <lane*>self.own
    cdef lane* noise
    cdef uint64_t word, restless
    cdef lane target[BLOCK]
    cdef size_t stride = self.stride
    cdef int first, count, lead, k
    # Few sweeps at a time, even of a small instance, so that the rate falls smoothly.
    cdef int64_t fuel = min(128 * self.n + 1024, 1 << 16)
    while fuel > 0:
        first = self.turn
        count = min(BLOCK, self.n - first)
        if count * self.clusters > self.clock.limit - self.clock.trials:
            return False
        self.clock.trials += count * self.clusters
        word = bits(&self.random.rng)
        noise = <lane*>self.noise + word % NOISES
        lead = scaled(<uint32_t>(word >> 32), self.clusters)
        if lane is int16_t:
            restless = nb_restless_16(
                self.vector, pull + first, stride, self.clusters, lead, own + first, noise, target
            )
        else:
            restless = nb_restless_32(
                self.vector, pull + first, stride, self.clusters, lead, own + first, noise, target
            )
        restless &= ~<uint64_t>0 >> (BLOCK - count)
        fuel -= 64 + 16 * self.clusters
        while restless:
            k = nb_lowest_bit(restless)
            restless &= restless - 1
            if restless:
                prefetch(self._row(first + nb_lowest_bit(restless)))
            _visit(self, pull, first + k, target[k], noise[k])
            fuel -= 64 + self.n // 4
        self.turn = first + BLOCK if first + BLOCK < self.n else 0
    return True


cdef inline void _visit(
    CppAnnealer self, lane* pull, int vertex, int cluster, int noise
) noexcept nogil:
    """Weighs a move afresh, since others of the vertex's block may have moved, and may make it."""
    cdef lane* own = <lane*>self.own
    cdef size_t stride = self.stride
    cdef int source = own[vertex]
    if cluster == source or cluster >= self.clusters:
        # The first empty row is the new cluster. A vertex that is alone tries its luck instead.
        cluster = self.clusters
        if self.size[source] == 1:
            cluster = below(&self.random.rng, self.clusters)
    cdef int64_t delta = pull[source * stride + vertex] - pull[cluster * stride + vertex]
    if delta >= noise or cluster == source:
        return
    if not self.excess and delta > 0:
        memcpy(self.best, own, self.n * sizeof(lane))
    self.excess = max(self.excess + delta, 0)
    self.clock.accepted += 1
    self._hand_over(vertex, pull + source * stride, pull + cluster * stride)
    own[vertex] = cluster
    self.clusters += cluster == self.clusters
    self.size[cluster] += 1
    self.size[source] -= 1
    if not self.size[source]:
        _drop(self, pull, source)


cdef void _drop(CppAnnealer self, lane* pull, int empty) noexcept nogil:
    """Gives the number of an empty cluster to the last one."""
    cdef lane* own = <lane*>self.own
    cdef int vertex, last = self.clusters - 1
    self.clusters = last
    if last != empty:
        memcpy(pull + empty * self.stride, pull + last * self.stride, self.n * sizeof(lane))
        memset(pull + last * self.stride, 0, self.n * sizeof(lane))
        for vertex in range(self.n):
            own[vertex] = empty if own[vertex] == last else own[vertex]
        self.size[empty], self.size[last] = self.size[last], 0
