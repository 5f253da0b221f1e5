# distutils: extra_compile_args = -fno-tree-slp-vectorize
"""The shift neighbourhood of linear ordering: one item moves to another place.

The move is also called insertion. All the moves of one item are evaluated in O(n), as in
Schiavinotto and Stützle 2004, "The linear ordering problem: instances, search space analysis and
algorithms".
"""

from libc.float cimport DBL_EPSILON
from libc.stdint cimport int32_t, int64_t
from libc.string cimport memcpy

from noisebench.kernels.arrays cimport address, matrix_of
from noisebench.kernels.bulk.noises cimport whole_rows
from noisebench.kernels.clock cimport Clock
from noisebench.kernels.cpu cimport simd_for, up_to_avx2
from noisebench.kernels.neighbourhood cimport (
    SEMI_EXHAUSTIVE, Attributes, Move, add_cost, describe_assignment,
)
from noisebench.kernels.noise cimport Noise
from noisebench.kernels.random cimport Random, Rng, signed_uniform
from noisebench.kernels.weight cimport INT32, INT64, REAL, typed_threshold, weight

cdef extern from *:
    """
    #define NB_LOOPS "lop/shift.h"
    #include "each_simd.h"
    """

include "shift_choice.pxi"
include "shift_sampling.pxi"
include "shift_mutation.pxi"


