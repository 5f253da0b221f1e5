# distutils: extra_compile_args = -fno-tree-slp-vectorize
"""The transfer neighbourhood of clique partitioning: one vertex moves to another or a new cluster.

The move is also called relocation or one-move. It is due to Régnier 1965, "Sur quelques aspects
mathématiques des problèmes de classification automatique".
"""

from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY, ceil, sqrt
from libc.stdint cimport int16_t, int32_t, int64_t, uint64_t
from libc.string cimport memcpy, memset

from noisebench.kernels.arrays cimport address, matrix_of
from noisebench.kernels.bulk.trials cimport TRIALS, Stock, coming_trials, is_admitted
from noisebench.kernels.clock cimport Clock
from noisebench.kernels.cpu cimport AVX2, simd_for
from noisebench.kernels.neighbourhood cimport (
    SEMI_EXHAUSTIVE, Attributes, Move, describe_assignment,
)
from noisebench.kernels.noise cimport Noise
from noisebench.kernels.random cimport Random, Rng, below, bits, scaled, take_below, uniform_sum
from noisebench.kernels.weight cimport INT32, INT64, REAL, typed_threshold, weight

cdef extern from * nogil:
    """
    #define NB_LOOPS "cpp/transfer.h"
    #include "each_simd.h"
    """
    void nb_transfer_row_8_16(Simd, const void* row, void* source, void* target, size_t size)
    void nb_transfer_row_16_16(Simd, const void* row, void* source, void* target, size_t size)
    void nb_transfer_row_8_32(Simd, const void* row, void* source, void* target, size_t size)
    void nb_transfer_row_16_32(Simd, const void* row, void* source, void* target, size_t size)
    void nb_transfer_row_i32(Simd, const void* row, void* source, void* target, size_t size)
    void nb_transfer_row_i64(Simd, const void* row, void* source, void* target, size_t size)
    void nb_transfer_row_f64(Simd, const void* row, void* source, void* target, size_t size)

# The types of the table of cluster weights. C widens a difference of two 16-bit entries by itself.
ctypedef fused entry:
    int16_t
    int32_t
    int64_t
    double

include "transfer_choice.pxi"
include "transfer_mutation.pxi"


