"""Quantised simulated annealing for linear ordering (see annealing/quantised.pxd).

An item is taken out of the order and put back at a random place. The places are cut into blocks of
a few consecutive ones, and each block offers its best place. Among these the item chooses by the
heat-bath rule, also called Gibbs sampling, which draws from Boltzmann's law. It draws by adding a
Gumbel noise to the gain of each block, and taking the best. A noise for each place would cost more,
and gives worse orders: it favours a wide range of fair places over a single good one.

The items are split once into groups of up to 32. A group is evaluated at once, one item to a vector
lane, so that a pass along the order needs no gather. All its members then move on what they saw
before any of them moved. That error is small, since groups are made of items with small margins
between them.

The margins are rounded twice: to 16 bits, which is quick, and to 32 bits, which takes half a group
at a time. The first serve as long as the temperature is above their rounding errors.
"""

cimport cython
from libc.math cimport INFINITY, fabs, floor, sqrt
from libc.stdint cimport (
    INT16_MAX, INT32_MAX, int16_t, int32_t, int64_t, uint8_t, uint16_t, uint64_t,
)
from libc.string cimport memcpy, memset

from noisebench.kernels.annealing.quantised cimport (
    QuantisedAnnealer, WeightStats, gumbels, round_weight,
)
from noisebench.kernels.clock cimport Clock
from noisebench.kernels.cpu cimport Simd
from noisebench.kernels.random cimport Random, bits

# annealer.h describes these.
cdef extern from * nogil:
    """
    #define NB_LOOPS "lop/annealer.h"
    #include "each_simd.h"
    """
    enum:
        GROUP "NB_GROUP"
        ROW_BYTES "NB_ROW_BYTES"
        STRETCH "NB_STRETCH"
        NOISE_ROWS "NB_NOISE_ROWS"
        INSERTED "NB_INSERTED"
        ORDER_PAD "NB_ORDER_PAD"
    ctypedef struct Scan "nb_scan":
        const char* cells
        const char* noises
        const uint8_t* starts
        const uint16_t* order
        int n, block
    void nb_draw_places_16(Simd, const Scan*, int* places)
    void nb_draw_places_32(Simd, const Scan*, int* places)
    void nb_move_group(
        Simd, uint16_t* order, uint16_t* doubled, int n, int first, int count, const int* places,
        int tie_break,
    )

ctypedef fused lane:
    int16_t
    int32_t

# The margins, rounded to one type of lane. For each 64 bytes of lanes, there is a row for each
# label and a last one for the padding. A cell is the length of a block times what the lane's item
# gains by passing the labelled one, plus 1. So the high bits of a running total are a gain, and its
# low bits count the places passed: the highest total also tells where it was met.
cdef struct RoundedMargins:
    char* cells
    double scale  # a rounded margin is a true one times this
    double error  # the root mean square, over the rows, of the norm of their rounding errors

# The shares of a lane's range for the sums of margins, and for the noises.
cdef double _FOR_SUMS = 0.8, _FOR_NOISES = 0.19
# 16 bits serve at temperatures of at least this share of their rounding error.
cdef double _LEAST_NOISE = 0.4


