# The cities whose don't-look bit is off, first in, first out. A local search looks for moves only
# at those, and puts back the cities whose edges it changes.
from noisebench.kernels.arena cimport Arena

cdef struct CityQueue:
    int* cities  # a ring of n entries
    char* has  # by city
    int n, head, waiting


cdef inline int make_city_queue(CityQueue* queue, int n, Arena arena) except -1:
    """Takes the memory for an empty queue from an arena."""
    queue.cities, queue.has = <int*>arena.take(n, sizeof(int)), <char*>arena.take(n, 1)
    queue.n, queue.head, queue.waiting = n, 0, 0
    return 0


cdef inline void enqueue(CityQueue* queue, int city) noexcept nogil:
    """Adds a city, unless it is waiting already."""
    cdef int at = queue.head + queue.waiting
    if not queue.has[city]:
        queue.cities[at - queue.n if at >= queue.n else at] = city
        queue.has[city] = True
        queue.waiting += 1


cdef inline int dequeue(CityQueue* queue) noexcept nogil:
    """Takes out the city that has waited longest."""
    cdef int city = queue.cities[queue.head]
    queue.head = queue.head + 1 if queue.head + 1 < queue.n else 0
    queue.waiting -= 1
    queue.has[city] = False
    return city


cdef inline void clear_queue(CityQueue* queue) noexcept nogil:
    """Takes out all cities."""
    while queue.waiting:
        dequeue(queue)
