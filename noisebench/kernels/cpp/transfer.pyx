"""Partitions, changed by Régnier's transfer of one vertex to another or a new cluster."""

from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY, ceil, sqrt
from libc.stdint cimport int32_t, int64_t, uint64_t
from libc.string cimport memcpy, memset

from noisebench.kernels.clock cimport Clock
from noisebench.kernels.neighbourhood cimport SEMI_EXHAUSTIVE, Move, add_cost
from noisebench.kernels.noise cimport Noise, admits
from noisebench.kernels.random cimport Random, Rng, below, bits, uniform_sum
from noisebench.kernels.simd cimport nb_hand_over_i32, nb_take
from noisebench.kernels.weight cimport INT32, INT64, REAL, matrix_of, narrow_bar, weight

from noisebench.kernels.cpu import simd

include "transfer_mutation.pxi"


cdef class Transfer(Neighbourhood):
    """`path` can force "portable"."""

    def __init__(self, matrix, Clock clock, Random random, str path=None):
        self.array = matrix
        self.matrix = matrix_of(matrix)
        cdef int n = self.matrix.n
        super().__init__(n, n, n, clock, random)
        self.usual = SEMI_EXHAUSTIVE
        self.most_terms = self.least_window = self.window = n
        self.cluster = <int*>self.arena.take(n, sizeof(int))
        self.size = <int*>self.arena.take(n + 1, sizeof(int))
        # An odd number of cache lines keeps a vertex's entries out of each other's cache sets.
        self.stride = 16 * ((n + 15) // 16 | 1)
        self.pull = self.arena.take(self.stride * (n + 1), matrix.itemsize)
        self.vector = path != "portable" and simd() == "avx2"
        if self.matrix.kind == REAL:
            self.tolerance = 64 * n * DBL_EPSILON * max(matrix.max(), -matrix.min())

    cdef int options(self, int item) noexcept nogil:
        return self.clusters

    cdef double delta(self, int item, int option) noexcept nogil:
        if self.matrix.kind == INT32:
            return _delta(self, <int32_t*>self.pull, item, option)
        if self.matrix.kind == INT64:
            return _delta(self, <int64_t*>self.pull, item, option)
        return _delta(self, <double*>self.pull, item, option)

    cdef void apply(self, int item, int option) noexcept nogil:
        if self.matrix.kind == INT32:
            _transfer(self, <int32_t*>self.pull, item, option)
        elif self.matrix.kind == INT64:
            _transfer(self, <int64_t*>self.pull, item, option)
        else:
            _transfer(self, <double*>self.pull, item, option)
            self.since_rebuilt += 1
            if self.since_rebuilt > 64 * self.length:
                _rebuild(self, <double*>self.pull)

    cdef bint valid(self, const int* solution) noexcept nogil:
        cdef int vertex
        for vertex in range(self.length):
            if not 0 <= solution[vertex] < self.length:
                return False
        return True

    cdef void read(self, const int* solution) noexcept nogil:
        cdef int* number = self.found
        cdef int vertex
        memset(self.pull, 0, self.clusters * self.stride * (4 if self.matrix.kind == INT32 else 8))
        memset(number, -1, self.length * sizeof(int))
        memset(self.size, 0, self.length * sizeof(int))
        self.clusters = 0
        for vertex in range(self.length):
            if number[solution[vertex]] < 0:
                number[solution[vertex]] = self.clusters
                self.clusters += 1
            self.cluster[vertex] = number[solution[vertex]]
            self.size[self.cluster[vertex]] += 1
        self.moves = <int64_t>self.length * self.clusters if self.length > 1 else 0
        if self.matrix.kind == INT32:
            _rebuild(self, <int32_t*>self.pull)
        elif self.matrix.kind == INT64:
            _rebuild(self, <int64_t*>self.pull)
        else:
            _rebuild(self, <double*>self.pull)

    cdef void write(self, int* solution) noexcept nogil:
        memcpy(solution, self.cluster, self.length * sizeof(int))

    cdef void shuffle(self, int* solution) noexcept nogil:
        cdef int vertex, clusters = <int>ceil(sqrt(self.length))
        for vertex in range(self.length):
            solution[vertex] = below(&self.random.rng, clusters)

    cdef int sift(self, int item, int first, int last, double bar) noexcept nogil:
        if self.matrix.kind == INT32:
            return _sift(self, <int32_t*>self.pull, item, first, last, bar)
        if self.matrix.kind == INT64:
            return _sift(self, <int64_t*>self.pull, item, first, last, bar)
        return _sift(self, <double*>self.pull, item, first, last, bar)

    cdef int64_t seek(self, const Noise* noise, int64_t most, Move* move) noexcept nogil:
        if self.matrix.kind == INT32:
            return _seek(self, <int32_t*>self.pull, noise, most, move)
        if self.matrix.kind == INT64:
            return _seek(self, <int64_t*>self.pull, noise, most, move)
        return _seek(self, <double*>self.pull, noise, most, move)

    cdef bint mutate(self, const Mutation* chain) noexcept nogil:
        if self.matrix.kind == INT32:
            return _mutate(self, <int32_t*>self.pull, chain)
        if self.matrix.kind == INT64:
            return _mutate(self, <int64_t*>self.pull, chain)
        return _mutate(self, <double*>self.pull, chain)

    cdef int terms(self, int item, int option) noexcept nogil:
        cdef int own = self.cluster[item]
        return self.size[own] - 1 + (0 if option == own else self.size[option])

    cdef void blur(self, int item, int count, double rate) noexcept nogil:
        # As with noised data, all moves of a vertex share the noise on the cluster that it leaves.
        cdef Rng* rng = &self.random.rng
        cdef int k, own = self.cluster[item]
        cdef double leaving = uniform_sum(rng, self.size[own] - 1)
        for k in range(count):
            self.deltas[k] += rate * leaving
            if self.found[k] != own:
                self.deltas[k] += rate * uniform_sum(rng, self.size[self.found[k]])


cdef void _rebuild(Transfer self, weight* pull) noexcept nogil:
    """Computes the table and the cost afresh."""
    cdef const weight* row
    cdef weight* target
    cdef int vertex, other, n = self.length
    cdef weight inside
    memset(pull, 0, self.clusters * self.stride * sizeof(weight))
    self.whole = 0
    self.real = 0
    for vertex in range(n):
        row = <weight*>self.matrix.cells + <size_t>vertex * n
        target = pull + self.cluster[vertex] * self.stride
        inside = -target[vertex]  # towards the earlier vertices only, so each edge counts once
        add_cost(self, inside)
        for other in range(n):
            target[other] += row[other]
    self.since_rebuilt = 0


cdef inline double _delta(Transfer self, const weight* pull, int vertex, int option) noexcept nogil:
    cdef int own = self.cluster[vertex]
    cdef weight held = pull[own * self.stride + vertex]
    if option != own:
        return held - pull[option * self.stride + vertex]
    return <double>held if self.size[own] > 1 else INFINITY


cdef void _transfer(Transfer self, weight* pull, int vertex, int option) noexcept nogil:
    cdef int n = self.length, own = self.cluster[vertex], other, last
    if option == own:
        option = self.clusters
        self.clusters += 1
    cdef const weight* row = <weight*>self.matrix.cells + <size_t>vertex * n
    cdef weight* source = pull + own * self.stride
    cdef weight* target = pull + option * self.stride
    cdef weight change = source[vertex] - target[vertex]
    add_cost(self, change)
    if weight is int32_t and self.vector:
        nb_hand_over_i32(<const int32_t*>row, <int32_t*>source, <int32_t*>target, n)
    else:
        for other in range(n):
            source[other] -= row[other]
            target[other] += row[other]
    self.cluster[vertex] = option
    self.size[option] += 1
    self.size[own] -= 1

    if not self.size[own]:  # the last cluster takes over the number
        self.clusters -= 1
        last = self.clusters
        if last != own:
            memcpy(source, pull + last * self.stride, n * sizeof(weight))
            for other in range(n):
                self.cluster[other] = own if self.cluster[other] == last else self.cluster[other]
            self.size[own], self.size[last] = self.size[last], 0
        memset(pull + last * self.stride, 0, n * sizeof(weight))
    self.moves = <int64_t>n * self.clusters


cdef inline int _sift(
    Transfer self, weight* pull, int vertex, int first, int last, double bar
) noexcept nogil:
    cdef int* found = self.found
    cdef double* deltas = self.deltas
    cdef size_t stride = self.stride, count = 0
    cdef int option, own = self.cluster[vertex]
    cdef weight* home = pull + own * stride + vertex
    cdef weight change, held = home[0], limit = narrow_bar(pull, bar)
    cdef const weight* cell = pull + first * stride + vertex
    # For the loop, the vertex's own entry poses as a new cluster's, which spares it a branch that
    # cannot be predicted. A vertex that is alone has no such move, and holds nothing.
    if self.size[own] > 1:
        home[0] = 0
    elif weight is double:
        home[0] = -INFINITY
    else:
        home[0] = -limit
    for option in range(first, last):
        change = held - cell[0]
        found[count], deltas[count] = option, change
        count += change < limit
        cell += stride
    home[0] = held
    return count


cdef inline int64_t _seek(
    Transfer self, const weight* pull, const Noise* noise, int64_t most, Move* move
) noexcept nogil:
    cdef Rng rng = self.random.rng
    cdef uint64_t word
    cdef int vertex, option
    cdef double delta
    cdef int64_t left = most
    move.item = -1
    while left:
        left -= 1
        word = bits(&rng)
        vertex = nb_take(&word, self.length)
        option = nb_take(&word, self.clusters)
        delta = _delta(self, pull, vertex, option)
        if admits(noise, delta, word):
            move[0] = Move(vertex, option, delta)
            break
    self.random.rng = rng
    return most - left
