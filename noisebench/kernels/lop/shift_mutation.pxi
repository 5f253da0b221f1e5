# A chain of shifts. All but the last are tried on a copy of the order, which `memmove` rearranges
# faster than a shift and its undoing would. It is part of shift.pyx.

from libc.string cimport memmove

from noisebench.kernels.neighbourhood cimport Mutation, Move


cdef inline int _shifted(const Move* moves, const int* origins, int count, int at) noexcept nogil:
    """Where so many shifts, from these places, take the item that stands at a place."""
    cdef int k, target
    for k in range(count):
        target = moves[k].option + (moves[k].option >= origins[k])
        if at == origins[k]:
            at = target
        else:
            at -= at > origins[k]
            at += at >= target
    return at


cdef inline bint _mutate(Shift self, const weight* cells, const Mutation* chain) noexcept nogil:
    cdef Move* moves = chain.moves
    cdef int* order = self.order
    cdef int* origins = chain.spare + self.length
    cdef const weight* row
    cdef int64_t whole = self.whole
    cdef double real = 0
    cdef weight change
    cdef int k, at, here, option, first, last
    for k in range(chain.count):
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
        if k + 1 < chain.count:
            if k == 0:
                order = <int*>memcpy(chain.spare, order, self.length * sizeof(int))
            at = first + 1 if option < here else here
            memmove(order + at, order + first, (last - first) * sizeof(int))
            order[option + (option >= here)] = moves[k].item
    if whole > self.whole or real >= chain.bar:
        return False
    for k in range(chain.count):
        self.apply(moves[k].item, moves[k].option)
    return True
