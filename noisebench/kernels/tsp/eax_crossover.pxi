# The edge assembly crossover (EAX), with one AB-cycle a child: the "single" strategy of Nagata and
# Kobayashi 2013. It is part of eax.pyx, so that it is inlined there.
#
# A tour is two links a city. The edges that only one of the parents A and B has fall into
# AB-cycles, which alternate between an edge of A and an edge of B. A child starts as A, with one
# cycle's edges of A replaced by its edges of B. That leaves subtours. The smallest is joined to
# another by the cheapest exchange of two edges, until one tour is left.
#
# A directed tour has the predecessor as its first link and the successor as its second. An AB-cycle
# then follows A's arcs forwards and B's backwards, and no join reverses a subtour (Nagata and Soler
# 2012, "A new genetic algorithm for the asymmetric traveling salesman problem").

# The links of a city in a directed tour.
cdef enum Side:
    PREDECESSOR
    SUCCESSOR

# The working memory of a crossover.
cdef struct EaxWorkspace:
    int n
    bint directed
    const Metric* metric
    const int* near  # `width` a city; -1 ends a row early
    const double* near_lengths
    int width
    Rng* rng
    int64_t left  # trials

    const int* parent  # A
    int* order  # A's cities
    int* position  # the inverse of `order`

    int* unused[2]  # by parent and city, the links not yet in a cycle, and then -1
    int* open  # cities that may have some
    int* path  # the alternating walk under way
    int* seen  # by city and parity, 1 + its index in `path`
    int* cycles  # their cities, one after another; each begins with an edge of A
    int* cycle_ends  # cycle k is cycles[cycle_ends[k]:cycle_ends[k + 1]]

    int* child  # differs from A only at the `touched` cities
    int* touched
    int touches
    char* is_touched
    double delta  # its length less that of A

    # Removing the cycle's edges cuts A's order into `pieces`. Piece k ends at position cuts[k];
    # piece 0 may wrap round. A subtour is a set of pieces.
    int* cuts
    int pieces
    int* owners  # union-find over pieces
    int* sizes  # cities in each set
    int* members  # the subtour being joined
    char* is_member


cdef int _set_parents(EaxWorkspace* work, const int* a, const int* b) noexcept nogil:
    """Takes A and B as the parents, and returns how many cities have other neighbours in each."""
    cdef int city, at, previous, count = 0
    for city in range(work.n):
        at = 2 * city
        work.open[count] = city
        count += ((a[at] ^ a[at + 1]) != (b[at] ^ b[at + 1])) | (
            (a[at] != b[at]) & (work.directed | (a[at] != b[at + 1]))
        )
    if not count:
        return 0
    for at in range(count):
        if work.directed:
            _keep_unshared_arc(work.unused[0], a, b, 2 * work.open[at], SUCCESSOR)
            _keep_unshared_arc(work.unused[1], b, a, 2 * work.open[at], PREDECESSOR)
        else:
            _keep_unshared(work.unused[0], a, b, 2 * work.open[at])
            _keep_unshared(work.unused[1], b, a, 2 * work.open[at])
    work.parent = a
    memcpy(work.child, a, 2 * work.n * sizeof(int))
    city, previous = 0, a[0]
    for at in range(work.n):
        work.order[at], work.position[city] = city, at
        city, previous = a[2 * city] ^ a[2 * city + 1] ^ previous, city
    return count


cdef inline void _keep_unshared(int* kept, const int* own, const int* other, int at) noexcept nogil:
    """Copies those of a city's two links that the other parent lacks, and fills up with -1."""
    cdef bint first = (own[at] != other[at]) & (own[at] != other[at + 1])
    cdef bint second = (own[at + 1] != other[at]) & (own[at + 1] != other[at + 1])
    kept[at], kept[at + 1] = own[at + 1 - first], own[at + 1] if first & second else -1


cdef inline void _keep_unshared_arc(
    int* kept, const int* own, const int* other, int at, Side side
) noexcept nogil:
    """Likewise for the one link of a directed tour that an AB-cycle may follow."""
    kept[at], kept[at + 1] = own[at + side] if own[at + side] != other[at + side] else -1, -1


