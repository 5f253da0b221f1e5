# The tabu list: which attributes are forbidden, and until when. It is part of loops.pyx.

# Entries are numbered from 1 as they come, and kept in a ring that outlasts the longest tenure.
cdef struct TabuEntry:
    Attribute attribute
    int64_t entered, until  # iterations
    int64_t earlier  # the number of the entry before it in its bucket; 0 for none

# A hash table whose chains run from new entries to old ones, so that nothing is ever deleted.
cdef struct TabuList:
    TabuEntry* ring
    int64_t* latest  # by bucket: the number of its newest entry
    int64_t mask  # which takes a number to the ring, and a hash to a bucket
    int64_t entries
    int64_t iteration
    int longest  # of the tenures


cdef TabuList _new_tabu_list(Arena arena, int longest) except *:
    cdef int64_t size = 64
    while size <= MOST_ATTRIBUTES * (<int64_t>longest + 2):
        size *= 2
    cdef TabuEntry* ring = <TabuEntry*>arena.take(size, sizeof(TabuEntry))
    return TabuList(ring, <int64_t*>arena.take(size, sizeof(int64_t)), size - 1, 0, 0, longest)


cdef inline int64_t* _bucket(const TabuList* tabu, Attribute attribute) noexcept nogil:
    cdef uint64_t key = <uint64_t><uint32_t>attribute.first << 32 | <uint32_t>attribute.second
    return tabu.latest + (key * 0x9E3779B97F4A7C15ULL >> 33 & tabu.mask)


cdef void _forbid(TabuList* tabu, Attribute attribute, int tenure) noexcept nogil:
    """Forbids an attribute in the next `tenure` iterations."""
    cdef int64_t* bucket = _bucket(tabu, attribute)
    tabu.entries += 1
    cdef TabuEntry* entry = tabu.ring + (tabu.entries & tabu.mask)
    entry.attribute, entry.earlier = attribute, bucket[0]
    entry.entered, entry.until = tabu.iteration, tabu.iteration + tenure
    bucket[0] = tabu.entries


cdef inline bint _is_forbidden(const TabuList* tabu, Attribute attribute) noexcept nogil:
    """Whether an attribute's latest entry is still in force."""
    cdef int64_t number = _bucket(tabu, attribute)[0]
    cdef const TabuEntry* entry
    while number and tabu.entries - number <= tabu.mask:
        entry = tabu.ring + (number & tabu.mask)
        if entry.entered + tabu.longest < tabu.iteration:
            break
        if entry.attribute.first == attribute.first and entry.attribute.second == attribute.second:
            return tabu.iteration <= entry.until
        number = entry.earlier
    return False
