"""The segment swap of the asymmetric TSP: two neighbouring segments of a tour change places.

    a → a'…b → b'…c → c'    becomes    a → b'…c → a'…b → c'

This is the only 3-opt move that reverses nothing, and is also called reversal-free 3-opt or or-3opt
(see Kanellakis and Papadimitriou 1980, "Local search for the asymmetric traveling salesman
problem"). Or-opt is the case in which one segment is short.

The item is a. An option picks b' among the candidate successors of a. It then picks c', either
among the candidate successors of b, or so that b'…c has one, two or three cities. In the code, a',
b' and c' are `a_next`, `b_next` and `c_next`.
"""

cimport cython
from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t
from libc.string cimport memcpy

from noisebench.kernels.arrays cimport address, as_ints, matrix_of
from noisebench.kernels.atsp.directed_tour cimport (
    DirectedTour, can_swap, make_directed_tour, read_directed_tour, swap_segments,
)
from noisebench.kernels.clock cimport Clock
from noisebench.kernels.neighbourhood cimport Attribute, Attributes, Neighbourhood, add_cost
from noisebench.kernels.random cimport Random
from noisebench.kernels.weight cimport INT32, INT64, REAL, Matrix, weight

cdef enum:
    SHORT = 3  # or-opt's longest segment

SHORT_SEGMENTS = SHORT