cdef inline void _use(int* unused, int city, int other) noexcept nogil:
    """Removes a link from a city's unused ones."""
    if unused[2 * city] == other:
        unused[2 * city] = unused[2 * city + 1]
    unused[2 * city + 1] = -1


cdef int _find_ab_cycles(EaxWorkspace* work, int differing, int most) noexcept nogil:
    """Finds up to `most` AB-cycles, and returns their number.

    It walks at random along unused edges of A and of B in turn. When it meets a city again with the
    same parent's edge to follow, the part of the walk since then is a cycle.
    """
    cdef int* path = work.path
    cdef int* unused
    cdef int k, city, other, first, last = 0, count = 0, size = 0
    while count < most and (last or differing):
        if not last:
            k = below(work.rng, differing)
            path[0] = work.open[k]
            if work.unused[0][2 * path[0]] < 0:
                differing -= 1
                work.open[k] = work.open[differing]
                continue
        city, unused = path[last], work.unused[last & 1]
        work.seen[2 * city + (last & 1)] = last + 1
        other = unused[2 * city + (unused[2 * city + 1] >= 0 and bits(work.rng) >> 63 != 0)]
        _use(unused, city, other)
        if not work.directed:
            _use(unused, other, city)
        last += 1
        path[last] = other
        first = work.seen[2 * other + (last & 1)] - 1
        if first >= 0:
            for k in range(first, last):
                work.seen[2 * path[k] + (k & 1)] = 0
                work.cycles[size] = path[k + (first & 1)]
                size += 1
            count += 1
            work.cycle_ends[count] = size
            last = first
    for k in range(last):
        work.seen[2 * path[k] + (k & 1)] = 0
    return count


cdef inline void _replace(EaxWorkspace* work, int city, int old, int new, Side side) noexcept nogil:
    """Changes a link of the child, and lists the city as touched.

    The side counts only in a directed tour. To save a branch, it always writes the entry past the
    end of that list.
    """
    cdef int link = side if work.directed else <int>(work.child[2 * city] != old)
    work.child[2 * city + link] = new
    work.touched[work.touches] = city
    work.touches += not work.is_touched[city]
    work.is_touched[city] = True


cdef inline void _reset_child(EaxWorkspace* work) noexcept nogil:
    """Makes the child equal to A again."""
    cdef int k, city
    for k in range(work.touches):
        city = work.touched[k]
        memcpy(work.child + 2 * city, work.parent + 2 * city, 2 * sizeof(int))
        work.is_touched[city] = False
    work.touches = 0


cdef inline int _subtour(EaxWorkspace* work, int city) noexcept nogil:
    """The subtour that a city is in. Its piece is found by bisection."""
    cdef int half, low = 0, span = work.pieces, at = work.position[city]
    while span > 1:
        half = span // 2
        low += half if work.cuts[low + half - 1] < at else 0
        span -= half
    return root_of(work.owners, low if work.cuts[low] >= at else 0)


cdef inline bint _unite(EaxWorkspace* work, int a, int b) noexcept nogil:
    """Records that the subtours of two cities are one. False if they were already."""
    a, b = _subtour(work, a), _subtour(work, b)
    if a != b:
        work.owners[a] = b
        work.sizes[b] += work.sizes[a]
    return a != b


cdef bint _build_child(EaxWorkspace* work, int number) noexcept nogil:
    """Builds the child of one AB-cycle. False if the trials run out first."""
    cdef const int* cycle = work.cycles + work.cycle_ends[number]
    cdef int size = work.cycle_ends[number + 1] - work.cycle_ends[number]
    cdef int k, at, a, b, c, subtours = size // 2
    work.delta, work.pieces = 0, subtours
    for k in range(0, size, 2):
        a, b, c = cycle[k], cycle[k + 1], cycle[k + 2 if k + 2 < size else 0]
        _replace(work, a, b, cycle[k - 1 if k else size - 1], SUCCESSOR)
        _replace(work, b, a, c, PREDECESSOR)
        work.delta += distance(work.metric, c, b) - distance(work.metric, a, b)
        a, b = min(work.position[a], work.position[b]), max(work.position[a], work.position[b])
        a, at = a if b == a + 1 else b, k // 2
        while at and work.cuts[at - 1] > a:
            work.cuts[at] = work.cuts[at - 1]
            at -= 1
        work.cuts[at] = a
    for k in range(work.pieces):
        work.owners[k] = k
        work.sizes[k] = work.cuts[k] - _piece_begins(work, k) + 1
    for k in range(1, size, 2):
        subtours -= _unite(work, cycle[k], cycle[k + 1 if k + 1 < size else 0])
    work.left -= 1
    while subtours > 1:
        if not _join_smallest(work):
            return False
        subtours -= 1
    return True


