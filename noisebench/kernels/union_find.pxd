# Disjoint sets (union-find) in an array: each member names its parent, and a root names itself.


cdef inline int root_of(int* parents, int member) noexcept nogil:
    """The root of a member's set. It halves the path on the way, so later calls are quicker."""
    while parents[member] != member:
        parents[member] = parents[parents[member]]
        member = parents[member]
    return member
