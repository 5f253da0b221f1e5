"""2-opt on a two-level tour, in O(n) memory: over neighbour lists, or over all pairs of cities.

For neighbour lists, also called candidate lists, see Johnson and McGeoch 1997, "The traveling
salesman problem: a case study in local optimization".
"""

import numpy as np

from libc.math cimport INFINITY
from libc.stdint cimport int64_t, uint64_t

from noisebench.kernels.arrays cimport address, as_ints
from noisebench.kernels.clock cimport Clock
from noisebench.kernels.cpu cimport use_avx2
from noisebench.kernels.hints cimport prefetch
from noisebench.kernels.neighbourhood cimport Attributes, Move, describe_exchange
from noisebench.kernels.noise cimport Noise
from noisebench.kernels.random cimport Random, below, scaled_word
from noisebench.kernels.tsp.metric cimport Distances, distance
from noisebench.kernels.tsp.neighbour_table cimport neighbour_of
from noisebench.kernels.tsp.two_level_tour cimport (
    TourNeighbourhood, TourNode, adjacent, next_city, side_of,
)

include "neighbour_list_delta.pxi"
include "neighbour_list_mutation.pxi"
include "neighbour_list_sample.pxi"
include "neighbour_list_scan.pxi"


cdef class NeighbourListTwoOpt(TourNeighbourhood):
    """Tours under the 2-opt moves that join a city to one on its neighbour list.

    Two moves join a given pair of cities. The lower city has the one that cuts the edges after
    both, and the higher city the one that cuts those before. Cities that are joined already have no
    such move, but still cost a trial.

    Args:
        table: The instance and its neighbour lists, whose order a sweep follows.
        clock: The budget.
        random: The stream for all random choices.
        segments: As for `TourNeighbourhood`.
        path: "portable" turns the vector scan off. It changes no result.
    """

    def __init__(
        self, NeighbourTable table not None, Clock clock, Random random, segments=None, path=None
    ):
        super().__init__(table.distances, table.longest, clock, random, segments)
        self.table = table
        self.moves = table.size if self.items else 0
        self.set_scan_order(table.lists.order)
        _prepare_test_on_squares(self)
        self.vector = self.planar and use_avx2(path)
        self.trials = RandomTrials(random, path=path)
        self.neighbours = <int*>self.arena.take(BLOCK, sizeof(int))
        self.lengths = <double*>self.arena.take(BLOCK, sizeof(double))

    cdef int options(self, int item) noexcept nogil:
        cdef const TableCity* city = self.table.cities + item
        return <int>(city[1].pairs_before - city.pairs_before)

    cdef double delta(self, int item, int option) noexcept nogil:
        cdef int c = neighbour_of(self.table, item, option)
        return _joining_delta(self, item, c, c < item, INFINITY)

    cdef void apply(self, int item, int option) noexcept nogil:
        cdef int c = neighbour_of(self.table, item, option)
        _join(self, item, c, c < item)

    cdef void describe(self, int item, int option, Attributes* changed) noexcept nogil:
        cdef int c = neighbour_of(self.table, item, option)
        cdef int b = next_city(&self.tour, item, c < item), d = next_city(&self.tour, c, c < item)
        describe_exchange(changed, item, b, c, d)

    cdef int moves_below(self, int item, int first, int last, double threshold) noexcept nogil:
        self.work_left -= last - first
        return _moves_below(self, item, first, last, threshold)

    cdef int scan_until_accepted(
        self, OptionRange* scanned, int64_t most, const Noise* noise
    ) noexcept nogil:
        if self.vector:
            return scan_rows_avx2(<void*>self, scanned, most, noise)
        return _scan_rows(<void*>self, scanned, most, noise, False)

    cdef bint mutate(self, const Mutation* mutation) noexcept nogil:
        return _mutate(self, mutation, True)

    cdef void draw(self, Move* move) noexcept nogil:
        _draw(self, move)

    cdef int64_t sample_until_accepted(
        self, const Noise* noise, int64_t most, Move* move
    ) noexcept nogil:
        return _sample_until_accepted(self, noise, most, move)


