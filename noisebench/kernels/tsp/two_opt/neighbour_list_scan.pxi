# The systematic scan of neighbour lists. It is part of neighbour_list.pyx.
#
# Among near cities no cheap bound rules out most moves, and a branch on one is often mispredicted.
# So the scan weighs a block of a city's moves without branches, and marks in a bit mask those that
# may be below the threshold. Only these come before the noise.
#
# The vector path is the test on squares of neighbour_list_delta.pxi, on four moves at once. It
# leaves the square roots to be taken for the marked moves. The portable path gives their deltas.

from noisebench.kernels.neighbourhood cimport OptionRange, passes
from noisebench.kernels.simd cimport nb_lowest_bit
from noisebench.kernels.tsp.metric cimport rounded
from noisebench.kernels.tsp.neighbour_table cimport TableRow
from noisebench.kernels.tsp.two_level_tour cimport TwoLevelTour

cdef extern from "tsp/two_opt/neighbour_list_scan.h" nogil:
    uint64_t nb_mark_listed(
        const TwoLevelTour* tour, const double* points, int a, const int* neighbours,
        const double* lengths, size_t count, double limit, double stretch, double* squares,
        double* cuts,
    )

# A second copy of the whole scan, compiled for AVX2, into which the vector loop can be inlined.
cdef extern from *:
    """
    static int scan_rows(void *, void *, int64_t, const void *, int);
    NB_FLAT int scan_rows_avx2(void *search, void *scanned, int64_t most, const void *noise) {
        return scan_rows(search, scanned, most, noise, 1);
    }
    """
    int scan_rows_avx2(void* search, void* scanned, int64_t most, const void* noise) noexcept nogil

cdef enum:
    BLOCK = 64  # the most moves that are weighed at once

# Some consecutive moves of a city, once they are weighed.
cdef struct Block:
    uint64_t marks
    const double* lengths  # of the edges to the neighbours
    double values[BLOCK]  # the deltas; on the vector path, the squares of the other new edges
    double cuts[BLOCK]  # on the vector path, the lengths that the moves take out


cdef int _scan_rows "scan_rows"(
    void* search, void* scanned, int64_t most, const void* noise, bint vector
) noexcept nogil:
    """As `scan_until_accepted`. Its arguments are untyped, so that C can call it."""
    return _scan_until_accepted(
        <NeighbourListTwoOpt>search, <OptionRange*>scanned, most, <Noise*>noise, vector
    )


cdef inline int _scan_until_accepted(
    NeighbourListTwoOpt self, OptionRange* scanned, int64_t most, const Noise* noise, bint vector
) noexcept nogil:
    """Scans block after block and row after row, up to the end of the sweep at most."""
    cdef const TableRow* row = self.table.rows + self.table.cities[scanned.item].row
    cdef const TableRow* last_row = self.table.rows + self.length - 1
    cdef int k, count, first = scanned.first
    cdef int64_t left = most
    cdef double delta
    cdef Block block
    while True:
        count = <int>min(row.count - first, <int>BLOCK, left)
        _weigh_block(self, row, first, count, noise.max_delta, &block, vector)
        while block.marks:
            k = _take_marked(self, &block, &delta, vector)
            if delta < noise.max_delta and passes(self, noise, row.city, first + k, delta):
                self.found[0], self.deltas[0] = first + k, delta
                scanned[0] = OptionRange(row.city, first, first + count, most - left)
                return 0
        if count == left or row == last_row:
            scanned[0] = OptionRange(row.city, first, first + count, most - left)
            return -1
        left -= count
        first += count
        if first == row.count:
            row, first = row + 1, 0
            _prefetch_row(self, row)


cdef inline void _prefetch_row(NeighbourListTwoOpt self, const TableRow* row) noexcept nogil:
    """Prefetches what later rows will read, and what making a move of this row would."""
    cdef int k, city
    for k in range(2):
        city = row.upcoming[k]
        prefetch(self.tour.nodes + city)
        prefetch(self.tour.slots + city)
        prefetch(self.metric.points + 2 * city)
    prefetch(self.table.cities + row.city)
    prefetch(self.table.neighbours + row.start + 128)


cdef inline int _moves_below(
    NeighbourListTwoOpt self, int city, int first, int last, double threshold
) noexcept nogil:
    cdef const TableRow* row = self.table.rows + self.table.cities[city].row
    cdef int found = 0
    cdef Block block
    while first < last:
        _weigh_block(self, row, first, min(last - first, BLOCK), threshold, &block, self.vector)
        while block.marks:
            self.found[found] = first + _take_marked(self, &block, self.deltas + found, self.vector)
            found += self.deltas[found] < threshold
        first += BLOCK
    return found


cdef inline void _weigh_block(
    NeighbourListTwoOpt self, const TableRow* row, int first, int count, double threshold,
    Block* block, bint vector,
) noexcept nogil:
    """Weighs `count` moves of a row, and marks at least those below the threshold."""
    cdef const int* neighbours = self.neighbours
    block.lengths = self.lengths
    if self.table.neighbours:
        neighbours = self.table.neighbours + row.start + first
        block.lengths = self.table.lengths + row.start + first
    else:
        self.table.fill(row.city, first, first + count, self.neighbours, self.lengths)
    if vector:
        block.marks = nb_mark_listed(
            &self.tour, self.metric.points, row.city, neighbours, block.lengths, count,
            threshold + self.slack, self.stretch, block.values, block.cuts,
        )
    else:
        _weigh_portably(self, row.city, neighbours, count, threshold, block)


cdef void _weigh_portably(
    NeighbourListTwoOpt self, int a, const int* neighbours, int count, double threshold,
    Block* block,
) noexcept nogil:
    cdef uint64_t marks = 0
    cdef int k
    for k in range(count):
        block.values[k] = _listed_delta(self, a, neighbours[k], block.lengths[k], threshold)
        marks |= <uint64_t>(block.values[k] < threshold) << k
    block.marks = marks


cdef inline int _take_marked(
    NeighbourListTwoOpt self, Block* block, double* delta, bint vector
) noexcept nogil:
    """Unmarks the first marked move. Returns its index in the block, and sets its exact delta."""
    cdef int k = nb_lowest_bit(block.marks)
    cdef double value = block.values[k]
    block.marks &= block.marks - 1
    if vector:  # as `distance` does it, operation for operation
        value = sqrt(value / 10 if self.metric.rule == ATT else value)
        value = (block.lengths[k] + rounded(self.metric.rounding, value)) - block.cuts[k]
    delta[0] = value
    return k
