# `Transfer.fast_choices`: the semi-exhaustive exploration by vector code. It is part of
# transfer.pyx.
#
# The choices of a block of ROW vertices are made at once, as if no vertex moved before them. The
# first that does move makes the later choices out of date, and they are made again. They keep their
# noises: nothing that has happened depends on those, so they are as good as new.
#
# While most vertices move, little of a block's work would be used. The vector lanes then take the
# options of one vertex instead. The two ways use their noises differently, so the choice between
# them depends on the search's history alone.

from noisebench.kernels.bulk.best_option cimport lowest_noised
from noisebench.kernels.bulk.noises cimport ROW, fits_floats, take_noises, whole_rows
from noisebench.kernels.neighbourhood cimport count_choices, room_for_choices
from noisebench.kernels.noise cimport DATA, THRESHOLD, Law

# transfer.h describes these.
cdef extern from * nogil:
    ctypedef struct Block "nb_block":
        const void* table
        size_t stride
        int clusters
        const int* own
        const int* size
        int first
        int best[16]
    int nb_first_below_i16(Simd, Block*, int32_t offset, int32_t limit)
    int nb_first_below_i32(Simd, Block*, int32_t offset, int32_t limit)
    int nb_first_below_i64(Simd, Block*, int64_t offset, int64_t limit)
    int nb_first_below_f64(Simd, Block*, double offset, double limit)
    int nb_first_passing_i16(Simd, Block*, const float* noises, float per_rate)
    int nb_first_passing_i32(Simd, Block*, const float* noises, float per_rate)
    int nb_first_passing_i64(Simd, Block*, const float* noises, double per_rate)
    int nb_first_passing_f64(Simd, Block*, const float* noises, double per_rate)

cdef enum:
    MEMORY = 16  # `recent_choices` counts the choices in about so many of the latest moves
    FEWEST_FOR_BLOCKS = 3 * MEMORY
    MOST_RECENT = 16 * MEMORY


cdef inline void _choose(
    Transfer self, const entry* table, const Noise* noise, int64_t stop, bint descending
) noexcept nogil:
    """Chooses vertex by vertex while moves are frequent, and by blocks otherwise."""
    cdef bint noised = noise.law != THRESHOLD
    cdef int64_t room
    cdef int choices, vertex, option
    if noised and not fits_floats(noise, self.tolerance):
        return
    while (room := room_for_choices(self, self.clusters, stop, descending)) > 0:
        if noised and self.recent_choices < FEWEST_FOR_BLOCKS:
            choices, option = 1, _choose_for_vertex(self, table, noise)
        else:
            choices = _choose_for_block(self, table, noise, room, &option)
        vertex = self.item + choices - 1
        self.item = vertex + 1 if vertex + 1 < self.length else 0
        count_choices(self, choices, self.clusters)
        if noised:
            self.recent_choices = min(self.recent_choices + choices, MOST_RECENT)
        if option >= 0:
            self.recent_choices -= self.recent_choices // MEMORY if noised else 0
            self.commit(vertex, option, _delta(self, table, vertex, option) if self.at_best else 0)


cdef inline int _choose_for_vertex(
    Transfer self, const entry* table, const Noise* noise
) noexcept nogil:
    """The option that the vertex `item` chooses, or -1."""
    cdef float* noises = self.sums_of_noises
    cdef int c, vertex = self.item, own = self.cluster[vertex], count = whole_rows(self.clusters)
    cdef float leaving
    if noise.law == DATA:
        self.size[own] -= 1
        self.bulk_noise.draw_sums(self.size, noises, count)
        self.size[own] += 1
        leaving, noises[own] = noises[own], 0
        for c in range(count):
            noises[c] += leaving
    else:
        noises = take_noises(self.bulk_noise, noise.law, self.clusters)
    self.noises = noises
    if self.size[own] == 1:
        noises[own] = INFINITY
    self.next_noised = -1
    if entry is int16_t:
        return _best_option(self, table, vertex, <int32_t*>self.changes, noise.rate)
    else:
        return _best_option(self, table, vertex, <entry*>self.changes, noise.rate)


