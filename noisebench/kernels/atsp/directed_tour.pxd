# A directed tour, kept both as an array and as links, and the segment swap that changes it:
#
#     a → a'…b → b'…c → c'    becomes    a → b'…c → a'…b → c'
#
# In the code, a', b' and c' are `a_next`, `b_next` and `c_next`.
from noisebench.kernels.arena cimport Arena

cdef struct DirectedTour:
    int n
    int* order  # the cities, from an arbitrary one
    int* place  # the inverse of `order`
    int* after  # each city's successor
    int* before  # and its predecessor


cdef inline int make_directed_tour(DirectedTour* tour, int n, Arena arena) except -1:
    """Takes the memory for a tour of n cities from an arena."""
    tour.n = n
    tour.order = <int*>arena.take(n, sizeof(int))
    tour.place = <int*>arena.take(n, sizeof(int))
    tour.after = <int*>arena.take(n, sizeof(int))
    tour.before = <int*>arena.take(n, sizeof(int))
    return 0


cdef inline void read_directed_tour(DirectedTour* tour, const int* cities) noexcept nogil:
    """Takes the cities in the order of the visit."""
    cdef int at
    for at in range(tour.n):
        tour.order[at], tour.place[cities[at]] = cities[at], at
        _link(tour, cities[at], cities[at + 1 if at + 1 < tour.n else 0])


cdef inline int steps(const DirectedTour* tour, int start, int city) noexcept nogil:
    """How many arcs lead along the tour from one city to another."""
    cdef int apart = tour.place[city] - tour.place[start]
    return apart + tour.n if apart < 0 else apart


cdef inline bint can_swap(const DirectedTour* tour, int a, int b_next, int c_next) noexcept nogil:
    """Whether a', b' and c' come in this order."""
    return 0 < steps(tour, tour.after[a], b_next) < steps(tour, tour.after[a], c_next)


cdef inline int swap_segments(DirectedTour* tour, int a, int b_next, int c_next) noexcept nogil:
    """Makes a segment swap, and returns how many cities got a new place."""
    cdef int a_next = tour.after[a], b = tour.before[b_next], c = tour.before[c_next]
    cdef int one = steps(tour, a_next, b_next), two = steps(tour, b_next, c_next)
    cdef int rest = tour.n - one - two
    _link(tour, a, b_next)
    _link(tour, c, a_next)
    _link(tour, b, c_next)
    # On a cycle, swapping any two of the three segments is the same, so the longest stays put.
    if rest >= one and rest >= two:
        return _renumber(tour, a, one + two)
    if one >= two:
        return _renumber(tour, b, two + rest)
    return _renumber(tour, c, rest + one)


cdef inline void _link(DirectedTour* tour, int city, int successor) noexcept nogil:
    tour.after[city], tour.before[successor] = successor, city


cdef inline int _renumber(DirectedTour* tour, int city, int count) noexcept nogil:
    """Sets the places of the `count` cities that follow a city whose own place is right."""
    cdef int _step, at = tour.place[city]
    for _step in range(count):
        city = tour.after[city]
        at = at + 1 if at + 1 < tour.n else 0
        tour.order[at], tour.place[city] = city, at
    return count
