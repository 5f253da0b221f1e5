"""Directed tours, changed by swapping two neighbouring segments. Nothing is ever reversed.

    a → a'…b → b'…c → c'    becomes    a → b'…c → a'…b → c'

This is the one 3-opt move that keeps every direction, and or-opt is its case of a short segment.
The item is a. An option picks b' among the likely successors of a, and then c' either among those
of b, or so that b'…c is one of the shortest segments.
"""

cimport cython
from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t
from libc.string cimport memcpy

from noisebench.kernels.clock cimport Clock
from noisebench.kernels.neighbourhood cimport Neighbourhood, add_cost
from noisebench.kernels.random cimport Random
from noisebench.kernels.weight cimport INT32, INT64, REAL, Matrix, matrix_of, weight

cdef enum:
    SHORT = 3  # or-opt's longest segment

SHORT_SEGMENTS = SHORT


@cython.final
cdef class SegmentSwap(Neighbourhood):
    """`successors` has a row of other cities for each city. The matrix is read in place."""

    cdef object array
    cdef Matrix matrix
    cdef const int[:, ::1] successors
    cdef int width, span  # choices of b', and of c' for each
    cdef int* order
    cdef int* place
    cdef int* after
    cdef int* before

    def __init__(self, matrix, successors, Clock clock, Random random):
        self.array, self.matrix = matrix, matrix_of(matrix)
        cdef int n = self.matrix.n
        if len(successors) != n or not 0 <= successors.min(initial=0) <= successors.max(
            initial=0
        ) < n:
            raise ValueError("the successors belong to another instance")
        self.successors = successors
        self.width = successors.shape[1] if n > 2 else 0
        self.span = self.width + SHORT
        super().__init__(n, n, self.width * self.span, clock, random)
        self.moves = <int64_t>n * self.width * self.span
        self.most_terms = 6
        self.least_window = self.window = self.span
        self.order = <int*>self.arena.take(n, sizeof(int))
        self.place = <int*>self.arena.take(n, sizeof(int))
        self.after = <int*>self.arena.take(n, sizeof(int))
        self.before = <int*>self.arena.take(n, sizeof(int))
        if self.matrix.kind == REAL:
            self.tolerance = 16 * DBL_EPSILON * max(matrix.max(), -matrix.min())

    cdef int options(self, int item) noexcept nogil:
        return self.width * self.span

    cdef double delta(self, int item, int option) noexcept nogil:
        cdef int first = self.successors[item, option // self.span]
        cdef int beyond = self.beyond(first, option % self.span)
        if not self.exists(item, first, beyond, option % self.span):
            return INFINITY
        if self.matrix.kind == INT32:
            return _change(self, <int32_t*>self.matrix.cells, item, first, beyond)
        if self.matrix.kind == INT64:
            return _change(self, <int64_t*>self.matrix.cells, item, first, beyond)
        return _change(self, <double*>self.matrix.cells, item, first, beyond)

    cdef int sift(self, int item, int first, int last, double bar) noexcept nogil:
        if self.matrix.kind == INT32:
            return _sift(self, <int32_t*>self.matrix.cells, item, first, last, bar)
        if self.matrix.kind == INT64:
            return _sift(self, <int64_t*>self.matrix.cells, item, first, last, bar)
        return _sift(self, <double*>self.matrix.cells, item, first, last, bar)

    cdef inline int beyond(self, int first, int choice) noexcept nogil:
        """The city c', given b'."""
        if choice < self.width:
            return self.successors[self.before[first], choice]
        for _ in range(self.width, choice + 1):
            first = self.after[first]
        return first

    cdef inline int steps(self, int origin, int city) noexcept nogil:
        cdef int apart = self.place[city] - self.place[origin]
        return apart + self.length if apart < 0 else apart

    cdef inline bint exists(self, int a, int first, int beyond, int choice) noexcept nogil:
        """Whether a', b' and c' come in this order. A short segment must not wrap around."""
        cdef int origin = self.after[a]
        return (
            0 < self.steps(origin, first) < self.steps(origin, beyond)
            and choice - self.width < self.length - 1
        )

    cdef void apply(self, int item, int option) noexcept nogil:
        cdef int first = self.successors[item, option // self.span]
        cdef int beyond = self.beyond(first, option % self.span)
        if self.matrix.kind == INT32:
            self.whole += _change(self, <int32_t*>self.matrix.cells, item, first, beyond)
        elif self.matrix.kind == INT64:
            self.whole += _change(self, <int64_t*>self.matrix.cells, item, first, beyond)
        else:
            self.real += _change(self, <double*>self.matrix.cells, item, first, beyond)
        cdef int origin = self.after[item], b = self.before[first], c = self.before[beyond]
        cdef int one = self.steps(origin, first), two = self.steps(first, beyond)
        cdef int rest = self.length - one - two
        self.link(item, first)
        self.link(c, origin)
        self.link(b, beyond)
        # On a cycle, swapping any two of the three segments is the same, so the longest stays put.
        if rest >= one and rest >= two:
            self.renumber(item, one + two)
        elif one >= two:
            self.renumber(b, two + rest)
        else:
            self.renumber(c, rest + one)

    cdef inline void link(self, int city, int successor) noexcept nogil:
        self.after[city], self.before[successor] = successor, city

    cdef inline void renumber(self, int city, int count) noexcept nogil:
        """Gives their places to so many cities after one whose place is right."""
        cdef int at = self.place[city]
        for _ in range(count):
            city = self.after[city]
            at = at + 1 if at + 1 < self.length else 0
            self.order[at], self.place[city] = city, at

    cdef void read(self, const int* solution) noexcept nogil:
        cdef int at
        for at in range(self.length):
            self.order[at], self.place[solution[at]] = solution[at], at
            self.link(solution[at], solution[at + 1 if at + 1 < self.length else 0])
        self.whole, self.real = 0, 0
        if self.matrix.kind == INT32:
            _measure(self, <int32_t*>self.matrix.cells)
        elif self.matrix.kind == INT64:
            _measure(self, <int64_t*>self.matrix.cells)
        else:
            _measure(self, <double*>self.matrix.cells)

    cdef void write(self, int* solution) noexcept nogil:
        memcpy(solution, self.order, self.length * sizeof(int))


cdef inline weight _arc(SegmentSwap self, const weight* cells, int tail, int head) noexcept nogil:
    return cells[<size_t>tail * self.length + head]


cdef void _measure(SegmentSwap self, const weight* cells) noexcept nogil:
    cdef int city
    for city in range(self.length):
        add_cost(self, _arc(self, cells, city, self.after[city]))


cdef inline weight _opening(SegmentSwap self, const weight* cells, int a, int first) noexcept nogil:
    """The part of a move's change that does not depend on c'."""
    return (
        _arc(self, cells, a, first)
        - _arc(self, cells, a, self.after[a])
        - _arc(self, cells, self.before[first], first)
    )


cdef inline weight _closing(
    SegmentSwap self, const weight* cells, int origin, int b, int beyond
) noexcept nogil:
    cdef int c = self.before[beyond]
    cdef weight added = _arc(self, cells, b, beyond) + _arc(self, cells, c, origin)
    return added - _arc(self, cells, c, beyond)


cdef inline weight _change(
    SegmentSwap self, const weight* cells, int a, int first, int beyond
) noexcept nogil:
    return _opening(self, cells, a, first) + _closing(
        self, cells, self.after[a], self.before[first], beyond
    )


cdef int _sift(
    SegmentSwap self, const weight* cells, int a, int low, int high, double bar
) noexcept nogil:
    cdef int rank, base, choice, first, b, beyond, count = 0, origin = self.after[a]
    cdef const int* likely
    cdef weight opening
    cdef double delta
    for rank in range(low // self.span, (high - 1) // self.span + 1):
        first = self.successors[a, rank]
        if first == origin:
            continue
        b = self.before[first]
        likely = &self.successors[b, 0]
        opening = _opening(self, cells, a, first)
        base = rank * self.span
        for choice in range(max(0, low - base), min(self.span, high - base)):
            beyond = likely[choice] if choice < self.width else self.beyond(first, choice)
            delta = opening + _closing(self, cells, origin, b, beyond)
            # Few moves are below the bar, but whether one exists is a toss-up: it comes second.
            if delta < bar and self.exists(a, first, beyond, choice):
                self.found[count], self.deltas[count] = base + choice, delta
                count += 1
    return count