cdef inline int _piece_begins(const EaxWorkspace* work, int piece) noexcept nogil:
    """A piece's first position, which is negative if it wraps round."""
    return 1 + (work.cuts[piece - 1] if piece else work.cuts[work.pieces - 1] - work.n)


# The exchange that joins the subtour of a and b to that of c and d.
cdef struct SubtourJoin:
    int a, b, c, d  # ab and cd become ac and bd
    double delta


cdef bint _join_smallest(EaxWorkspace* work) noexcept nogil:
    """Joins the smallest subtour to another, by the cheapest exchange along a candidate edge.

    If no candidate edge leaves it, all the edges of one random city of it are tried. False if the
    trials run out first.
    """
    cdef int k, at, a, c, smallest = -1, count = 0
    cdef double longest
    cdef SubtourJoin join = SubtourJoin(-1, 0, 0, 0, INFINITY)
    for k in range(work.pieces):
        if work.owners[k] == k and (smallest < 0 or work.sizes[k] < work.sizes[smallest]):
            smallest = k
    for k in range(work.pieces):
        if root_of(work.owners, k) == smallest:
            for at in range(_piece_begins(work, k), work.cuts[k] + 1):
                a = work.members[count] = work.order[at + work.n if at < 0 else at]
                work.is_member[a] = True
                count += 1
    for k in range(count):
        a, longest = work.members[k], INFINITY
        for at in range(a * work.width, (a + 1) * work.width):
            c = work.near[at]
            if c < 0 or work.is_member[c]:
                continue
            if longest == INFINITY and not work.directed:
                longest = max(
                    distance(work.metric, a, work.child[2 * a]),
                    distance(work.metric, a, work.child[2 * a + 1]),
                )
            # If ac alone loses more than the best join, trading cd for bd seldom makes up for it.
            if work.near_lengths[at] - longest < max(join.delta, 0.0):
                _evaluate_joins(work, a, c, work.near_lengths[at], &join)
    if join.a < 0:
        a = work.members[below(work.rng, count)]
        for c in range(work.n):
            if not work.is_member[c]:
                _evaluate_joins(work, a, c, distance(work.metric, a, c), &join)
    for k in range(count):
        work.is_member[work.members[k]] = False
    if join.a < 0:
        return False
    _replace(work, join.a, join.b, join.c, SUCCESSOR)
    _replace(work, join.b, join.a, join.d, PREDECESSOR)
    _replace(work, join.c, join.d, join.a, PREDECESSOR)
    _replace(work, join.d, join.c, join.b, SUCCESSOR)
    work.delta += join.delta
    return _unite(work, join.a, join.c)


cdef inline void _evaluate_joins(
    EaxWorkspace* work, int a, int c, double ac, SubtourJoin* best
) noexcept nogil:
    """Tries the joins that add the edge ac, a trial each, and keeps the best so far.

    There are four, or one in a directed tour.
    """
    cdef int i, j, b, d
    cdef double delta, ab
    cdef double cd[2]
    cdef int joins = 1 if work.directed else 4
    if work.left < joins:
        work.left = 0
        return
    work.left -= joins
    if work.directed:
        b, d = work.child[2 * a + SUCCESSOR], work.child[2 * c + PREDECESSOR]
        delta = ac + distance(work.metric, d, b)
        delta -= distance(work.metric, a, b) + distance(work.metric, d, c)
        if delta < best.delta:
            best[0] = SubtourJoin(a, b, c, d, delta)
        return
    for j in range(2):
        cd[j] = distance(work.metric, c, work.child[2 * c + j])
    for i in range(2):
        b = work.child[2 * a + i]
        ab = distance(work.metric, a, b)
        for j in range(2):
            d = work.child[2 * c + j]
            delta = (ac + distance(work.metric, b, d)) - (ab + cd[j])
            if delta < best.delta:
                best[0] = SubtourJoin(a, b, c, d, delta)
