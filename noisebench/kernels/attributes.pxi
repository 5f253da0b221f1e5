# Lists the attributes that a move changes. It is part of neighbourhood.pyx.


cdef void describe_edges(
    Attributes* changed, int count, const int* removed, const int* added
) noexcept nogil:
    cdef int k, other
    for k in range(count):
        changed.removed[k], changed.added[k] = _edge(removed + 2 * k), _edge(added + 2 * k)
    for k in range(count - 1, -1, -1):
        for other in range(count):
            if not memcmp(&changed.removed[k], &changed.added[other], sizeof(Attribute)):
                count -= 1
                changed.removed[k] = changed.removed[count]
                changed.added[other] = changed.added[count]
                break
    changed.count = count


cdef void describe_exchange(Attributes* changed, int a, int b, int c, int d) noexcept nogil:
    describe_edges(changed, 2, [a, b, c, d], [a, c, b, d])


cdef inline Attribute _edge(const int* ends) noexcept nogil:
    """An edge with its lower city first."""
    return Attribute(min(ends[0], ends[1]), max(ends[0], ends[1]))


cdef list _pairs(const Attribute* attributes, int count):
    return [(attributes[k].first, attributes[k].second) for k in range(count)]
