"""A heat bath for linear orders: each item goes to the best of all places, each place noised.

The items are split once into groups of up to 16, and a group is weighed at once, an item to a
vector lane: one pass along the order then needs no gather. Its members all move on what they saw
before any of them moved. That error is small, as groups are made of items with little between them.
"""

cimport cython
from libc.math cimport INFINITY, floor, sqrt
from libc.stdint cimport INT32_MIN, int32_t, int64_t, uint16_t, uint32_t, uint64_t
from libc.string cimport memset

from noisebench.kernels.annealing.quantised cimport QuantisedAnnealer, Survey, gumbels, rounded
from noisebench.kernels.clock cimport Clock
from noisebench.kernels.random cimport Random, bits, scaled
from noisebench.kernels.simd cimport nb_lowest_bit


cdef extern from "annealing/quantised.h" nogil:
    enum:
        LANES "NB_LANES"
        CHUNK "NB_CHUNK"
    void nb_peaks(
        bint avx2, const int32_t* cells, const uint16_t* order, int count,
        const int32_t* first, const int32_t* second, int32_t* total, int32_t* peak,
    )
    uint64_t nb_members(bint avx2, const uint16_t* order, int group)
    void nb_spill(uint16_t* target, const uint16_t* source, int count)

cdef enum:
    NOISES = 2048
    ROOM = 1 << 22  # for a sum of margins; its noise takes 7 times that, and the place 6 more bits
    FRESH = 1 << 15  # marks the label of an item that has just been inserted


@cython.final
cdef class LopAnnealer(QuantisedAnnealer):
    cdef readonly double mean_norm  # of an item's margins
    cdef int groups, turn
    cdef int* members  # how many each group has
    cdef int* label  # of each item: its group times LANES, plus its lane
    cdef int* item  # of each label
    # cells[group][label][lane] is CHUNK times what the lane's item gains by passing the labelled
    # one, plus 1. So the low bits of a running total count the places.
    cdef int32_t* cells
    cdef uint16_t* order  # of labels
    cdef uint16_t* doubled  # the order with a group both at its old places and at its new ones
    cdef int32_t* noise

    def __init__(self, margins, Clock clock, Random random, str path=None):
        cdef int n = len(margins), width = min(max(n // 6, 1), LANES)
        cdef Survey facts
        super().__init__(margins, clock, random, path)
        self.groups = (n + width - 1) // width
        if self.groups * LANES > FRESH or not self.survey(&facts):
            return
        self.scale = (ROOM - n) / facts.reach
        if margins.dtype.kind == "i" and self.scale >= 1:
            self.scale = floor(self.scale)
        elif facts.middle * self.scale < 8:
            return
        cdef size_t labels = self.groups * LANES
        self.members = <int*>self.arena.take(self.groups, sizeof(int))
        self.label = <int*>self.arena.take(n, sizeof(int))
        self.item = <int*>self.arena.take(labels, sizeof(int))
        self.cells = <int32_t*>self.arena.take(labels * labels, sizeof(int32_t))
        self.order = <uint16_t*>self.arena.take(n + 2 * CHUNK, sizeof(uint16_t))
        self.doubled = <uint16_t*>self.arena.take(n + 2 * CHUNK, sizeof(uint16_t))
        self.noise = <int32_t*>self.arena.take(NOISES, sizeof(int32_t))
        self.ready = self._group(width) and self._tabulate()

    cdef bint _group(self, int width) except -1:
        """Puts each item, heaviest first, in the group with room to which it is least tied."""
        cdef const double* row
        cdef list weights = []
        cdef double tie, least
        cdef int item, other, group, chosen = 0
        for item in range(self.n):
            row = self.true_row(item)
            if row == NULL:
                return False
            tie = 0
            for other in range(self.n):
                tie += (row[other] * self.scale) ** 2
            weights.append((-tie, item))
            self.mean_norm += sqrt(tie) / self.scale / self.n
        for _weight, item in sorted(weights):
            row = self.true_row(item)
            if row == NULL:
                return False
            least = INFINITY
            for group in range(self.groups):
                tie = 0
                for other in range(self.members[group]):
                    tie += (row[self.item[group * LANES + other]] * self.scale) ** 2
                if tie < least and self.members[group] < width:
                    least, chosen = tie, group
            self.label[item] = chosen * LANES + self.members[chosen]
            self.item[self.label[item]] = item
            self.members[chosen] += 1
        return True

    cdef bint _tabulate(self) except -1:
        cdef const double* row
        cdef size_t labels = self.groups * LANES
        cdef int32_t* column
        cdef int item, other, label
        for label in range(self.groups * LANES):
            if label % LANES >= self.members[label // LANES]:
                continue
            item = self.item[label]
            row = self.true_row(item)
            if row == NULL:
                return False
            column = self.cells + (label - label % LANES) * labels + label % LANES
            for other in range(self.n):
                column[self.label[other] * LANES] = 1 - CHUNK * rounded(row[other] * self.scale)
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

    cdef void tune(self, double rate) noexcept nogil:
        cdef const float* stock = gumbels(self.random, NOISES)
        cdef float factor = min(rate, ROOM / 2.0)
        cdef int32_t* noise = self.noise
        cdef int k
        for k in range(NOISES):
            noise[k] = CHUNK * <int32_t>(factor * stock[k])

    cdef bint stir(self) noexcept nogil:
        cdef int places[LANES]
        cdef int64_t trials
        cdef int _step
        for _step in range(1 + 8192 // (self.n + 128)):
            trials = self.members[self.turn] * (self.n - 1)
            if trials > self.clock.limit - self.clock.trials:
                return False
            self.clock.trials += trials
            self._choose(places)
            self._move(places)
            self.turn = self.turn + 1 if self.turn + 1 < self.groups else 0
        return True

    cdef inline void _choose(self, int* places) noexcept nogil:
        """For each lane, how many entries of the present order its item will come after."""
        cdef const int32_t* cells = self.cells + <size_t>self.turn * self.groups * LANES * LANES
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
            nb_peaks(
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
        cdef int group = self.turn, count = self.members[group], length = self.n + count
        cdef int salt = bits(&self.random.rng) >> 60  # orders those that choose the same place
        cdef uint64_t old
        for lane in range(LANES):
            keys[lane], ranks[lane] = places[lane] * LANES + (lane ^ salt), 0
        for k in range(count):
            for lane in range(LANES):
                ranks[lane] += keys[k] < keys[lane]
        for lane in range(count):
            lanes[ranks[lane]] = lane
        for k in range(count):
            at = places[lanes[k]]
            nb_spill(doubled + done + k, order + done, at - done)
            doubled[at + k] = FRESH + group * LANES + lanes[k]
            done = at
        nb_spill(doubled + done + count, order + done, self.n - done)

        done = start = 0
        while gone < count:
            old = nb_members(self.vector, doubled + start, group)
            while old and gone < count:
                at = start + nb_lowest_bit(old)
                old &= old - 1
                nb_spill(order + done - gone, doubled + done, at - done)
                done = at + 1
                gone += 1
            start += CHUNK
        nb_spill(order + done - count, doubled + done, length - done)
        for at in range(self.n):
            order[at] &= FRESH - 1
        order[self.n] = 0  # it is read on the way to the last place, so it must be a label
        self.clock.accepted += count
