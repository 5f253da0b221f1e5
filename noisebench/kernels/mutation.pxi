# The plain version of `Neighbourhood.mutate`, which serves any neighbourhood. It is part of
# neighbourhood.pyx.


cdef bint _mutate(Neighbourhood search, const Mutation* mutation) noexcept nogil:
    """Makes the moves one by one, and reads the old solution back if the mutation fails."""
    cdef int64_t whole = search.whole
    cdef double real = search.real
    cdef Move move
    cdef int made = 0
    while made < mutation.count and search.moves:
        search.draw(&move)
        if not search.delta(move.item, move.option) < INFINITY:
            break
        if not made:
            search.write(mutation.spare)
        search.apply(move.item, move.option)
        made += 1
    if made == mutation.count and search.whole <= whole and search.real - real < mutation.threshold:
        return True
    if made:
        search.read(mutation.spare)
        search.whole, search.real = whole, real
    return False