cdef class MatrixFreeTwoOpt(TourNeighbourhood):
    """Tours under all n(n - 3)/2 moves of 2-opt, with no distance matrix.

    A move cuts the edges after two cities that are not adjacent. It is an option of the lower one,
    so a systematic exploration goes by the order of `distances`, not by positions in the tour.

    Args:
        distances: The instance.
        clock: The budget.
        random: The stream for all random choices.
        segments: As for `TourNeighbourhood`.
        numbers: If `distances` has the cities in another order than the instance, the instance's
            number for each. Solutions go in and out in those numbers.
    """

    cdef int* numbers
    cdef int* own_numbers  # the inverse of `numbers`
    cdef int* renumbered  # room for a solution

    def __init__(
        self, Distances distances, Clock clock, Random random, segments=None, numbers=None
    ):
        cdef int city, n = len(distances)
        super().__init__(distances, max(n - 3, 0), clock, random, segments)
        self.moves = max(0, <int64_t>n * (n - 3) // 2)
        self.least_window = 8
        entries = as_ints(np.arange(n) if numbers is None else numbers)
        cdef const int* given = <int*>address(entries)
        if len(entries) != n or not self.is_permutation(given):
            raise ValueError("the numbers belong to another instance")
        self.numbers = <int*>self.arena.take(n, sizeof(int))
        self.own_numbers = <int*>self.arena.take(n, sizeof(int))
        self.renumbered = <int*>self.arena.take(n, sizeof(int))
        for city in range(n):
            self.numbers[city], self.own_numbers[given[city]] = given[city], city

    cdef void read(self, const int* solution) noexcept nogil:
        _renumber(solution, self.own_numbers, self.renumbered, self.length)
        TourNeighbourhood.read(self, self.renumbered)

    cdef void write(self, int* solution) noexcept nogil:
        TourNeighbourhood.write(self, solution)
        _renumber(solution, self.numbers, solution, self.length)

    cdef void write_best(self, int* solution) noexcept nogil:
        TourNeighbourhood.write_best(self, solution)
        _renumber(solution, self.numbers, solution, self.length)

    cdef int options(self, int item) noexcept nogil:
        cdef const int* link = self.tour.nodes[item].link
        return self.length - 1 - item - (link[0] > item) - (link[1] > item)

    cdef double delta(self, int item, int option) noexcept nogil:
        return _joining_delta(self, item, _non_adjacent(self, item, option), False, INFINITY)

    cdef void apply(self, int item, int option) noexcept nogil:
        _join(self, item, _non_adjacent(self, item, option), False)

    cdef void describe(self, int item, int option, Attributes* changed) noexcept nogil:
        cdef const int* numbers = self.numbers
        cdef int c = _non_adjacent(self, item, option)
        cdef int b = next_city(&self.tour, item, False), d = next_city(&self.tour, c, False)
        describe_exchange(changed, numbers[item], numbers[b], numbers[c], numbers[d])

    cdef int moves_below(self, int item, int first, int last, double threshold) noexcept nogil:
        cdef int c = _non_adjacent(self, item, first), option = first, count = 0
        cdef double delta
        while option < last:
            if not adjacent(&self.tour, item, c):
                delta = _joining_delta(self, item, c, False, threshold)
                if delta < threshold:
                    self.found[count], self.deltas[count] = option, delta
                    count += 1
                option += 1
            c += 1
        self.work_left -= 2 * (last - first)
        return count

    cdef bint mutate(self, const Mutation* mutation) noexcept nogil:
        return _mutate(self, mutation, False)

    cdef void draw(self, Move* move) noexcept nogil:
        cdef int a = 0, c = 0
        while a == c or adjacent(&self.tour, a, c):
            a = below(&self.random.rng, self.length)
            c = below(&self.random.rng, self.length)
        a, c = min(a, c), max(a, c)
        cdef const int* link = self.tour.nodes[a].link
        move.item, move.option = a, c - a - 1 - (a < link[0] < c) - (a < link[1] < c)


cdef void _renumber(const int* tour, const int* numbers, int* result, int n) noexcept nogil:
    cdef int at
    for at in range(n):
        result[at] = numbers[tour[at]]


cdef inline int _non_adjacent(TourNeighbourhood self, int city, int option) noexcept nogil:
    """The city that an option names: it counts the higher cities that are not adjacent."""
    cdef const int* link = self.tour.nodes[city].link
    cdef int other = city + 1 + option
    other += city < min(link[0], link[1]) <= other
    return other + (city < max(link[0], link[1]) <= other)


cdef inline void _join(TourNeighbourhood self, int a, int c, bint backwards) noexcept nogil:
    """Makes the move that joins a and c."""
    self.exchange(a, next_city(&self.tour, a, backwards), c, next_city(&self.tour, c, backwards))
