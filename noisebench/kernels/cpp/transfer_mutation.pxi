# `Transfer.mutate`: evaluates k transfers in O(k²), and leaves the table of cluster weights alone
# unless they are accepted. It is part of transfer.pyx.
#
# While the moves are drawn, `cluster` and `size` follow them under labels that never change, unlike
# the clusters' numbers: an emptied cluster keeps its label until a new one takes it. A move's
# option is the label that it goes to, and `origins` has the label that it leaves.

from libc.stdint cimport int8_t

from noisebench.kernels.neighbourhood cimport Mutation


cdef inline entry _weights_after(
    Transfer self, const entry* table, const Mutation* mutation, int count, int vertex, int label,
    entry* joined,
) noexcept nogil:
    """A vertex's weight to its own cluster, after the mutation's first `count` moves.

    Its weight to the cluster with the label is left in `joined`.
    """
    cdef const char* row = self.rows + <size_t>vertex * self.pitch * self.weight_size
    cdef const int* origins = mutation.spare + self.length
    cdef int k, to, own = self.cluster[vertex]
    cdef entry weight, left = table[own * self.stride + vertex]
    joined[0] = table[label * self.stride + vertex]
    for k in range(count):
        to = mutation.moves[k].option
        if self.weight_size == 1:
            weight = (<const int8_t*>row)[mutation.moves[k].item]
        elif self.weight_size == 2:
            weight = (<const int16_t*>row)[mutation.moves[k].item]
        else:
            weight = (<const entry*>row)[mutation.moves[k].item]
        left += ((to == own) - (origins[k] == own)) * weight
        joined[0] += ((to == label) - (origins[k] == label)) * weight
    return left


cdef inline void _relabel(Transfer self, int vertex, int label) noexcept nogil:
    """Moves a vertex in `cluster` and `size` only."""
    self.size[self.cluster[vertex]] -= 1
    self.size[label] += 1
    self.cluster[vertex] = label


cdef inline bint _mutate(
    Transfer self, const entry* table, const Mutation* mutation
) noexcept nogil:
    """Draws the moves and sums their deltas, takes the relabelling back, and then decides."""
    cdef Move* moves = mutation.moves
    cdef int* origins = mutation.spare + self.length
    cdef int64_t whole = self.whole
    cdef double real = 0
    cdef entry left, joined
    cdef Rng rng = self.random.rng
    cdef uint64_t word
    cdef int k, vertex, own, label, drawn = 0, labels = self.clusters
    while drawn < mutation.count:
        word = bits(&rng)
        vertex = take_below(&word, self.length)
        label = take_below(&word, labels)
        own = self.cluster[vertex]
        if not self.size[label]:
            continue
        if label == own:
            if self.size[own] == 1:
                break
            label = 0
            while self.size[label]:
                label += 1
            labels = max(labels, label + 1)
        left = _weights_after(self, table, mutation, drawn, vertex, label, &joined)
        if entry is double:
            real += left - joined
        else:
            whole += left - joined
        moves[drawn].item, moves[drawn].option, origins[drawn] = vertex, label, own
        _relabel(self, vertex, label)
        drawn += 1
    self.random.rng = rng
    for k in range(drawn - 1, -1, -1):
        _relabel(self, moves[k].item, origins[k])
    if drawn < mutation.count or whole > self.whole or real >= mutation.threshold:
        return False
    _replay(self, mutation, labels)
    return True


cdef void _replay(Transfer self, const Mutation* mutation, int labels) noexcept nogil:
    """Makes the moves, and follows the labels as `apply` renumbers the clusters."""
    cdef int* number = mutation.spare  # by label; -1 for an empty cluster
    cdef const int* origins = mutation.spare + self.length
    cdef int k, label, vertex, own, option, before
    for label in range(labels):
        number[label] = label if label < self.clusters else -1
    for k in range(mutation.count):
        vertex, label = mutation.moves[k].item, mutation.moves[k].option
        own, option, before = self.cluster[vertex], number[label], self.clusters
        if option < 0:
            option, number[label] = own, before
        self.apply(vertex, option)
        if self.clusters < before:
            number[origins[k]] = -1
            for label in range(labels):
                if number[label] == self.clusters:
                    number[label] = own