cdef inline int _best_option(
    Transfer self, const entry* table, int vertex, weight* cells, double rate
) noexcept nogil:
    """The vertex's best option under `noises`, or -1. `cells` is room for its column."""
    cdef size_t c, own = self.cluster[vertex], stride = self.stride
    cdef const entry* column = table + vertex
    cdef weight inside = <weight>column[own * stride]
    for c in range(0, <size_t>self.clusters, 4):  # the table has spare rows
        cells[c], cells[c + 1] = <weight>column[0], <weight>column[stride]
        cells[c + 2], cells[c + 3] = <weight>column[2 * stride], <weight>column[3 * stride]
        column += 4 * stride
    cells[own] = 0
    return lowest_noised(self.simd, cells, inside, -1 / rate, self.noises, self.clusters)


cdef inline int _choose_for_block(
    Transfer self, const entry* table, const Noise* noise, int64_t room, int* option
) noexcept nogil:
    """Makes choices from the vertex `item` on, and returns how many.

    It stops at the end of the block or of the room, or at a vertex that chooses an option. That is
    left in `option`, which is -1 otherwise.
    """
    cdef Block block
    block.first = <unsigned int>self.item % ROW
    cdef int lane, start = self.item - block.first, last = min(ROW, self.length - start)
    block.table, block.own = table + start, self.cluster + start
    block.stride, block.clusters, block.size = self.stride, self.clusters, self.size
    if (last - block.first - 1) * self.clusters >= room:
        last = block.first + 1 + <int>(room - 1) // self.clusters
    if noise.law == THRESHOLD:
        lane = _first_below(self, table, &block, noise.max_delta)
    else:
        lane = _first_passing(self, table, &block, noise)
    option[0] = block.best[lane] if lane < last else -1
    last = min(last, lane + 1)
    if noise.law != THRESHOLD:
        self.next_noised = start + last if last < ROW else -1
    return last - block.first


cdef inline int _first_below(
    Transfer self, const entry* table, Block* block, double threshold
) noexcept nogil:
    """The first of a block's vertices that has a delta below the threshold, or ROW."""
    if entry is int16_t:
        return nb_first_below_i16(self.simd, block, 0, typed_threshold(<int32_t*>NULL, threshold))
    elif entry is int32_t:
        return nb_first_below_i32(self.simd, block, 0, typed_threshold(<int32_t*>NULL, threshold))
    elif entry is int64_t:
        return nb_first_below_i64(self.simd, block, 0, typed_threshold(<int64_t*>NULL, threshold))
    else:
        return nb_first_below_f64(self.simd, block, threshold, 0)


cdef inline int _first_passing(
    Transfer self, const entry* table, Block* block, const Noise* noise
) noexcept nogil:
    """The first of a block's vertices that has a move which passes, or ROW."""
    if (
        self.next_noised != self.item or self.noised_law != noise.law
        or self.noised_clusters < self.clusters
    ):
        _draw_block_noises(self, block.own, noise.law)
    if entry is int16_t:
        return nb_first_passing_i16(self.simd, block, self.noises, 1 / noise.rate)
    elif entry is int32_t:
        return nb_first_passing_i32(self.simd, block, self.noises, 1 / noise.rate)
    elif entry is int64_t:
        return nb_first_passing_i64(self.simd, block, self.noises, 1 / noise.rate)
    else:
        return nb_first_passing_f64(self.simd, block, self.noises, 1 / noise.rate)


cdef void _draw_block_noises(Transfer self, const int* own, Law law) noexcept nogil:
    """Draws the noise of each option of a block's vertices, whose clusters are `own`."""
    self.noised_law, self.noised_clusters = law, self.clusters
    if law != DATA:
        self.noises = take_noises(self.bulk_noise, law, ROW * self.clusters)
        return
    # A move's noise is that on the weights to the cluster that the vertex joins, plus that on the
    # weights to the one that it leaves. All the moves of a vertex share the second.
    cdef float leaving[ROW]
    cdef float* noises = self.sums_of_noises
    cdef int* terms = self.terms_of_noises
    cdef Py_ssize_t c, k, clusters = self.clusters
    cdef int size
    self.noises = noises
    for c in range(clusters):
        size = self.size[c]
        for k in range(ROW):
            terms[ROW * c + k] = size
    for k in range(ROW):
        terms[ROW * own[k] + k] -= 1
    self.bulk_noise.draw_sums(terms, noises, ROW * clusters)
    for k in range(ROW):
        leaving[k], noises[ROW * own[k] + k] = noises[ROW * own[k] + k], 0
    for c in range(clusters):
        for k in range(ROW):
            noises[ROW * c + k] += leaving[k]
