"""Quantised simulated annealing for linear ordering (see annealing/quantised.pxd).

It uses the heat-bath rule, also called Gibbs sampling: an item is taken out and put back at a place
drawn from Boltzmann's law over all places. It draws by adding a Gumbel noise to the gain of each
place, and taking the best.

The items are split once into groups of up to 16. A group is evaluated at once, one item to a vector
lane, so that a pass along the order needs no gather. All its members then move on what they saw
before any of them moved. That error is small, since groups are made of items with small margins
between them.
"""

cimport cython
from libc.math cimport INFINITY, floor, sqrt
from libc.stdint cimport INT32_MIN, int32_t, int64_t, uint16_t, uint32_t, uint64_t
from libc.string cimport memset

from noisebench.kernels.annealing.quantised cimport (
    QuantisedAnnealer, WeightStats, gumbels, round_weight,
)
from noisebench.kernels.clock cimport Clock
from noisebench.kernels.random cimport Random, bits, scaled
from noisebench.kernels.simd cimport nb_lowest_bit


cdef extern from "lop/annealer.h" nogil:
    enum:
        LANES "NB_LANES"
        CHUNK "NB_CHUNK"
    void nb_best_scores(
        bint avx2, const int32_t* cells, const uint16_t* order, int count,
        const int32_t* first, const int32_t* second, int32_t* total, int32_t* peak,
    )
    uint64_t nb_members(bint avx2, const uint16_t* order, int group)
    void nb_copy_labels(uint16_t* target, const uint16_t* source, int count)

cdef enum:
    NOISES = 2048  # the size of the table of noises
    # Of rounded margins. A noise adds up to 7 times that, and the place takes 6 more bits.
    LARGEST_SUM = 1 << 22
    INSERTED = 1 << 15  # marks the label of an item that has just been inserted