cdef class Transfer(Neighbourhood):
    """Partitions under transfers. The cost is minus the total weight within clusters.

    Args:
        matrix: The symmetric weights, with a zero diagonal. Any sum along a row must fit its type.
        clock: The budget.
        random: The stream for all random choices.
        path: "portable" or "avx2" limits the vector code, which changes no result.
        narrow: The same weights in fewer bytes, with which moves are faster; None for no such copy.
    """

    def __init__(self, matrix, Clock clock, Random random, str path=None, narrow=None):
        rows = matrix if narrow is None else narrow.rows
        self.arrays = (matrix, rows)
        self.matrix = matrix_of(matrix)
        cdef int n = self.matrix.n
        if len(rows) != n or (narrow is not None and self.matrix.kind != INT32):
            raise ValueError("narrow weights must be those of the matrix, which must be int32")
        self.rows, self.weight_size, self.pitch = <char*>address(rows), rows.itemsize, rows.shape[1]
        self.short_table = narrow is not None and narrow.short_sums
        self.entry_size = 2 if self.short_table else matrix.itemsize
        super().__init__(n, n, n, clock, random)
        self.default_exploration = SEMI_EXHAUSTIVE
        self.most_terms = self.least_window = self.window = n
        self.cluster = <int*>self.arena.take(whole_rows(n), sizeof(int))
        self.size = <int*>self.arena.take(whole_rows(n), sizeof(int))
        # An odd number of cache lines keeps a vertex's entries out of each other's cache sets.
        cdef size_t line = 32 if self.short_table else 16
        self.stride = line * ((self.pitch + line - 1) // line | 1)
        # `_rebuild` and `_best_option` use rows past the last cluster.
        self.cluster_weight = self.arena.take(self.stride * (n + 3), self.entry_size)
        self.simd = simd_for(path)
        self.move_simd = min(self.simd, AVX2)
        self.trials = RandomTrials(random, n, path=path)
        self.bulk_noise = BulkNoise(random, ROW * n, path)
        self.sums_of_noises = <float*>self.arena.take(ROW * n, sizeof(float))
        self.changes = self.arena.take(whole_rows(n), matrix.itemsize)
        self.terms_of_noises = <int*>self.arena.take(ROW * n, sizeof(int))
        if self.matrix.kind == REAL:
            self.tolerance = 64 * n * DBL_EPSILON * max(matrix.max(), -matrix.min())

    cdef int options(self, int item) noexcept nogil:
        return self.clusters

    cdef double delta(self, int item, int option) noexcept nogil:
        if self.short_table:
            return _delta(self, <int16_t*>self.cluster_weight, item, option)
        if self.matrix.kind == INT32:
            return _delta(self, <int32_t*>self.cluster_weight, item, option)
        if self.matrix.kind == INT64:
            return _delta(self, <int64_t*>self.cluster_weight, item, option)
        return _delta(self, <double*>self.cluster_weight, item, option)

    cdef void apply(self, int item, int option) noexcept nogil:
        if self.noised_law == DATA:  # these noises depend on the clusters' sizes
            self.next_noised = -1
        if self.short_table:
            _transfer(self, <int16_t*>self.cluster_weight, item, option)
        elif self.matrix.kind == INT32:
            _transfer(self, <int32_t*>self.cluster_weight, item, option)
        elif self.matrix.kind == INT64:
            _transfer(self, <int64_t*>self.cluster_weight, item, option)
        else:
            _transfer(self, <double*>self.cluster_weight, item, option)
            self.since_rebuilt += 1
            if self.since_rebuilt > 64 * self.length:
                _rebuild(self, <double*>self.cluster_weight)

    cdef void describe(self, int item, int option, Attributes* changed) noexcept nogil:
        cdef int own = self.cluster[item]
        describe_assignment(changed, item, own, self.clusters if option == own else option)

    cdef bint valid(self, const int* solution) noexcept nogil:
        cdef int vertex
        for vertex in range(self.length):
            if not 0 <= solution[vertex] < self.length:
                return False
        return True

    cdef void read(self, const int* solution) noexcept nogil:
        """Numbers the clusters from 0, in the order of their first vertices."""
        cdef int* number = self.found
        cdef int vertex
        memset(self.cluster_weight, 0, self.clusters * self.stride * self.entry_size)
        memset(number, -1, self.length * sizeof(int))
        memset(self.size, 0, self.length * sizeof(int))
        self.clusters = 0
        self.next_noised = -1
        for vertex in range(self.length):
            if number[solution[vertex]] < 0:
                number[solution[vertex]] = self.clusters
                self.clusters += 1
            self.cluster[vertex] = number[solution[vertex]]
            self.size[self.cluster[vertex]] += 1
        self.moves = <int64_t>self.length * self.clusters if self.length > 1 else 0
        if self.short_table:
            _rebuild(self, <int16_t*>self.cluster_weight)
        elif self.matrix.kind == INT32:
            _rebuild(self, <int32_t*>self.cluster_weight)
        elif self.matrix.kind == INT64:
            _rebuild(self, <int64_t*>self.cluster_weight)
        else:
            _rebuild(self, <double*>self.cluster_weight)

    cdef void write(self, int* solution) noexcept nogil:
        memcpy(solution, self.cluster, self.length * sizeof(int))

    cdef void shuffle(self, int* solution) noexcept nogil:
        """Deals the vertices at random into about √n clusters."""
        cdef int vertex, clusters = <int>ceil(sqrt(self.length))
        for vertex in range(self.length):
            solution[vertex] = below(&self.random.rng, clusters)

    cdef int moves_below(self, int item, int first, int last, double threshold) noexcept nogil:
        if self.short_table:
            return _moves_below(self, <int16_t*>self.cluster_weight, item, first, last, threshold)
        if self.matrix.kind == INT32:
            return _moves_below(self, <int32_t*>self.cluster_weight, item, first, last, threshold)
        if self.matrix.kind == INT64:
            return _moves_below(self, <int64_t*>self.cluster_weight, item, first, last, threshold)
        return _moves_below(self, <double*>self.cluster_weight, item, first, last, threshold)

    cdef void draw_weighed(self, Move* moves, int count) noexcept nogil:
        if self.short_table:
            _draw_weighed(self, <int16_t*>self.cluster_weight, moves, count)
        elif self.matrix.kind == INT32:
            _draw_weighed(self, <int32_t*>self.cluster_weight, moves, count)
        elif self.matrix.kind == INT64:
            _draw_weighed(self, <int64_t*>self.cluster_weight, moves, count)
        else:
            _draw_weighed(self, <double*>self.cluster_weight, moves, count)

    cdef int64_t sample_until_accepted(
        self, const Noise* noise, int64_t most, Move* move
    ) noexcept nogil:
        if self.short_table:
            return _sample_until_accepted(self, <int16_t*>self.cluster_weight, noise, most, move)
        if self.matrix.kind == INT32:
            return _sample_until_accepted(self, <int32_t*>self.cluster_weight, noise, most, move)
        if self.matrix.kind == INT64:
            return _sample_until_accepted(self, <int64_t*>self.cluster_weight, noise, most, move)
        return _sample_until_accepted(self, <double*>self.cluster_weight, noise, most, move)

    cdef void fast_choices(self, const Noise* noise, int64_t stop, bint descending) noexcept nogil:
        self.move_simd = self.simd
        if self.short_table:
            _choose(self, <int16_t*>self.cluster_weight, noise, stop, descending)
        elif self.matrix.kind == INT32:
            _choose(self, <int32_t*>self.cluster_weight, noise, stop, descending)
        elif self.matrix.kind == INT64:
            _choose(self, <int64_t*>self.cluster_weight, noise, stop, descending)
        else:
            _choose(self, <double*>self.cluster_weight, noise, stop, descending)
        self.move_simd = min(self.simd, AVX2)

    cdef bint mutate(self, const Mutation* mutation) noexcept nogil:
        if self.short_table:
            return _mutate(self, <int16_t*>self.cluster_weight, mutation)
        if self.matrix.kind == INT32:
            return _mutate(self, <int32_t*>self.cluster_weight, mutation)
        if self.matrix.kind == INT64:
            return _mutate(self, <int64_t*>self.cluster_weight, mutation)
        return _mutate(self, <double*>self.cluster_weight, mutation)

    cdef int terms(self, int item, int option) noexcept nogil:
        cdef int own = self.cluster[item]
        return self.size[own] - 1 + (0 if option == own else self.size[option])

    cdef void add_data_noise(self, int item, int count, double rate) noexcept nogil:
        # As with noised data, all moves of a vertex share the noise on the cluster that it leaves.
        cdef Rng* rng = &self.random.rng
        cdef int k, own = self.cluster[item]
        cdef double leaving = uniform_sum(rng, self.size[own] - 1)
        for k in range(count):
            self.deltas[k] += rate * leaving
            if self.found[k] != own:
                self.deltas[k] += rate * uniform_sum(rng, self.size[self.found[k]])


cdef inline void _add_difference(Transfer self, entry one, entry other) noexcept nogil:
    """Adds `one` less `other` to the cost."""
    if entry is double:
        self.real += one - other
    else:
        self.whole += one - other


cdef void _rebuild(Transfer self, entry* table) noexcept nogil:
    """Computes the table and the cost afresh."""
    cdef entry* target
    cdef entry nothing = 0
    cdef int vertex
    memset(table, 0, self.clusters * self.stride * sizeof(entry))
    self.whole = 0
    self.real = 0
    for vertex in range(self.length):
        target = table + self.cluster[vertex] * self.stride
        # The row has only the earlier vertices so far, so each edge counts once.
        _add_difference(self, nothing, target[vertex])
        _transfer_row(self, vertex, table + self.length * self.stride, target)
    memset(table + self.length * self.stride, 0, self.stride * sizeof(entry))
    self.since_rebuilt = 0


cdef inline double _delta(
    Transfer self, const entry* table, int vertex, int option
) noexcept nogil:
    """The weight that the vertex has in its own cluster, less that in the one it would join."""
    cdef int own = self.cluster[vertex]
    cdef entry own_weight = table[own * self.stride + vertex]
    # The row past the last cluster is that of a new one. A branch on this could not be predicted.
    cdef size_t target = self.clusters if option == own else option
    if (option == own) & (self.size[own] == 1):
        return INFINITY
    return own_weight - table[target * self.stride + vertex]


cdef void _transfer(Transfer self, entry* table, int vertex, int option) noexcept nogil:
    """Makes a move, and updates the table and the cost."""
    cdef int n = self.length, own = self.cluster[vertex], other, last
    if option == own:
        option = self.clusters
        self.clusters += 1
    cdef entry* source = table + own * self.stride
    cdef entry* target = table + option * self.stride
    _add_difference(self, source[vertex], target[vertex])
    _transfer_row(self, vertex, source, target)
    self.cluster[vertex] = option
    self.size[option] += 1
    self.size[own] -= 1

    if not self.size[own]:  # the last cluster takes over the number
        self.clusters -= 1
        last = self.clusters
        if last != own:
            memcpy(source, table + last * self.stride, n * sizeof(entry))
            for other in range(n):
                self.cluster[other] = own if self.cluster[other] == last else self.cluster[other]
            self.size[own], self.size[last] = self.size[last], 0
        memset(table + last * self.stride, 0, n * sizeof(entry))
    self.moves = <int64_t>n * self.clusters


cdef inline void _transfer_row(
    Transfer self, int vertex, entry* source, entry* target
) noexcept nogil:
    """Moves a vertex's weights from one row of the table to another."""
    cdef size_t size = self.pitch
    cdef const char* row = self.rows + vertex * size * self.weight_size
    if entry is int16_t:
        if self.weight_size == 1:
            nb_transfer_row_8_16(self.move_simd, row, source, target, size)
        else:
            nb_transfer_row_16_16(self.move_simd, row, source, target, size)
    elif entry is int32_t:
        if self.weight_size == 1:
            nb_transfer_row_8_32(self.move_simd, row, source, target, size)
        elif self.weight_size == 2:
            nb_transfer_row_16_32(self.move_simd, row, source, target, size)
        else:
            nb_transfer_row_i32(self.move_simd, row, source, target, size)
    elif entry is int64_t:
        nb_transfer_row_i64(self.move_simd, row, source, target, size)
    else:
        nb_transfer_row_f64(self.move_simd, row, source, target, size)


cdef inline int _moves_below(
    Transfer self, entry* table, int vertex, int first, int last, double threshold
) noexcept nogil:
    """Reads down the vertex's column of the table."""
    cdef int* found = self.found
    cdef double* deltas = self.deltas
    cdef size_t stride = self.stride, count = 0
    cdef int option, own = self.cluster[vertex]
    cdef int barred = own if self.size[own] == 1 else -1  # no new cluster for a vertex alone
    cdef entry* own_entry = table + own * stride + vertex
    cdef entry own_weight = own_entry[0]
    cdef const entry* cell = table + first * stride + vertex
    cdef double change
    # During the loop, the vertex's own entry is replaced by that of a new cluster, which saves a
    # branch that cannot be predicted.
    own_entry[0] = 0
    for option in range(first, last):
        change = own_weight - cell[0]
        found[count], deltas[count] = option, change
        count += (change < threshold) & (option != barred)
        cell += stride
    own_entry[0] = own_weight
    return count


cdef inline void _draw_weighed(
    Transfer self, const entry* table, Move* moves, int count
) noexcept nogil:
    cdef Rng rng = self.random.rng
    cdef uint64_t word
    cdef int k, vertex, option
    for k in range(count):
        word = bits(&rng)
        vertex = take_below(&word, self.length)
        option = take_below(&word, self.clusters)
        moves[k] = Move(vertex, option, _delta(self, table, vertex, option))
    self.random.rng = rng


cdef inline int64_t _sample_until_accepted(
    Transfer self, const entry* table, const Noise* noise, int64_t most, Move* move
) noexcept nogil:
    """Goes through the trials in stock."""
    cdef Stock stock = coming_trials(self.trials, most, <double*>NULL, noise)
    cdef size_t k
    cdef int option
    cdef double delta
    for k in range(stock.count):
        option = scaled(stock.firsts[TRIALS + k], self.clusters)
        delta = _delta(self, table, stock.firsts[k], option)
        if is_admitted(&stock, k, noise, delta):
            move[0], stock.count = Move(stock.firsts[k], option, delta), k + 1
            break
        stock.limit += stock.step
    else:
        move.item = -1
    self.trials.used += stock.count
    return stock.count