@cython.final
cdef class LopAnnealer(QuantisedAnnealer):
    """An annealer for linear orders. It proposes its current order.

    Args:
        margins: Entry [v, u] is the gain of having v before u, over having u before v.
        clock: The budget, which also pays for building the tables.
        random: The stream for all random choices.
        path: "portable" or "avx2" limits the vector code, which changes no result.
    """

    cdef readonly double mean_norm  # the mean Euclidean norm of a row of margins
    cdef readonly int block  # the places that share a noise
    cdef readonly double narrow_from  # the least temperature at which 16 bits serve
    cdef int groups, next_label
    cdef int* members  # how many each group has
    cdef int* label  # of each item: its group times GROUP, plus its place in the group
    cdef int* item  # of each label
    cdef RoundedMargins narrow, wide
    cdef bint is_narrow  # which of the two the present temperature uses
    cdef uint16_t* order  # of labels
    cdef uint16_t* doubled  # the order with a group both at its old places and at its new ones
    cdef char* noises
    cdef uint8_t* starts

    def __init__(self, margins, Clock clock, Random random, str path=None):
        cdef int n = len(margins), width = min(max(n // 3, 1), GROUP)
        cdef bint whole = margins.dtype.kind == "i"
        cdef WeightStats stats
        super().__init__(margins, clock, random, path)
        self.groups = (n + width - 1) // width
        if self.groups * GROUP >= INSERTED or not self.measure_weights(&stats):
            return
        self.block = 16 if n >= 384 else 8 if n >= 128 else 4
        self.scale = 1  # temperatures stay in true units, since the tables have scales of their own
        self.wide.scale = _scale(_FOR_SUMS * INT32_MAX / self.block, stats, whole)
        self.narrow.scale = _scale(_FOR_SUMS * INT16_MAX / self.block, stats, whole)
        if not (whole and self.wide.scale >= 1) and stats.median * self.wide.scale < 8:
            return
        cdef size_t labels = self.groups * GROUP
        self.members = <int*>self.arena.take(self.groups, sizeof(int))
        self.label = <int*>self.arena.take(n, sizeof(int))
        self.item = <int*>self.arena.take(labels, sizeof(int))
        self.narrow.cells = <char*>self.arena.take(labels * (labels + 1), sizeof(int16_t))
        self.wide.cells = <char*>self.arena.take(labels * (labels + 1), sizeof(int32_t))
        self.order = <uint16_t*>self.arena.take(n + ORDER_PAD, sizeof(uint16_t))
        self.doubled = <uint16_t*>self.arena.take(n + ORDER_PAD, sizeof(uint16_t))
        self.noises = <char*>self.arena.take(NOISE_ROWS, ROW_BYTES)
        self.starts = <uint8_t*>self.arena.take(n // (STRETCH * self.block) + 8, 1)
        self.ready = (
            self._group(width)
            and _tabulate(self, &self.narrow, <int16_t*>self.narrow.cells, INT16_MAX)
            and _tabulate(self, &self.wide, <int32_t*>self.wide.cells, INT32_MAX)
        )
        self.narrow_from = max(_LEAST_NOISE * self.narrow.error, 1) / self.narrow.scale

    cdef bint _group(self, int width) except -1:
        """Splits the items into groups of at most `width`. False if the budget ends first.

        Each item, heaviest first, joins the group with room to whose members it has the least sum
        of squared margins.
        """
        cdef const double* row
        cdef list weights = []
        cdef double coupling, least, scale = self.wide.scale  # so that squares cannot overflow
        cdef int item, other, group, chosen = 0
        for item in range(self.n):
            row = self.true_row(item)
            if row == NULL:
                return False
            coupling = 0
            for other in range(self.n):
                coupling += (row[other] * scale) ** 2
            weights.append((-coupling, item))
            self.mean_norm += sqrt(coupling) / scale / self.n
        for _weight, item in sorted(weights):
            row = self.true_row(item)
            if row == NULL:
                return False
            least = INFINITY
            for group in range(self.groups):
                coupling = 0
                for other in range(self.members[group]):
                    coupling += (row[self.item[group * GROUP + other]] * scale) ** 2
                if coupling < least and self.members[group] < width:
                    least, chosen = coupling, group
            self.label[item] = chosen * GROUP + self.members[chosen]
            self.item[self.label[item]] = item
            self.members[chosen] += 1
        return True

    cdef int read(self, const int* solution) except -1:
        cdef int at
        cdef uint16_t* seen = self.doubled
        memset(seen, 0, self.n * sizeof(uint16_t))
        for at in range(self.n):
            if seen[solution[at]]:
                raise ValueError("not a solution of this instance")
            seen[solution[at]] = True
            self.order[at] = self.label[solution[at]]
        self._pad()
        return 0

    cdef void write(self, int* solution) noexcept nogil:
        cdef int at
        for at in range(self.n):
            solution[at] = self.item[self.order[at]]

    cdef void set_temperature(self, double rate) noexcept nogil:
        self.is_narrow = rate >= self.narrow_from
        if self.is_narrow:
            _scale_noises(self, <int16_t*>self.noises, rate * self.narrow.scale, INT16_MAX)
        else:
            _scale_noises(self, <int32_t*>self.noises, rate * self.wide.scale, INT32_MAX)

    cdef bint run_batch(self) noexcept nogil:
        """Moves a few groups in turn. Each place offered to an item is a trial."""
        cdef int lanes = GROUP if self.is_narrow else GROUP // 2
        cdef int first, count
        # Few sweeps at a time, even of a small instance, so that the temperature falls smoothly.
        cdef int steps_left = 1 + 16384 // (self.n + 256)
        while steps_left:
            first = self.next_label - self.next_label % lanes
            count = min(lanes, self.members[first // GROUP] - first % GROUP)
            if count > 0:
                if count * (self.n - 1) > self.clock.limit - self.clock.trials:
                    return False
                self.clock.trials += count * (self.n - 1)
                self.clock.accepted += count
                self._move(first, count, lanes)
                steps_left -= 1
            self.next_label = first + lanes if first + lanes < self.groups * GROUP else 0
        return True

    cdef inline void _move(self, int first, int count, int lanes) noexcept nogil:
        """Draws places for the `count` items with the labels from `first` on, and moves them."""
        cdef int places[GROUP]
        cdef size_t k, rows_before = <size_t>(first // lanes) * (self.groups * GROUP + 1)
        cdef uint64_t word
        cdef Scan scan = Scan(NULL, self.noises, self.starts, self.order, self.n, self.block)
        for k in range(0, <size_t>self.n // (STRETCH * self.block) + 1, 8):
            word = bits(&self.random.rng) & <uint64_t>0x3F3F3F3F3F3F3F3F  # eight starts below 64
            memcpy(self.starts + k, &word, 8)
        if self.is_narrow:
            scan.cells = self.narrow.cells + rows_before * ROW_BYTES
            nb_draw_places_16(self.simd, &scan, places)
        else:
            scan.cells = self.wide.cells + rows_before * ROW_BYTES
            nb_draw_places_32(self.simd, &scan, places)
            memset(places + lanes, 0, lanes * sizeof(int))
        cdef int tie_break = bits(&self.random.rng) % GROUP
        nb_move_group(self.simd, self.order, self.doubled, self.n, first, count, places, tie_break)
        self._pad()

    cdef inline void _pad(self) noexcept nogil:
        """Fills up the order's last block, with a label that no item gains by passing."""
        cdef int k
        for k in range(GROUP):
            self.order[self.n + k] = self.groups * GROUP


cdef double _scale(double largest_sum, WeightStats stats, bint whole) noexcept:
    """The factor that takes the margins' largest sum to a given one, or keeps them whole."""
    cdef double scale = largest_sum / stats.largest_sum
    return floor(scale) if whole and scale >= 1 else scale


cdef bint _tabulate(LopAnnealer self, RoundedMargins* table, lane* cells, double most) except -1:
    """Fills in a table whose lanes go up to `most`. False if the budget ends first.

    Rounding can make the sums larger. If they no longer fit, the table's error is infinite.
    """
    cdef const double* row
    cdef size_t lanes = ROW_BYTES // sizeof(lane), labels = self.groups * GROUP, label
    cdef lane* column
    cdef int other, margin
    cdef int64_t total, spread
    cdef double squares = 0
    for label in range(labels):
        if label % GROUP >= <size_t>self.members[label // GROUP]:
            continue
        row = self.true_row(self.item[label])
        if row == NULL:
            return False
        column = cells + (label - label % lanes) * (labels + 1) + label % lanes
        total = spread = 0
        for other in range(self.n):
            margin = round_weight(row[other] * table.scale)
            column[self.label[other] * lanes] = 1 - self.block * margin
            squares += (margin - row[other] * table.scale) ** 2
            total, spread = total + margin, spread + abs(margin)
        column[labels * lanes] = 1
        if self.block * ((spread + fabs(total)) / 2 + 1) > (1 - _FOR_NOISES) * most:
            squares = INFINITY
    table.error = sqrt(squares / self.n)
    return True


cdef void _scale_noises(LopAnnealer self, lane* noises, double rate, double most) noexcept nogil:
    """Draws a table of noises for a rate in rounded units. Their low bits are zero."""
    cdef int k, count = NOISE_ROWS * ROW_BYTES // sizeof(lane), block = self.block
    cdef const float* samples = gumbels(self.random, count)
    cdef float largest = _FOR_NOISES * most / block, factor = min(rate, largest / 4)
    for k in range(count):
        noises[k] = <lane>(block * <int32_t>min(factor * samples[k], largest))
