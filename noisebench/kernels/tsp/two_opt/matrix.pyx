# distutils: extra_compile_args = -fno-tree-slp-vectorize
"""The full 2-opt neighbourhood, over a distance matrix.

A move replaces two edges ab and cd by ac and bd, which reverses the path between them (Croes 1958,
"A method for solving traveling-salesman problems"; Lin 1965, "Computer solutions of the traveling
salesman problem").

Four paths of code scan the moves. They find the same ones in the same order, so the choice between
them changes only the speed:

- portable: the plain loop;
- vector: several deltas at once, with AVX2 (matrix_scan.h);
- bytewise: 32 moves at once on distances rounded to bytes, for small tours (matrix_bytewise.pxi);
- pruned: only the moves that add a short edge (matrix_pruned.pxi).
"""

from libc.stdint cimport INT32_MAX, int32_t, int64_t, uint8_t, uint16_t, uint64_t
from libc.string cimport memcpy, memset

from noisebench.kernels.arrays cimport address, matrix_of
from noisebench.kernels.clock cimport Clock
from noisebench.kernels.cpu cimport use_avx2
from noisebench.kernels.neighbourhood cimport (
    Attributes, Move, OptionRange, add_cost, describe_exchange, first_passing, passes,
)
from noisebench.kernels.noise cimport Noise
from noisebench.kernels.random cimport Random, Rng, bits, take_below
from noisebench.kernels.simd cimport nb_lowest_bit
from noisebench.kernels.tsp.two_opt.matrix_scan cimport (
    NB_NEAR_PAD, NB_SCAN_PAD, nb_gather_f64, nb_gather_i32, nb_near, nb_two_opt_f64,
    nb_two_opt_i32,
)
from noisebench.kernels.tsp.two_opt.quantised_distances cimport (
    SMALL, QuantisedDistances, quantise, quantise_linearly,
)
from noisebench.kernels.weight cimport INT32, INT64, Matrix, typed_threshold, weight

# Second copies of the scan and of a move, compiled for AVX2, into which vector loops can be
# inlined.
cdef extern from *:
    """
    #include "simd.h"
    static int scan_any_type(void *, void *, int64_t, const void *, int);
    static void reverse_any_type(void *, int, int);
    NB_FLAT int scan_avx2(void *search, void *scanned, int64_t most, const void *noise) {
        return scan_any_type(search, scanned, most, noise, 1);
    }
    NB_FLAT void reverse_avx2(void *search, int i, int j) { reverse_any_type(search, i, j); }
    """
    int scan_avx2(void* search, void* scanned, int64_t most, const void* noise) noexcept nogil
    void reverse_avx2(void* search, int i, int j) noexcept nogil

# Shorter ranges are scanned plainly. The exploration asks for them when most moves pass.
cdef enum:
    SHORT = 16

# The types in which the distances are kept.
ctypedef fused cell:
    uint16_t
    int32_t
    int64_t
    double

include "matrix_bytewise.pxi"
include "matrix_pruned.pxi"
include "matrix_sampling.pxi"
include "matrix_mutation.pxi"


