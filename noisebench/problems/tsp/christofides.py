"""Christofides' tour, which is at most 3/2 of the shortest if distances are metric."""

from __future__ import annotations

import math
import time
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from noisebench.errors import InputError
from noisebench.problems.instance import Solution
from noisebench.problems.weights import Weights, largest

if TYPE_CHECKING:
    from noisebench.problems.tsp.instance import Tsp

Edge = tuple[int, int]

MOST_CITIES = 5000  # the matching's time grows with n³, and its memory with n²
_BRIEF = 100  # a matching of so many vertices is too quick to hold up Ctrl-C


class Built(NamedTuple):
    tour: Solution
    seconds: float  # of CPU time


def christofides(tsp: Tsp) -> Built:
    """Joins a minimum spanning tree and a minimum matching of its odd cities, and cuts corners."""
    if tsp.n > MOST_CITIES:
        raise InputError(
            f"{tsp.name} has {tsp.n:,} cities, and start: christofides takes at most "
            f"{MOST_CITIES:,}, since its matching needs cubic time; use start: nearest"
        )
    began = time.thread_time()
    edges = spanning_tree(tsp)
    odd = np.flatnonzero(np.bincount(np.array(edges, np.intp).ravel()) % 2)
    pairs, elsewhere = _interruptible_matching(tsp.distances(odd[:, None], odd))
    edges += [(int(odd[a]), int(odd[b])) for a, b in pairs]
    tour = np.array(list(dict.fromkeys(_circuit(tsp.n, edges))), np.int32)
    tour.setflags(write=False)
    return Built(tour, time.thread_time() - began + elsewhere)


def spanning_tree(tsp: Tsp) -> list[Edge]:
    """Prim's algorithm, a row at a time. SciPy's would take a distance of 0 for a missing edge."""
    outside = np.arange(1, tsp.n)
    anchor, gap = np.zeros_like(outside), np.array(tsp.distances(0, outside))
    edges = []
    while len(outside):
        k = int(gap.argmin())
        city = int(outside[k])
        edges.append((int(anchor[k]), city))
        outside[k], anchor[k], gap[k] = outside[-1], anchor[-1], gap[-1]
        outside, anchor, gap = outside[:-1], anchor[:-1], gap[:-1]
        distances = tsp.distances(city, outside)
        closer = distances < gap
        anchor[closer], gap[closer] = city, distances[closer]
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
    """The matching, and the CPU time that another process spent on it."""
    from noisebench.forking import Fork

    if len(weights) <= _BRIEF:
        return minimum_matching(weights), 0.0
    with Fork[list[Edge]](lambda send: send(minimum_matching(weights))) as fork:
        (pairs,) = fork.messages()
    return pairs, fork.seconds


def _circuit(n: int, edges: list[Edge]) -> list[int]:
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
