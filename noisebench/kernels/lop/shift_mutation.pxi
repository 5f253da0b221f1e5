# `Shift.mutate`: evaluates several shifts before it makes any. All but the last are tried on a copy
# of the order, which `memmove` rearranges faster than a shift and its undoing would. It is part of
# shift.pyx.

from libc.string cimport memmove

from noisebench.kernels.neighbourhood cimport Mutation


cdef inline int _shifted(const Move* moves, const int* origins, int count, int at) noexcept nogil:
    """Where the item at place `at` stands after `count` shifts, which start from `origins`."""
    cdef int k, target
    for k in range(count):
        target = moves[k].option + (moves[k].option >= origins[k])
        if at == origins[k]:
            at = target
        else:
            at -= at > origins[k]
            at += at >= target
    return at


cdef inline bint _mutate(Shift self, const weight* cells, const Mutation* mutation) noexcept nogil:
    """Draws the moves and sums their deltas, and makes them if the sum is no loss."""
    cdef Move* moves = mutation.moves
    cdef int* order = self.order
    cdef int* origins = mutation.spare + self.length
    cdef const weight* row
    cdef int64_t whole = self.whole
    cdef double real = 0
    cdef weight change
    cdef int k, at, here, option, first, last
    for k in range(mutation.count):
        self.draw(&moves[k])
        option = moves[k].option
        here = origins[k] = _shifted(moves, origins, k, self.place[moves[k].item])
        first = option if option < here else here + 1
        last = here if option < here else option + 2
        row = cells + <size_t>moves[k].item * self.length
        change = 0
        for at in range(first, last):
            change += row[order[at]]
        change = -change if option < here else change
        if weight is double:
            real += change
        else:
            whole += change
        if k + 1 < mutation.count:
            if k == 0:
                order = <int*>memcpy(mutation.spare, order, self.length * sizeof(int))
            at = first + 1 if option < here else here
            memmove(order + at, order + first, (last - first) * sizeof(int))
            order[option + (option >= here)] = moves[k].item
    if whole > self.whole or real >= mutation.threshold:
        return False
    for k in range(mutation.count):
        self.apply(moves[k].item, moves[k].option)
    return True
