# A chain of 2-opt moves on a ring: all but the last are made, and undone if the chain fails.
# It is part of neighbour_list.pyx.

from noisebench.kernels.neighbourhood cimport Mutation


cdef bint _mutate(TourNeighbourhood self, const Mutation* chain, bint listed) noexcept nogil:
    cdef int64_t whole = self.whole
    cdef double delta, real = self.real
    cdef bint backwards, passes = False, at_best = self.at_best
    cdef Move move
    cdef int k, a, b, c, made = 0
    self.at_best = False  # no tour on the way is one to keep
    while made < chain.count:
        self.draw(&move)
        a = move.item
        if listed:
            c = partner_of(<NeighbourListTwoOpt>self, a, move.option)
        else:
            c = _stranger(self, a, move.option)
        backwards = listed and c < a
        delta = _weigh(self, a, c, backwards, INFINITY)
        if delta == INFINITY or (
            made == chain.count - 1
            and not self.inexact
            and (self.whole - whole) + (self.real - real) + delta >= chain.bar
        ):
            break
        chain.moves[made].item, chain.moves[made].option = a, c
        chain.spare[made] = beside(&self.ring, a, backwards)
        _join(self, a, c, backwards)
        made += 1
    else:
        passes = self.whole <= whole
    if not passes:
        for k in range(made - 1, -1, -1):
            a, c, b = chain.moves[k].item, chain.moves[k].option, chain.spare[k]
            self.exchange(a, c, b, beside(&self.ring, b, beside(&self.ring, a, False) != c))
        self.whole, self.real = whole, real
    self.at_best = at_best
    return passes
