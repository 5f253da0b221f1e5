# Weighs a chain of k transfers in O(k²), and leaves the table alone unless it passes.
# It is part of transfer.pyx.
#
# While the chain is drawn, `cluster` and `size` follow it under labels that never change: an
# emptied cluster keeps its label until a new one takes it. A move's option is the label it goes to.

from noisebench.kernels.neighbourhood cimport Mutation


cdef inline weight _pull_after(
    Transfer self, const weight* pull, const Mutation* chain, int count, int vertex, int label
) noexcept nogil:
    """The weight between a vertex and a cluster, after so many moves of the chain."""
    cdef const weight* row = <weight*>self.matrix.cells + <size_t>vertex * self.length
    cdef const int* origins = chain.spare + self.length
    cdef weight total = pull[label * self.stride + vertex]
    cdef int k, sign
    for k in range(count):
        sign = (chain.moves[k].option == label) - (origins[k] == label)
        total += sign * row[chain.moves[k].item]
    return total


cdef inline void _relabel(Transfer self, int vertex, int label) noexcept nogil:
    self.size[self.cluster[vertex]] -= 1
    self.size[label] += 1
    self.cluster[vertex] = label


cdef inline bint _mutate(Transfer self, const weight* pull, const Mutation* chain) noexcept nogil:
    cdef Move* moves = chain.moves
    cdef int* origins = chain.spare + self.length
    cdef int64_t whole = self.whole
    cdef double real = 0
    cdef weight change
    cdef Rng rng = self.random.rng
    cdef uint64_t word
    cdef int k, vertex, own, label, drawn = 0, labels = self.clusters
    while drawn < chain.count:
        word = bits(&rng)
        vertex = nb_take(&word, self.length)
        label = nb_take(&word, labels)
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
        change = _pull_after(self, pull, chain, drawn, vertex, own)
        change -= _pull_after(self, pull, chain, drawn, vertex, label)
        if weight is double:
            real += change
        else:
            whole += change
        moves[drawn].item, moves[drawn].option, origins[drawn] = vertex, label, own
        _relabel(self, vertex, label)
        drawn += 1
    self.random.rng = rng
    for k in range(drawn - 1, -1, -1):
        _relabel(self, moves[k].item, origins[k])
    if drawn < chain.count or whole > self.whole or real >= chain.bar:
        return False
    _replay(self, chain, labels)
    return True


cdef void _replay(Transfer self, const Mutation* chain, int labels) noexcept nogil:
    """Makes the moves, and follows the labels as `apply` renumbers the clusters."""
    cdef int* number = chain.spare  # by label; -1 for an empty cluster
    cdef const int* origins = chain.spare + self.length
    cdef int k, label, vertex, own, option, before
    for label in range(labels):
        number[label] = label if label < self.clusters else -1
    for k in range(chain.count):
        vertex, label = chain.moves[k].item, chain.moves[k].option
        own, option, before = self.cluster[vertex], number[label], self.clusters
        if option < 0:
            option, number[label] = own, before
        self.apply(vertex, option)
        if self.clusters < before:
            number[origins[k]] = -1
            for label in range(labels):
                if number[label] == self.clusters:
                    number[label] = own
