# distutils: extra_compile_args = -fno-tree-slp-vectorize
"""Lin's 2-opt over a distance matrix, on four paths that find the same moves."""

from libc.stdint cimport INT32_MAX, int32_t, int64_t, uint8_t, uint64_t
from libc.string cimport memcpy, memset

from noisebench.kernels.clock cimport Clock
from noisebench.kernels.tsp.two_opt.quantised_distances cimport SMALL, QuantisedDistances, grade, step
from noisebench.kernels.neighbourhood cimport Move, Stretch, add_cost, first_passing, passes
from noisebench.kernels.noise cimport Noise, admits, bound
from noisebench.kernels.random cimport Random, Rng, bits
from noisebench.kernels.simd cimport (
    nb_gather_f64, nb_gather_i32, nb_lowest_bit, nb_near, nb_take, nb_two_opt_bytes,
    nb_two_opt_f64, nb_two_opt_i32,
)
from noisebench.kernels.weight cimport INT32, INT64, Matrix, matrix_of, narrow_bar, weight

from noisebench.kernels.cpu import simd

cdef extern from *:
    """
    #include "simd.h"
    static int skim_any(void *, void *, int64_t, const void *, int);
    NB_FLAT int skim_avx2(void *search, void *stretch, int64_t most, const void *noise) {
        return skim_any(search, stretch, most, noise, 1);
    }
    """
    int skim_avx2(void* search, void* stretch, int64_t most, const void* noise) noexcept nogil

# Shorter stretches are scanned plainly. The exploration asks for them when most moves pass.
cdef enum:
    SHORT = 16
# A larger matrix outgrows the cache, so a random move is first tried on one coarse distance.
cdef enum:
    CACHED = 400

include "matrix_bytewise.pxi"
include "matrix_pruned.pxi"
include "matrix_mutation.pxi"


