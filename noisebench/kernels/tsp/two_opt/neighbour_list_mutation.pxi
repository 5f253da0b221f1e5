# `mutate` for both 2-opt neighbourhoods on a two-level tour. It is part of neighbour_list.pyx.

from noisebench.kernels.neighbourhood cimport Mutation


cdef bint _mutate(TourNeighbourhood self, const Mutation* mutation, bint listed) noexcept nogil:
    """Makes the moves one by one, and undoes them if the mutation fails.

    The last move is evaluated first, and is not made if the mutation would fail. `listed` says
    whether `self` is a NeighbourListTwoOpt.
    """
    cdef int64_t whole = self.whole
    cdef double delta, real = self.real
    cdef bint backwards, passes = False, at_best = self.at_best
    cdef Move move
    cdef int k, a, b, c, made = 0
    self.at_best = False  # no tour on the way is one to keep
    while made < mutation.count:
        self.draw(&move)
        a = move.item
        if listed:
            c = neighbour_of((<NeighbourListTwoOpt>self).table, a, move.option)
        else:
            c = _non_adjacent(self, a, move.option)
        backwards = listed and c < a
        delta = _joining_delta(self, a, c, backwards, INFINITY)
        if delta == INFINITY or (
            made == mutation.count - 1
            and not self.inexact
            and (self.whole - whole) + (self.real - real) + delta >= mutation.threshold
        ):
            break
        mutation.moves[made].item, mutation.moves[made].option = a, c
        mutation.spare[made] = next_city(&self.tour, a, backwards)
        _join(self, a, c, backwards)
        made += 1
    else:
        passes = self.whole <= whole
    if not passes:
        for k in range(made - 1, -1, -1):
            a, c, b = mutation.moves[k].item, mutation.moves[k].option, mutation.spare[k]
            self.exchange(a, c, b, next_city(&self.tour, b, next_city(&self.tour, a, False) != c))
        self.whole, self.real = whole, real
    self.at_best = at_best
    return passes