@cython.final
cdef class LopAnnealer(QuantisedAnnealer):
    """An annealer for linear orders. It proposes its current order.

    Args:
        margins: Entry [v, u] is the gain of having v before u, over having u before v.
        clock: The budget, which also pays for building the tables.
        random: The stream for all random choices.
        path: "portable" turns the vector code off, which changes no result.
    """

    cdef readonly double mean_norm  # the mean Euclidean norm of a row of margins
    cdef int groups, next_group
    cdef int* members  # how many each group has
    cdef int* label  # of each item: its group times LANES, plus its lane
    cdef int* item  # of each label
    # cells[group][label][lane] is CHUNK times what the lane's item gains by passing the labelled
    # one, plus 1. So the high bits of a running total are a gain, and its low bits count the places
    # passed: the highest score also tells where it was met.
    cdef int32_t* cells
    cdef uint16_t* order  # of labels
    cdef uint16_t* doubled  # the order with a group both at its old places and at its new ones
    cdef int32_t* noise

    def __init__(self, margins, Clock clock, Random random, str path=None):
        cdef int n = len(margins), width = min(max(n // 6, 1), LANES)
        cdef WeightStats stats
        super().__init__(margins, clock, random, path)
        self.groups = (n + width - 1) // width
        if self.groups * LANES > INSERTED or not self.measure_weights(&stats):
            return
        self.scale = (LARGEST_SUM - n) / stats.largest_sum
        if margins.dtype.kind == "i" and self.scale >= 1:
            self.scale = floor(self.scale)
        elif stats.median * self.scale < 8:
            return
        cdef size_t labels = self.groups * LANES
        self.members = <int*>self.arena.take(self.groups, sizeof(int))
        self.label = <int*>self.arena.take(n, sizeof(int))
        self.item = <int*>self.arena.take(labels, sizeof(int))
        self.cells = <int32_t*>self.arena.take(labels * labels, sizeof(int32_t))
        # Two chunks more than the order: up to LANES inserted labels, and what nb_members and
        # nb_copy_labels touch past the end.
        self.order = <uint16_t*>self.arena.take(n + 2 * CHUNK, sizeof(uint16_t))
        self.doubled = <uint16_t*>self.arena.take(n + 2 * CHUNK, sizeof(uint16_t))
        self.noise = <int32_t*>self.arena.take(NOISES, sizeof(int32_t))
        self.ready = self._group(width) and self._tabulate()

    cdef bint _group(self, int width) except -1:
        """Splits the items into groups of at most `width`. False if the budget ends first.

        Each item, heaviest first, joins the group with room to whose members it has the least sum
        of squared margins.
        """
        cdef const double* row
        cdef list weights = []
        cdef double coupling, least
        cdef int item, other, group, chosen = 0
        for item in range(self.n):
            row = self.true_row(item)
            if row == NULL:
                return False
            coupling = 0
            for other in range(self.n):
                coupling += (row[other] * self.scale) ** 2
            weights.append((-coupling, item))
            self.mean_norm += sqrt(coupling) / self.scale / self.n
        for _weight, item in sorted(weights):
            row = self.true_row(item)
            if row == NULL:
                return False
            least = INFINITY
            for group in range(self.groups):
                coupling = 0
                for other in range(self.members[group]):
                    coupling += (row[self.item[group * LANES + other]] * self.scale) ** 2
                if coupling < least and self.members[group] < width:
                    least, chosen = coupling, group
            self.label[item] = chosen * LANES + self.members[chosen]
            self.item[self.label[item]] = item
            self.members[chosen] += 1
        return True

    cdef bint _tabulate(self) except -1:
        """Fills in `cells`. False if the budget ends first."""
        cdef const double* row
        cdef size_t labels = self.groups * LANES
        cdef int32_t* column
        cdef int item, other, label, margin
        for label in range(self.groups * LANES):
            if label % LANES >= self.members[label // LANES]:
                continue
            item = self.item[label]
            row = self.true_row(item)
            if row == NULL:
                return False
            column = self.cells + (label - label % LANES) * labels + label % LANES
            for other in range(self.n):
                margin = round_weight(row[other] * self.scale)
                column[self.label[other] * LANES] = 1 - CHUNK * margin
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
        return 0

    cdef void write(self, int* solution) noexcept nogil:
        cdef int at
        for at in range(self.n):
            solution[at] = self.item[self.order[at]]

    cdef void set_temperature(self, double rate) noexcept nogil:
        cdef const float* samples = gumbels(self.random, NOISES)
        cdef float factor = min(rate, LARGEST_SUM / 2.0)
        cdef int32_t* noise = self.noise
        cdef int k
        for k in range(NOISES):
            noise[k] = CHUNK * <int32_t>(factor * samples[k])

    cdef bint run_batch(self) noexcept nogil:
        """Moves a few groups in turn. Each place offered to an item is a trial."""
        cdef int places[LANES]
        cdef int64_t trials
        cdef int _step
        for _step in range(1 + 8192 // (self.n + 128)):
            trials = self.members[self.next_group] * (self.n - 1)
            if trials > self.clock.limit - self.clock.trials:
                return False
            self.clock.trials += trials
            self._choose(places)
            self._move(places)
            self.next_group = self.next_group + 1 if self.next_group + 1 < self.groups else 0
        return True

    cdef inline void _choose(self, int* places) noexcept nogil:
        """Draws a place for each lane: how many entries of the order its item will come after."""
        cdef size_t group = self.next_group
        cdef const int32_t* cells = self.cells + group * self.groups * LANES * LANES
        cdef int32_t total[LANES]
        cdef int32_t peak[LANES]
        cdef int32_t best[LANES]
        cdef int32_t better
        cdef uint64_t word
        cdef int lane, start = 0, offsets = NOISES // 8 - CHUNK
        for lane in range(LANES):
            total[lane], best[lane], places[lane] = 0, INT32_MIN, 0
        while start <= self.n:
            word = bits(&self.random.rng)
            nb_best_scores(
                self.vector, cells, self.order + start, min(CHUNK, self.n + 1 - start),
                self.noise + 8 * scaled(<uint32_t>word, offsets),
                self.noise + 8 * scaled(<uint32_t>(word >> 32), offsets),
                total, peak,
            )
            for lane in range(LANES):
                better = -(peak[lane] > best[lane])
                places[lane] += better & (start + (peak[lane] & (CHUNK - 1)) - places[lane])
                best[lane] = max(best[lane], peak[lane])
                total[lane] -= CHUNK
            start += CHUNK

    cdef inline void _move(self, const int* places) noexcept nogil:
        """Inserts the group at its new places, then takes it out of its old ones."""
        cdef uint16_t* order = self.order
        cdef uint16_t* doubled = self.doubled
        cdef int keys[LANES]
        cdef int ranks[LANES]
        cdef int lanes[LANES]
        cdef int k, lane, at, start, done = 0, gone = 0
        cdef int group = self.next_group, count = self.members[group], length = self.n + count
        cdef int tie_break = bits(&self.random.rng) >> 60  # orders those that choose the same place
        cdef uint64_t old
        for lane in range(LANES):
            keys[lane], ranks[lane] = places[lane] * LANES + (lane ^ tie_break), 0
        for k in range(count):
            for lane in range(LANES):
                ranks[lane] += keys[k] < keys[lane]
        for lane in range(count):
            lanes[ranks[lane]] = lane
        for k in range(count):
            at = places[lanes[k]]
            nb_copy_labels(doubled + done + k, order + done, at - done)
            doubled[at + k] = INSERTED + group * LANES + lanes[k]
            done = at
        nb_copy_labels(doubled + done + count, order + done, self.n - done)

        done = start = 0
        while gone < count:
            old = nb_members(self.vector, doubled + start, group)
            while old and gone < count:
                at = start + nb_lowest_bit(old)
                old &= old - 1
                nb_copy_labels(order + done - gone, doubled + done, at - done)
                done = at + 1
                gone += 1
            start += CHUNK
        nb_copy_labels(order + done - count, doubled + done, length - done)
        for at in range(self.n):
            order[at] &= INSERTED - 1
        order[self.n] = 0  # it is read on the way to the last place, so it must be a label
        self.clock.accepted += count