cdef class TwoOpt(Neighbourhood):
    """`path` forces "portable", "vector", "bytewise" or "pruned", else chosen by speed."""

    def __init__(self, matrix, QuantisedDistances coarse, Clock clock, Random random, str path=None):
        self.array = matrix if coarse is None else coarse.matrix
        self.matrix = matrix_of(self.array)
        cdef int n = self.matrix.n
        super().__init__(n, n - 2 if n > 3 else 0, n, clock, random)
        self.moves = max(0, <int64_t>n * (n - 3) // 2)
        self.most_terms = 4
        self.least_window = 4
        self.tour = <int*>self.arena.take(n + 1, sizeof(int))
        self.edge = self.arena.take(n, sizeof(double))
        self.carry = self.arena.take(n, sizeof(double))
        self.changes = self.arena.take(n, sizeof(double))
        self.vector = path != "portable" and simd() == "avx2"

        self.least_pruned = INT32_MAX
        if coarse is None:
            return
        cdef const int[::1] original = coarse.original, renumbered = coarse.renumbered
        self.coarse, self.original, self.renumbered = coarse, &original[0], &renumbered[0]
        self.position = <int*>self.arena.take(n, sizeof(int))
        self.radius = <uint8_t*>self.arena.take(coarse.pitch, 1)
        self.block_radius = self.radius + coarse.stride
        self.ahead = <uint64_t*>self.arena.take(coarse.stride // 64, sizeof(uint64_t))
        self.near = <int*>self.arena.take(n, sizeof(int))
        self.columns = <int*>self.arena.take(2 * n, sizeof(int))
        self.marks = <uint64_t*>self.arena.take(coarse.stride // 64, sizeof(uint64_t))
        if path == "pruned":
            self.least_pruned = 0
        elif path in (None, "bytewise") and self.vector and n <= SMALL:
            self.bytewise = True
            self.codes = <uint8_t*>self.arena.take(4 * LANE, 1)
        elif path is None and n > 100:
            self.least_pruned, self.candidate_cost = 48, 5 if self.vector else 2

    cdef int options(self, int item) noexcept nogil:
        return self.length - 2 - max(item, 1)

    cdef double delta(self, int item, int option) noexcept nogil:
        if self.matrix.kind == INT32:
            return _delta(self, <int32_t*>self.matrix.cells, item, item + 2 + option)
        if self.matrix.kind == INT64:
            return _delta(self, <int64_t*>self.matrix.cells, item, item + 2 + option)
        return _delta(self, <double*>self.matrix.cells, item, item + 2 + option)

    cdef void apply(self, int item, int option) noexcept nogil:
        if self.matrix.kind == INT32:
            _reverse(self, <int32_t*>self.matrix.cells, item, item + 2 + option)
        elif self.matrix.kind == INT64:
            _reverse(self, <int64_t*>self.matrix.cells, item, item + 2 + option)
        else:
            _reverse(self, <double*>self.matrix.cells, item, item + 2 + option)

    cdef void read(self, const int* solution) noexcept nogil:
        _translate(solution, self.renumbered, self.length, self.tour)
        self.tour[self.length] = self.tour[0]
        self.whole = 0
        self.real = 0
        if self.matrix.kind == INT32:
            _measure(self, <int32_t*>self.matrix.cells)
        elif self.matrix.kind == INT64:
            _measure(self, <int64_t*>self.matrix.cells)
        else:
            _measure(self, <double*>self.matrix.cells)
        self.carried = -1
        self.tracking = False
        self.stale_from, self.stale_to = 0, self.length

    cdef void write(self, int* solution) noexcept nogil:
        _translate(self.tour, self.original, self.length, solution)

    cdef void keep_best(self) noexcept nogil:
        memcpy(self.best, self.tour, self.length * sizeof(int))

    cdef void write_best(self, int* solution) noexcept nogil:
        _translate(self.best, self.original, self.length, solution)

    cdef int sift(self, int item, int first, int last, double bar) noexcept nogil:
        if self.matrix.kind == INT32:
            return _sift(self, <int32_t*>self.matrix.cells, item, first, last, bar)
        if self.matrix.kind == INT64:
            return _sift(self, <int64_t*>self.matrix.cells, item, first, last, bar)
        return _sift(self, <double*>self.matrix.cells, item, first, last, bar)

    cdef int skim(self, Stretch* stretch, int64_t most, const Noise* noise) noexcept nogil:
        if self.vector:
            return skim_avx2(<void*>self, stretch, most, noise)
        return _skim_any(<void*>self, stretch, most, noise, False)

    cdef bint mutate(self, const Mutation* chain) noexcept nogil:
        if self.matrix.kind == INT32:
            return _mutate(self, <int32_t*>self.matrix.cells, chain)
        if self.matrix.kind == INT64:
            return _mutate(self, <int64_t*>self.matrix.cells, chain)
        return _mutate(self, <double*>self.matrix.cells, chain)

    cdef void draw(self, Move* move) noexcept nogil:
        cdef uint64_t word = bits(&self.random.rng)
        cdef int one = nb_take(&word, self.length)
        _name(move, one, _across(&word, one, self.length))

    cdef int64_t seek(self, const Noise* noise, int64_t most, Move* move) noexcept nogil:
        if self.matrix.kind == INT32:
            return _seek(self, <int32_t*>self.matrix.cells, noise, most, move)
        if self.matrix.kind == INT64:
            return _seek(self, <int64_t*>self.matrix.cells, noise, most, move)
        return _seek(self, <double*>self.matrix.cells, noise, most, move)


cdef void _translate(const int* cities, const int* names, int n, int* out) noexcept nogil:
    cdef int at
    for at in range(n):
        out[at] = cities[at] if names == NULL else names[cities[at]]


cdef inline weight _delta(TwoOpt self, const weight* cells, int i, int j) noexcept nogil:
    # Rounding is monotonic, so in this order a real delta is negative only if truly so.
    cdef const int* tour = self.tour
    cdef const weight* edge = <weight*>self.edge
    cdef size_t n = self.length
    cdef weight added = cells[tour[i] * n + tour[j]] + cells[tour[i + 1] * n + tour[j + 1]]
    return added - (edge[i] + edge[j])


cdef void _measure(TwoOpt self, const weight* cells) noexcept nogil:
    cdef weight* edge = <weight*>self.edge
    cdef int i
    for i in range(self.length):
        edge[i] = cells[<size_t>self.tour[i] * self.length + self.tour[i + 1]]
        add_cost(self, edge[i])


cdef inline void _mirror(weight* entries, Py_ssize_t size) noexcept nogil:
    cdef Py_ssize_t k
    for k in range(size // 2):
        entries[k], entries[size - 1 - k] = entries[size - 1 - k], entries[k]


cdef void _reverse(TwoOpt self, const weight* cells, int i, int j) noexcept nogil:
    cdef int* tour = self.tour
    cdef weight* edge = <weight*>self.edge
    cdef size_t n = self.length
    cdef weight change = _delta(self, cells, i, j)
    add_cost(self, change)
    _mirror(<int32_t*>tour + i + 1, j - i)
    _mirror(edge + i + 1, j - i - 1)
    edge[i] = cells[tour[i] * n + tour[i + 1]]
    edge[j] = cells[tour[j] * n + tour[j + 1]]
    self.carried = -1
    if self.bytewise:
        self.stale_from, self.stale_to = min(self.stale_from, i), max(self.stale_to, j)
    elif self.tracking:
        _track_reversal(self, edge, i, j)


cdef int _skim_any "skim_any"(
    void* search, void* stretch, int64_t most, const void* noise, bint vector
) noexcept nogil:
    cdef Matrix matrix = (<TwoOpt>search).matrix
    cdef Stretch* at = <Stretch*>stretch
    if matrix.kind == INT32:
        return _skim(<TwoOpt>search, <int32_t*>matrix.cells, at, most, <Noise*>noise, vector)
    if matrix.kind == INT64:
        return _skim(<TwoOpt>search, <int64_t*>matrix.cells, at, most, <Noise*>noise, vector)
    return _skim(<TwoOpt>search, <double*>matrix.cells, at, most, <Noise*>noise, vector)


cdef inline int _skim(
    TwoOpt self, const weight* cells, Stretch* stretch, int64_t most, const Noise* noise,
    bint vector,
) noexcept nogil:
    cdef double bar = noise.reach
    cdef weight limit = narrow_bar(cells, bar)
    cdef int i = stretch.item, first = stretch.first, last = stretch.last, n = self.length, count
    cdef int64_t left = most
    if max(self.window, self.idle) < SHORT:
        return first_passing(self, noise, i, _sift_plain(self, cells, i, first, last, limit))
    if self.coarse is not None:  # a whole row then costs little more than a part
        last = stretch.last = <int>min(n - 2 - max(i, 1), first + most)
    if vector and self.bytewise:
        return _skim_bytewise(self, cells, stretch, most, noise)
    while True:
        count = _sift_row(self, cells, i, first, last, bar, limit, vector)
        count = first_passing(self, noise, i, count)
        if count >= 0 or not _next_row_fits(n, i, first, last, left):
            stretch[0] = Stretch(i, first, last, most - left)
            return count
        left -= last - first
        i, first, last = i + 1, 0, n - 3 - i


cdef inline bint _next_row_fits(int n, int i, int first, int last, int64_t left) noexcept nogil:
    # Row i + 1 has n - 3 - i moves.
    return last == n - 2 - max(i, 1) and i < n - 3 and (last - first) + (n - 3 - i) <= left


cdef int _sift(
    TwoOpt self, const weight* cells, int i, int first, int last, double bar
) noexcept nogil:
    return _sift_row(self, cells, i, first, last, bar, narrow_bar(cells, bar), self.vector)


cdef inline int _sift_row(
    TwoOpt self, const weight* cells, int i, int first, int last, double bar, weight limit,
    bint vector,
) noexcept nogil:
    cdef int count
    if last - first >= self.least_pruned:
        count = _sift_pruned(self, cells, i, first, last, bar, limit, vector)
        if count >= 0:
            return count
    if weight is not int64_t and vector:
        return _sift_vector(self, cells, i, first, last, limit)
    return _sift_plain(self, cells, i, first, last, limit)


cdef inline int _sift_plain(
    TwoOpt self, const weight* cells, int i, int first, int last, weight limit
) noexcept nogil:
    cdef weight change
    cdef int count, option
    cdef const weight* from_a = cells + <size_t>self.tour[i] * self.length
    cdef const weight* from_b = cells + <size_t>self.tour[i + 1] * self.length
    cdef const int* tour = self.tour + i + 2
    cdef const weight* edge = <weight*>self.edge + i + 2
    cdef weight cut = (<weight*>self.edge)[i]
    count = 0
    for option in range(first, last):
        change = (from_a[tour[option]] + from_b[tour[option + 1]]) - (cut + edge[option])
        if change < limit:
            self.found[count] = option
            self.deltas[count] = change
            count += 1
    return count


cdef inline int _sift_vector(
    TwoOpt self, const weight* cells, int i, int first, int last, weight bar
) noexcept nogil:
    # Each row's distances from b are the next row's distances from a, so one gather serves twice.
    cdef const weight* from_a = cells + <size_t>self.tour[i] * self.length
    cdef const weight* from_b = cells + <size_t>self.tour[i + 1] * self.length
    cdef const int* tour = self.tour + i + 2 + first
    cdef const weight* edge = <weight*>self.edge + i + 2 + first
    cdef weight cut = (<weight*>self.edge)[i]
    cdef weight* carry = <weight*>self.carry
    cdef weight* changes = <weight*>self.changes
    cdef int k, count = 0, size = last - first
    cdef bint stale = first or self.carried != i
    if weight is int32_t:
        if stale:
            nb_gather_i32(from_a, tour, size, carry)
        count = nb_two_opt_i32(carry, from_b, tour + 1, edge, size, cut, bar, changes, self.found)
    elif weight is double:
        if stale:
            nb_gather_f64(from_a, tour, size, carry)
        count = nb_two_opt_f64(carry, from_b, tour + 1, edge, size, cut, bar, changes, self.found)
    self.carried = i + 1 if first == 0 and last >= self.length - 3 - i else -1
    for k in range(count):
        self.deltas[k] = changes[self.found[k]]
        self.found[k] += first
    return count


cdef inline int _across(uint64_t* word, int one, int n) noexcept nogil:
    """Any of the n - 3 edges that do not touch edge `one`."""
    cdef int other = one + 2 + nb_take(word, n - 3)
    return other - n if other >= n else other


cdef inline void _name(Move* move, int one, int other) noexcept nogil:
    move.item = min(one, other)
    move.option = max(one, other) - move.item - 2


cdef inline double _least_delta(TwoOpt self, const weight* cells, int i, int j) noexcept nogil:
    cdef const weight* edge = <weight*>self.edge
    cdef int ac = self.coarse.grades[self.tour[i] * self.coarse.pitch + self.tour[j]]
    return self.coarse.least_pair[ac] - (edge[i] + edge[j])


cdef inline int64_t _seek(
    TwoOpt self, const weight* cells, const Noise* noise, int64_t most, Move* move
) noexcept nogil:
    cdef Rng rng = self.random.rng
    cdef uint64_t word
    cdef int one, other, n = self.length
    cdef double delta
    cdef int64_t left = most
    cdef bint screened = self.coarse is not None and n > CACHED
    move.item = -1
    while left:
        left -= 1
        word = bits(&rng)
        one = nb_take(&word, n)
        other = _across(&word, one, n)
        if screened and _least_delta(self, cells, one, other) >= bound(noise, word):
            continue
        delta = _delta(self, cells, one, other)
        if admits(noise, delta, word):
            _name(move, one, other)
            move.delta = delta
            break
    self.random.rng = rng
    return most - left