cdef class TwoOpt(Neighbourhood):
    """Tours under all n(n - 3)/2 moves of 2-opt.

    Args:
        matrix: The symmetric distances. A sum of four must fit its type.
        quantised: The same matrix prepared for the bytewise and pruned paths, or None for neither.
        clock: The budget.
        random: The stream for all random choices.
        path: Asks for "portable", "vector", "bytewise" or "pruned"; None for the fastest. Without
            AVX2, the vector and bytewise paths fall back to the portable one.
    """

    def __init__(
        self, matrix, QuantisedDistances quantised, Clock clock, Random random, str path=None
    ):
        self.array = matrix if quantised is None else quantised.matrix
        self.matrix = matrix_of(self.array)
        cdef int n = self.matrix.n
        super().__init__(n, n - 2 if n > 3 else 0, max(n - 3, 0), clock, random)
        self.moves = max(0, <int64_t>n * (n - 3) // 2)
        self.most_terms = 4
        self.least_window = 4
        self.vector = use_avx2(path)
        self.trials = RandomTrials(random, n, apart_on_cycle=True, path=path)
        # The pruned scan evaluates a move at position n before it discards it, which takes one more
        # entry of each array. Vector loops run on to the end of a vector.
        cdef int past_end = max(NB_SCAN_PAD, NB_RECODED) if self.vector else quantised is not None
        cdef size_t weight_size = self.array.itemsize
        self.tour = <int*>self.arena.take(n + 1 + past_end, sizeof(int))
        self.edge = self.arena.take(n + past_end, weight_size)
        self.carry = self.arena.take(max(n - 3, 0) + past_end, weight_size)
        self.changes = self.arena.take(n + past_end, weight_size)

        self.least_pruned = INT32_MAX
        if quantised is None:
            return
        self.quantised = quantised
        if quantised.short_matrix is not None:
            self.short_cells = <uint16_t*>address(quantised.short_matrix)
        self.least_pair = address(quantised.least_pair)
        self.original = <int*>address(quantised.original)
        self.renumbered = <int*>address(quantised.renumbered)
        self.position = <int*>self.arena.take(n, sizeof(int))
        self.radius = <uint8_t*>self.arena.take(quantised.pitch, 1)
        self.block_radius = self.radius + quantised.stride
        self.ahead = <uint64_t*>self.arena.take(quantised.stride // 64, sizeof(uint64_t))
        self.near = <int*>self.arena.take(n + NB_NEAR_PAD, sizeof(int))
        self.columns = <int*>self.arena.take(2 * n, sizeof(int))
        self.marks = <uint64_t*>self.arena.take(quantised.stride // 64, sizeof(uint64_t))
        if path == "pruned":
            self.least_pruned = 0
        elif path in (None, "bytewise") and self.vector and n <= SMALL:
            self.bytewise = True
            self.codes = <uint8_t*>self.arena.take(4 * LANE, 1)
            self.from_a, self.from_b = self.codes + 2 * LANE, self.codes + 3 * LANE
            self.look_up = nb_look_up_for(n)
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
        if self.vector:
            reverse_avx2(<void*>self, item, item + 2 + option)
        else:
            _reverse_any_type(<void*>self, item, item + 2 + option)

    cdef void describe(self, int item, int option, Attributes* changed) noexcept nogil:
        cdef int ends[4]
        _translate(self.tour + item, self.original, 2, ends)
        _translate(self.tour + item + 2 + option, self.original, 2, ends + 2)
        describe_exchange(changed, ends[0], ends[1], ends[2], ends[3])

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
        self.carried = self.looked_up_row = -1
        self.tracking = False
        self.stale_from, self.stale_to = 0, self.length

    cdef void write(self, int* solution) noexcept nogil:
        _translate(self.tour, self.original, self.length, solution)

    cdef void keep_best(self) noexcept nogil:
        memcpy(self.best, self.tour, self.length * sizeof(int))

    cdef void write_best(self, int* solution) noexcept nogil:
        _translate(self.best, self.original, self.length, solution)

    cdef int moves_below(self, int item, int first, int last, double threshold) noexcept nogil:
        if self.matrix.kind == INT32:
            return _moves_below(self, <int32_t*>self.matrix.cells, item, first, last, threshold)
        if self.matrix.kind == INT64:
            return _moves_below(self, <int64_t*>self.matrix.cells, item, first, last, threshold)
        return _moves_below(self, <double*>self.matrix.cells, item, first, last, threshold)

    cdef int scan_until_accepted(
        self, OptionRange* scanned, int64_t most, const Noise* noise
    ) noexcept nogil:
        if self.matrix.kind == INT64:  # it is too rare for copies of its own
            return _scan_until_accepted(
                self, <int64_t*>self.matrix.cells, scanned, most, noise, self.vector
            )
        if self.vector:
            return scan_avx2(<void*>self, scanned, most, noise)
        return _scan_any_type(<void*>self, scanned, most, noise, False)

    cdef bint mutate(self, const Mutation* mutation) noexcept nogil:
        if self.matrix.kind == INT32:
            return _mutate(self, <int32_t*>self.matrix.cells, mutation)
        if self.matrix.kind == INT64:
            return _mutate(self, <int64_t*>self.matrix.cells, mutation)
        return _mutate(self, <double*>self.matrix.cells, mutation)

    cdef void draw(self, Move* move) noexcept nogil:
        cdef uint64_t word = bits(&self.random.rng)
        cdef int one = take_below(&word, self.length)
        _encode_move(move, one, _draw_other_edge(&word, one, self.length))

    cdef void draw_weighed(self, Move* moves, int count) noexcept nogil:
        if self.matrix.kind == INT32:
            _draw_weighed(self, <int32_t*>self.matrix.cells, moves, count)
        elif self.matrix.kind == INT64:
            _draw_weighed(self, <int64_t*>self.matrix.cells, moves, count)
        else:
            _draw_weighed(self, <double*>self.matrix.cells, moves, count)

    cdef int64_t sample_until_accepted(
        self, const Noise* noise, int64_t most, Move* move
    ) noexcept nogil:
        if self.matrix.kind == INT32:
            return _sample_until_accepted(self, <int32_t*>self.matrix.cells, noise, most, move)
        if self.matrix.kind == INT64:
            return _sample_until_accepted(self, <int64_t*>self.matrix.cells, noise, most, move)
        return _sample_until_accepted(self, <double*>self.matrix.cells, noise, most, move)


cdef void _translate(const int* cities, const int* names, int n, int* out) noexcept nogil:
    """Copies cities under other numbers, or unchanged if `names` is NULL."""
    cdef int at
    for at in range(n):
        out[at] = cities[at] if names == NULL else names[cities[at]]


cdef inline weight _delta(TwoOpt self, const weight* cells, size_t i, size_t j) noexcept nogil:
    """The delta of replacing the edges that leave positions i and j."""
    # Rounding is monotonic, so in this order a real delta is negative only if truly so.
    cdef const int* tour = self.tour
    cdef const weight* edge = <weight*>self.edge
    cdef size_t n = self.length
    cdef weight added = cells[tour[i] * n + tour[j]] + cells[tour[i + 1] * n + tour[j + 1]]
    return added - (edge[i] + edge[j])


cdef void _measure(TwoOpt self, const weight* cells) noexcept nogil:
    """Fills in `edge`, and adds up the length of the tour."""
    cdef weight* edge = <weight*>self.edge
    cdef int i
    for i in range(self.length):
        edge[i] = cells[<size_t>self.tour[i] * self.length + self.tour[i + 1]]
        add_cost(self, edge[i])


cdef inline void _mirror(weight* entries, Py_ssize_t size) noexcept nogil:
    """Reverses an array."""
    cdef Py_ssize_t k
    for k in range(size // 2):
        entries[k], entries[size - 1 - k] = entries[size - 1 - k], entries[k]


cdef void _reverse_any_type "reverse_any_type"(void* search, int i, int j) noexcept nogil:
    """Picks the move for the matrix's type. The search is untyped, so that C can call it."""
    cdef Matrix matrix = (<TwoOpt>search).matrix
    if matrix.kind == INT32:
        _reverse(<TwoOpt>search, <int32_t*>matrix.cells, i, j)
    elif matrix.kind == INT64:
        _reverse(<TwoOpt>search, <int64_t*>matrix.cells, i, j)
    else:
        _reverse(<TwoOpt>search, <double*>matrix.cells, i, j)


cdef inline void _reverse(TwoOpt self, const weight* cells, int i, int j) noexcept nogil:
    """Makes a move: reverses positions i + 1 to j, and updates all that depends on them."""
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
        _note_reversal(self, i, j)
    elif self.tracking:
        _track_reversal(self, edge, i, j)


cdef int _scan_any_type "scan_any_type"(
    void* search, void* scanned, int64_t most, const void* noise, bint vector
) noexcept nogil:
    """The scan of int32 or of doubles. Its arguments are untyped, so that C can call it."""
    cdef Matrix matrix = (<TwoOpt>search).matrix
    cdef OptionRange* at = <OptionRange*>scanned
    if matrix.kind == INT32:
        return _scan_until_accepted(
            <TwoOpt>search, <int32_t*>matrix.cells, at, most, <Noise*>noise, vector
        )
    return _scan_until_accepted(
        <TwoOpt>search, <double*>matrix.cells, at, most, <Noise*>noise, vector
    )


cdef inline int _scan_until_accepted(
    TwoOpt self, const weight* cells, OptionRange* scanned, int64_t most, const Noise* noise,
    bint vector,
) noexcept nogil:
    """Scans row after row, and returns the index of the first move that passes, or -1."""
    cdef double threshold = noise.max_delta
    cdef weight limit = typed_threshold(cells, threshold)
    cdef int i = scanned.item, first = scanned.first, last = scanned.last, n = self.length, count
    cdef int64_t left = most
    if max(self.window, self.trials_since_move) < SHORT:
        return first_passing(self, noise, i, _moves_below_plain(self, cells, i, first, last, limit))
    if self.quantised is not None:  # a whole row then costs little more than a part
        last = scanned.last = <int>min(n - 2 - max(i, 1), first + most)
    if vector and self.bytewise:
        return _scan_bytewise(self, cells, scanned, most, noise)
    while True:
        count = _row_moves_below(self, cells, i, first, last, threshold, limit, vector)
        count = first_passing(self, noise, i, count)
        if count >= 0 or not _next_row_fits(n, i, first, last, left):
            scanned[0] = OptionRange(i, first, last, most - left)
            return count
        left -= last - first
        i, first, last = i + 1, 0, n - 3 - i


cdef inline bint _next_row_fits(int n, int i, int first, int last, int64_t left) noexcept nogil:
    """Whether [first, last) ends row i, and the `left` trials also cover the whole next row."""
    # Row i + 1 has n - 3 - i moves.
    return last == n - 2 - max(i, 1) and i < n - 3 and (last - first) + (n - 3 - i) <= left


cdef int _moves_below(
    TwoOpt self, const weight* cells, int i, int first, int last, double threshold
) noexcept nogil:
    return _row_moves_below(
        self, cells, i, first, last, threshold, typed_threshold(cells, threshold), self.vector
    )


cdef inline int _row_moves_below(
    TwoOpt self, const weight* cells, int i, int first, int last, double threshold, weight limit,
    bint vector,
) noexcept nogil:
    """`moves_below` by the fastest path that suits. `limit` is the threshold as a weight."""
    cdef int count
    if last - first >= self.least_pruned:
        count = _moves_below_pruned(self, cells, i, first, last, threshold, limit, vector)
        if count >= 0:
            return count
    if weight is not int64_t and vector:
        return _moves_below_vector(self, cells, i, first, last, limit)
    return _moves_below_plain(self, cells, i, first, last, limit)


cdef inline int _moves_below_plain(
    TwoOpt self, const weight* cells, int i, int first, int last, weight limit
) noexcept nogil:
    """The portable path."""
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


cdef inline int _moves_below_vector(
    TwoOpt self, const weight* cells, int i, int first, int last, weight threshold
) noexcept nogil:
    """The vector path, for 32-bit integers and for doubles."""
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
        count = nb_two_opt_i32(
            carry, from_b, tour + 1, edge, size, cut, threshold, changes, self.found
        )
    elif weight is double:
        if stale:
            nb_gather_f64(from_a, tour, size, carry)
        count = nb_two_opt_f64(
            carry, from_b, tour + 1, edge, size, cut, threshold, changes, self.found
        )
    self.carried = i + 1 if first == 0 and last >= self.length - 3 - i else -1
    for k in range(count):
        self.deltas[k] = changes[self.found[k]]
        self.found[k] += first
    return count