cdef class Shift(Neighbourhood):
    """Linear orders under shifts. The cost is minus the sum of the weights that point forwards.

    Args:
        matrix: The weights, as int64 or float64.
        margins: The matrix less its transpose. Any sum along a row must fit its type.
        clock: The budget.
        random: The stream for all random choices.
        path: "portable" turns off the vector code and the table of sums. It changes no result.
        grouped: The margins as a `GroupedMargins`, with which the semi-exhaustive exploration skips
            most places; None for no such copy.
    """

    def __init__(self, matrix, margins, Clock clock, Random random, str path=None, grouped=None):
        self.arrays = (matrix, margins, grouped)
        self.matrix = matrix_of(matrix)
        self.margins = matrix_of(margins)
        cdef int n = self.matrix.n
        if self.margins.n != n or self.matrix.kind == INT32:
            raise ValueError("a shift needs a 64-bit matrix, and margins of the same size")
        super().__init__(n, n, max(n - 1, 0), clock, random)
        self.moves = <int64_t>n * (n - 1)
        self.default_exploration = SEMI_EXHAUSTIVE
        self.most_terms, self.least_window = n, 8
        self.order = <int*>self.arena.take(n + REACH, sizeof(int))
        self.place = <int*>self.arena.take(n, sizeof(int))
        self.data_noise = <double*>self.arena.take(max(n - 1, 0), sizeof(double))
        self.simd = simd_for(up_to_avx2(path))
        self.trials = RandomTrials(random, n, n - 1, path=path)
        self.bulk_noise = BulkNoise(random, n + 1, up_to_avx2(path))
        self.changes = self.arena.take(whole_rows(n + 1), margins.itemsize)
        if grouped is not None:
            if len(grouped.slots) != n:
                raise ValueError("the grouped margins are those of another instance")
            self.grouped_cells = <int32_t*>address(grouped.cells)
            self.slots = <int*>address(grouped.slots)
            self.grouped_scale, self.grouped_error = grouped.scale, grouped.error
            self.group_sums = <int32_t*>self.arena.take(ROW * (n + CHUNK), sizeof(int32_t))
            self.group_lows = <int32_t*>self.arena.take(ROW * (n // CHUNK + 1), sizeof(int32_t))
        self.prefix_sums = self.arena.take(
            <size_t>whole_rows(n) * (n // SPACING + 2), margins.itemsize
        )
        self.own_sums = self.arena.take(n, margins.itemsize)
        self.lookups = <Lookup*>self.arena.take(n + 1, sizeof(Lookup))
        _plan_lookups(self)
        self.sum_simd = simd_for(path)
        self.fast_sampling = n > ROW and path != "portable"
        if self.margins.kind == REAL:
            self.tolerance = 4 * n * DBL_EPSILON * margins.max()
            # A sum is at most n times the largest margin, and is rounded n times as the table is
            # built and twice a move.
            self.table_error = self.tolerance * n * (1 + 2 * REBUILD_AFTER)

    cdef int options(self, int item) noexcept nogil:
        return self.length - 1

    cdef double delta(self, int item, int option) noexcept nogil:
        if self.margins.kind == INT32:
            return _delta(self, <int32_t*>self.margins.cells, item, option)
        if self.margins.kind == INT64:
            return _delta(self, <int64_t*>self.margins.cells, item, option)
        return _delta(self, <double*>self.margins.cells, item, option)

    cdef void apply(self, int item, int option) noexcept nogil:
        if self.margins.kind == INT32:
            _shift(self, <int32_t*>self.margins.cells, item, option)
        elif self.margins.kind == INT64:
            _shift(self, <int64_t*>self.margins.cells, item, option)
        else:
            _shift(self, <double*>self.margins.cells, item, option)

    cdef void describe(self, int item, int option, Attributes* changed) noexcept nogil:
        cdef int here = self.place[item]
        describe_assignment(changed, item, here, option + (option >= here))

    cdef void read(self, const int* solution) noexcept nogil:
        cdef int at
        for at in range(self.length):
            self.order[at] = solution[at]
            self.place[solution[at]] = at
        self.summed_group = -1
        self.tabulated, self.table_savings = False, 0
        self.whole = 0
        self.real = 0
        if self.matrix.kind == REAL:
            _measure(self, <double*>self.matrix.cells)
        else:
            _measure(self, <int64_t*>self.matrix.cells)

    cdef void write(self, int* solution) noexcept nogil:
        memcpy(solution, self.order, self.length * sizeof(int))

    cdef int moves_below(self, int item, int first, int last, double threshold) noexcept nogil:
        if self.margins.kind == INT32:
            return _moves_below(self, <int32_t*>self.margins.cells, item, first, last, threshold)
        if self.margins.kind == INT64:
            return _moves_below(self, <int64_t*>self.margins.cells, item, first, last, threshold)
        return _moves_below(self, <double*>self.margins.cells, item, first, last, threshold)

    cdef void fast_choices(self, const Noise* noise, int64_t stop, bint descending) noexcept nogil:
        if self.margins.kind == INT32:
            _choose(self, <int32_t*>self.margins.cells, noise, stop, descending)
        elif self.margins.kind == INT64:
            _choose(self, <int64_t*>self.margins.cells, noise, stop, descending)
        else:
            _choose(self, <double*>self.margins.cells, noise, stop, descending)

    cdef int64_t sample_until_accepted(
        self, const Noise* noise, int64_t most, Move* move
    ) noexcept nogil:
        if self.margins.kind == INT32:
            return _sample_until_accepted(self, <int32_t*>self.margins.cells, noise, most, move)
        if self.margins.kind == INT64:
            return _sample_until_accepted(self, <int64_t*>self.margins.cells, noise, most, move)
        return _sample_until_accepted(self, <double*>self.margins.cells, noise, most, move)

    cdef void draw_weighed(self, Move* moves, int count) noexcept nogil:
        if self.margins.kind == INT32:
            _draw_weighed(self, <int32_t*>self.margins.cells, moves, count)
        elif self.margins.kind == INT64:
            _draw_weighed(self, <int64_t*>self.margins.cells, moves, count)
        else:
            _draw_weighed(self, <double*>self.margins.cells, moves, count)

    cdef bint mutate(self, const Mutation* mutation) noexcept nogil:
        if self.margins.kind == INT32:
            return _mutate(self, <int32_t*>self.margins.cells, mutation)
        if self.margins.kind == INT64:
            return _mutate(self, <int64_t*>self.margins.cells, mutation)
        return _mutate(self, <double*>self.margins.cells, mutation)

    cdef int terms(self, int item, int option) noexcept nogil:
        cdef int here = self.place[item]
        return here - option if option < here else option + 1 - here

    cdef void add_data_noise(self, int item, int count, double rate) noexcept nogil:
        # As with noised data, moves that pass the same item share that pair's noise.
        cdef double* noise = self.data_noise
        cdef Rng rng = self.random.rng
        cdef int k, here = self.place[item]
        cdef double total = 0
        for k in range(here - 1, self.found[0] - 1, -1):
            total += signed_uniform(&rng)
            noise[k] = total
        total = 0
        for k in range(here, self.found[count - 1] + 1):
            total += signed_uniform(&rng)
            noise[k] = total
        self.random.rng = rng
        for k in range(count):
            self.deltas[k] += rate * noise[self.found[k]]


cdef void _measure(Shift self, const weight* cells) noexcept nogil:
    """Adds up the cost of the order."""
    cdef const weight* row
    cdef weight total
    cdef int at, later
    for at in range(self.length):
        row = cells + <size_t>self.order[at] * self.length
        total = 0
        for later in range(at + 1, self.length):
            total -= row[self.order[later]]
        add_cost(self, total)


cdef inline weight _delta(Shift self, const weight* cells, int item, int option) noexcept nogil:
    """Sums the item's margins over the items that it would pass."""
    cdef const weight* row = cells + <size_t>item * self.length
    cdef const int* order = self.order
    cdef int at, here = self.place[item]
    cdef weight total = 0
    if option < here:
        for at in range(option, here):
            total -= row[order[at]]
    else:
        for at in range(here + 1, option + 2):
            total += row[order[at]]
    return total


cdef void _shift(Shift self, const weight* cells, int item, int option) noexcept nogil:
    """Makes a move, and updates the cost."""
    cdef const weight* row = cells + <size_t>item * self.length
    cdef int here = self.place[item], target = option + (option >= here)
    cdef weight change
    self.stale_from = min(self.stale_from, here, target)
    self.stale_to = max(self.stale_to, here, target)
    if self.table_savings:
        _update_table(self, cells, item, here, target)
    if here < target:
        change = _pass_items(self, row, here, target, 1)
    else:
        change = _pass_items(self, row, here, target, -1)
    self.order[target], self.place[item] = item, target
    if self.tabulated:
        (<weight*>self.own_sums)[item] += change
    add_cost(self, change)


cdef inline weight _pass_items(
    Shift self, const weight* row, Py_ssize_t at, Py_ssize_t target, int step
) noexcept nogil:
    """Moves the items that a shift passes by one place, and returns the shift's delta."""
    cdef int* order = self.order
    cdef int* place = self.place
    cdef weight* own_sums = <weight*>self.own_sums if self.tabulated else NULL
    cdef weight margin, total = 0
    cdef size_t other
    while at != target:
        other = order[at + step]
        margin = step * row[other]
        total += margin
        if own_sums:
            own_sums[other] += margin
        order[at], place[other] = other, at
        at += step
    return total


cdef inline int _moves_below(
    Shift self, const weight* cells, int item, int first, int last, double threshold
) noexcept nogil:
    """Goes outwards from the item's place, first to the left and then to the right."""
    cdef Span span
    # The sums of a group serve the items in the order of a scan, and pay for many options only.
    if self.grouped_cells and item == self.item and last - first > 2 * ROW:
        span = _span_in_reach(self, item, _grouped_reach(self, threshold))
        first, last = max(first, span.first), min(last, span.last - 2)
        if first >= last:
            return 0
    cdef const weight* row = cells + <size_t>item * self.length
    cdef const int* order = self.order
    cdef int* found = self.found
    cdef double* deltas = self.deltas
    cdef weight total = 0, limit = typed_threshold(cells, threshold)
    cdef Py_ssize_t k, count = 0, here = self.place[item]

    for k in range(here - 1, last - 1, -1):
        total -= row[order[k]]
    for k in range(min(here, last) - 1, first - 1, -1):
        total -= row[order[k]]
        if total < limit:
            found[count], deltas[count] = k, total
            count += 1
    # These were found from right to left, but options are listed in increasing order.
    for k in range(count // 2):
        found[k], found[count - 1 - k] = found[count - 1 - k], found[k]
        deltas[k], deltas[count - 1 - k] = deltas[count - 1 - k], deltas[k]

    total = 0
    for k in range(here, first):
        total += row[order[k + 1]]
    for k in range(max(here, first), last):
        total += row[order[k + 1]]
        if total < limit:
            found[count], deltas[count] = k, total
            count += 1
    return count
