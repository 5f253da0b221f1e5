"""Tours by the greedy rule, on noised lengths."""

import numpy as np

from libc.math cimport INFINITY

from noisebench.kernels.arena cimport Arena
from noisebench.kernels.tsp.kdtree cimport KdTree, Query
from noisebench.kernels.tsp.metric cimport address
from noisebench.kernels.random cimport Random, uniform
from noisebench.kernels.tsp.candidate_set.graph cimport Road, CandidateGraph, enter, ranked


def greedy_tour(CandidateGraph roads not None, Random random not None, double rate=0, penalties=None):
    """Takes roads from the shortest up while they form paths, then joins each path to the nearest.

    A road counts as its length, plus the penalties of its ends, plus a noise that grows with it.
    """
    cdef int k, a, b, n = roads.metric.n
    cdef Arena arena = Arena()
    cdef int* degree = <int*>arena.take(n, sizeof(int))
    cdef int* around = <int*>arena.take(n, sizeof(int))  # the exclusive or of a city's neighbours
    cdef int* far_end = <int*>arena.take(n, sizeof(int))  # current at the ends of paths
    cdef double length, least = INFINITY, scale = 1 / roads.unit
    cdef const Road* road
    penalties = np.zeros(n) if penalties is None else np.ascontiguousarray(penalties, np.float64)
    if len(penalties) != n:
        raise ValueError("the penalties belong to another instance")
    cdef const double* penalty = <double*>address(penalties)
    for k in range(roads.count):
        least = min(least, roads.roads[k].length)
    for k in range(roads.count):
        road = roads.roads + k
        length = (road.length - least) * scale
        length += rate * (1 + length) * uniform(&random.rng)
        enter(roads, k, length + (penalty[road.a] + penalty[road.b]) * scale)
    roads.sort()
    for a in range(n):
        far_end[a] = a
    for k in range(roads.count):
        road = roads.roads + ranked(roads, k)
        a, b = road.a, road.b
        if (degree[a] < 2) & (degree[b] < 2) & (far_end[a] != b):
            degree[a], degree[b] = degree[a] + 1, degree[b] + 1
            around[a], around[b] = around[a] ^ b, around[b] ^ a
            a, b = far_end[a], far_end[b]
            far_end[a], far_end[b] = b, a
    result = np.empty(n, np.int32)
    _join(roads.atlas, degree, around, far_end, <int*>address(result))
    return result


cdef void _join(
    KdTree atlas, const int* degree, const int* around, const int* far_end, int* tour
) noexcept nogil:
    cdef int city, previous, end, start = 0, size = 0
    cdef double length
    cdef Query query = Query(0, -1, 1, 1, &start, &length)
    for city in range(atlas.metric.n):
        if degree[city] == 2:
            atlas.strike(city)
        else:
            start = city
    while query.count:
        city, previous, end = start, 0, far_end[start]
        while city != end:
            tour[size] = city
            size += 1
            city, previous = around[city] ^ previous, city
        tour[size] = query.city = end
        size += 1
        atlas.strike(start)
        atlas.strike(end)
        atlas.find(&query)
    atlas.restore()