@cython.final
cdef class SegmentSwap(Neighbourhood):
    """Directed tours under segment swaps.

    Args:
        matrix: The cost of each arc. It is read in place.
        successors: The candidate set: for each city, a row of other cities that may follow it.
        clock: The budget.
        random: The stream for all random choices.
    """

    cdef object arrays  # owns `matrix` and `successors`
    cdef Matrix matrix
    cdef const int* successors  # `width` a city
    cdef int width, span  # choices of b', and of c' for each
    cdef DirectedTour tour

    def __init__(self, matrix, successors, Clock clock, Random random):
        self.matrix, successors = matrix_of(matrix), as_ints(successors)
        cdef int n = self.matrix.n
        if len(successors) != n or successors.min(initial=0) < 0 or successors.max(initial=0) >= n:
            raise ValueError("the successors belong to another instance")
        self.arrays, self.successors = (matrix, successors), <int*>address(successors)
        self.width = successors.shape[1] if n > 2 else 0
        self.span = self.width + SHORT
        super().__init__(n, n, self.width * self.span, clock, random)
        self.moves = <int64_t>n * self.width * self.span
        self.most_terms = 6
        self.least_window = self.window = self.span
        make_directed_tour(&self.tour, n, self.arena)
        if self.matrix.kind == REAL:
            self.tolerance = 16 * DBL_EPSILON * max(matrix.max(), -matrix.min())

    cdef int options(self, int item) noexcept nogil:
        return self.width * self.span

    cdef double delta(self, int item, int option) noexcept nogil:
        cdef int b_next = self.candidates(item)[option // self.span]
        cdef int c_next = self.find_c_next(b_next, option % self.span)
        if not self.exists(item, b_next, c_next, option % self.span):
            return INFINITY
        if self.matrix.kind == INT32:
            return _change(self, <int32_t*>self.matrix.cells, item, b_next, c_next)
        if self.matrix.kind == INT64:
            return _change(self, <int64_t*>self.matrix.cells, item, b_next, c_next)
        return _change(self, <double*>self.matrix.cells, item, b_next, c_next)

    cdef int moves_below(self, int item, int low, int high, double threshold) noexcept nogil:
        if self.matrix.kind == INT32:
            return _moves_below(self, <int32_t*>self.matrix.cells, item, low, high, threshold)
        if self.matrix.kind == INT64:
            return _moves_below(self, <int64_t*>self.matrix.cells, item, low, high, threshold)
        return _moves_below(self, <double*>self.matrix.cells, item, low, high, threshold)

    cdef inline const int* candidates(self, int city) noexcept nogil:
        return self.successors + <Py_ssize_t>city * self.width

    cdef inline int find_c_next(self, int b_next, int choice) noexcept nogil:
        """The city c', given b' and the second part of an option."""
        if choice < self.width:
            return self.candidates(self.tour.before[b_next])[choice]
        for _ in range(self.width, choice + 1):
            b_next = self.tour.after[b_next]
        return b_next

    cdef inline bint exists(self, int a, int b_next, int c_next, int choice) noexcept nogil:
        """Whether a', b' and c' come in this order. A short segment must not wrap around."""
        return can_swap(&self.tour, a, b_next, c_next) and choice - self.width < self.length - 1

    cdef void apply(self, int item, int option) noexcept nogil:
        cdef int b_next = self.candidates(item)[option // self.span]
        cdef int c_next = self.find_c_next(b_next, option % self.span)
        if self.matrix.kind == INT32:
            self.whole += _change(self, <int32_t*>self.matrix.cells, item, b_next, c_next)
        elif self.matrix.kind == INT64:
            self.whole += _change(self, <int64_t*>self.matrix.cells, item, b_next, c_next)
        else:
            self.real += _change(self, <double*>self.matrix.cells, item, b_next, c_next)
        swap_segments(&self.tour, item, b_next, c_next)

    cdef void describe(self, int item, int option, Attributes* changed) noexcept nogil:
        cdef int b_next = self.candidates(item)[option // self.span]
        cdef int c_next = self.find_c_next(b_next, option % self.span)
        cdef int a_next = self.tour.after[item]
        cdef int b = self.tour.before[b_next], c = self.tour.before[c_next]
        changed.count = 3
        changed.removed[0], changed.added[0] = Attribute(item, a_next), Attribute(item, b_next)
        changed.removed[1], changed.added[1] = Attribute(b, b_next), Attribute(b, c_next)
        changed.removed[2], changed.added[2] = Attribute(c, c_next), Attribute(c, a_next)

    cdef void read(self, const int* solution) noexcept nogil:
        read_directed_tour(&self.tour, solution)
        self.whole, self.real = 0, 0
        if self.matrix.kind == INT32:
            _measure(self, <int32_t*>self.matrix.cells)
        elif self.matrix.kind == INT64:
            _measure(self, <int64_t*>self.matrix.cells)
        else:
            _measure(self, <double*>self.matrix.cells)

    cdef void write(self, int* solution) noexcept nogil:
        memcpy(solution, self.tour.order, self.length * sizeof(int))


cdef inline weight _arc(SegmentSwap self, const weight* cells, int tail, int head) noexcept nogil:
    return cells[<size_t>tail * self.length + head]


cdef void _measure(SegmentSwap self, const weight* cells) noexcept nogil:
    """Adds up the length of the tour."""
    cdef int city
    for city in range(self.length):
        add_cost(self, _arc(self, cells, city, self.tour.after[city]))


cdef inline weight _first_part(
    SegmentSwap self, const weight* cells, int a, int b_next
) noexcept nogil:
    """The part of a move's delta that does not depend on c'."""
    return (
        _arc(self, cells, a, b_next)
        - _arc(self, cells, a, self.tour.after[a])
        - _arc(self, cells, self.tour.before[b_next], b_next)
    )


cdef inline weight _second_part(
    SegmentSwap self, const weight* cells, int a_next, int b, int c_next
) noexcept nogil:
    """The rest of the delta."""
    cdef int c = self.tour.before[c_next]
    cdef weight added = _arc(self, cells, b, c_next) + _arc(self, cells, c, a_next)
    return added - _arc(self, cells, c, c_next)


cdef inline weight _change(
    SegmentSwap self, const weight* cells, int a, int b_next, int c_next
) noexcept nogil:
    return _first_part(self, cells, a, b_next) + _second_part(
        self, cells, self.tour.after[a], self.tour.before[b_next], c_next
    )


cdef int _moves_below(
    SegmentSwap self, const weight* cells, int a, int low, int high, double threshold
) noexcept nogil:
    """Goes through the options [low, high) by b', so that each first part is computed once."""
    cdef int rank, base, choice, b_next, b, c_next, count = 0, a_next = self.tour.after[a]
    cdef const int* likely
    cdef weight first_part
    cdef double delta
    for rank in range(low // self.span, (high - 1) // self.span + 1):
        b_next = self.candidates(a)[rank]
        if b_next == a_next:
            continue
        b = self.tour.before[b_next]
        likely = self.candidates(b)
        first_part = _first_part(self, cells, a, b_next)
        base = rank * self.span
        for choice in range(max(0, low - base), min(self.span, high - base)):
            c_next = likely[choice] if choice < self.width else self.find_c_next(b_next, choice)
            delta = first_part + _second_part(self, cells, a_next, b, c_next)
            # Few moves are below the threshold, so that test is easy to predict. Whether a move
            # exists is not, so it is tested second.
            if delta < threshold and self.exists(a, b_next, c_next, choice):
                self.found[count], self.deltas[count] = base + choice, delta
                count += 1
    return count
