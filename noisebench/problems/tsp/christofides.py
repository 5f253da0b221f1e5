"""Christofides' heuristic (1976), whose tour is at most 3/2 of the shortest in a metric."""

from __future__ import annotations

import math
import time
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from noisebench.problems.solutions import Solution
from noisebench.problems.ties import scrambled
from noisebench.problems.tsp.geometry import DistanceFunction
from noisebench.problems.weights import Weights, largest

Edge = tuple[int, int]

MOST_CITIES = 5000  # the matching's time grows with n³, and its memory with n²
_QUICK_MATCHING = 100  # a matching of so many vertices is too quick to hold up Ctrl-C


class ChristofidesTour(NamedTuple):
    """The tour, and what it cost to build."""

    tour: Solution
    seconds: float  # of CPU time


def christofides(n: int, distances: DistanceFunction) -> ChristofidesTour:
    """Shortcuts an Euler circuit of a minimum spanning tree and a matching of its odd cities."""
    began = time.thread_time()
    cities = scrambled(n)  # the algorithms below give ties to the lowest number

    def renumbered(a: ArrayLike, b: ArrayLike) -> NDArray[Any]:
        return distances(cities[np.asarray(a)], cities[np.asarray(b)])

    edges = spanning_tree(n, renumbered)
    odd = np.flatnonzero(np.bincount(np.array(edges, np.intp).ravel()) % 2)
    pairs, elsewhere = _interruptible_matching(renumbered(odd[:, None], odd))
    edges += [(int(odd[a]), int(odd[b])) for a, b in pairs]
    tour = cities[list(dict.fromkeys(_euler_circuit(n, edges)))]
    tour.setflags(write=False)
    return ChristofidesTour(tour, time.thread_time() - began + elsewhere)


def spanning_tree(n: int, distances: DistanceFunction) -> list[Edge]:
    """A minimum spanning tree by Prim's algorithm, which needs only one row of distances at a time.

    SciPy's would take a distance of 0 for a missing edge.
    """
    outside = np.arange(1, n)
    anchor, gap = np.zeros_like(outside), np.array(distances(0, outside))
    edges = []
    while len(outside):
        k = int(gap.argmin())
        city = int(outside[k])
        edges.append((int(anchor[k]), city))
        outside[k], anchor[k], gap[k] = outside[-1], anchor[-1], gap[-1]
        outside, anchor, gap = outside[:-1], anchor[:-1], gap[:-1]
        row = distances(city, outside)
        closer = row < gap
        anchor[closer], gap[closer] = city, row[closer]
    return edges


def minimum_matching(weights: Weights) -> list[Edge]:
    """A perfect matching of least weight in a complete graph, by Edmonds' blossom algorithm.

    >>> minimum_matching(np.array([[0, 2, 9, 9], [2, 0, 1, 9], [9, 1, 0, 2], [9, 9, 2, 0]]))
    [(0, 1), (2, 3)]
    """
    import rustworkx

    if not weights.size:
        return []
    first, second = np.triu_indices(len(weights), 1)
    costs = weights[first, second]
    if costs.dtype.kind == "f":
        # The library counts in 128-bit integers. A power of two keeps every bit of any weight
        # above 2^-47 of the largest, and all but 2^-100 of the largest for the others.
        costs = np.ldexp(costs, 100 - math.frexp(largest(weights))[1])
    whole = [int(cost) for cost in costs.tolist()]
    ceiling = max(whole) + 1
    graph: rustworkx.PyGraph[int, int] = rustworkx.PyGraph()
    graph.add_nodes_from(range(len(weights)))
    gains = (ceiling - cost for cost in whole)
    graph.add_edges_from(list(zip(first.tolist(), second.tolist(), gains, strict=True)))
    pairs = rustworkx.max_weight_matching(graph, max_cardinality=True, weight_fn=int)
    return sorted((min(pair), max(pair)) for pair in pairs)


def _interruptible_matching(weights: Weights) -> tuple[list[Edge], float]:
    """A minimum matching, from a process that Ctrl-C can end, and the CPU time of that process."""
    from noisebench.forking import Fork

    if len(weights) <= _QUICK_MATCHING:
        return minimum_matching(weights), 0.0
    with Fork[list[Edge]](lambda send: send(minimum_matching(weights))) as fork:
        (pairs,) = fork.messages()
    return pairs, fork.seconds


def _euler_circuit(n: int, edges: list[Edge]) -> list[int]:
    """A closed walk from city 0 along every edge once, by Hierholzer's algorithm."""
    exits: list[list[int]] = [[] for _ in range(n)]
    for a, b in edges:
        exits[a].append(b)
        exits[b].append(a)
    path, walk = [0], []
    while path:
        if exits[path[-1]]:
            following = exits[path[-1]].pop()
            exits[following].remove(path[-1])
            path.append(following)
        else:
            walk.append(path.pop())
    return walk
