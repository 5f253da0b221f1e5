"""The fast loops over neighbour lists make the moves that weighing each move alone would."""

import itertools
import math

import numpy as np
import pytest

from noisebench.kernels.clock import Clock
from noisebench.kernels.random import Random
from noisebench.kernels.tsp.neighbour_table import NeighbourTable
from noisebench.kernels.tsp.two_opt.neighbour_list import NeighbourListTwoOpt
from noisebench.problems import Tsp
from noisebench.problems.registry import reduction_of
from tests.support.tours import INSTANCE_KINDS, instance_of

KINDS = [*INSTANCE_KINDS, "halves", "tiny", "far", "crowded", "route", "missing roads"]
PATHS = {"default": (None, None), "portable": ("portable", None), "no entries": (None, 0)}


def tour_instance(kind):
    points = np.random.default_rng(0).random((30, 2))
    if kind == "halves":  # many distances are rounded up by exactly 1/2
        return Tsp.from_points(np.floor(points * (12, 2)) / 2, rounding="nearest")
    if kind == "tiny":  # squares underflow
        return Tsp.from_points(points * 1e-161, metric="att")
    if kind == "far":  # long edges make sums round
        return Tsp.from_points(points + 1e9 * (np.arange(30) % 7)[:, None])
    if kind == "crowded":  # the regions have lists of several blocks, and an empty one
        return Tsp.from_points([*np.random.default_rng(0).random((140, 2)), (50, 50)])
    if kind == "route":
        return reduction_of(Tsp.from_points(points).with_route(fixed_edges=[(1, 2)])).instance
    if kind == "missing roads":
        matrix = Tsp.from_points(points).matrix
        return reduction_of(Tsp(np.where(matrix > 0.5, np.inf, matrix))).instance
    return instance_of(kind, 30)


def search_of(kind, way):
    """A search at a random tour, and its lists."""
    tsp, (path, most_entries) = tour_instance(kind), PATHS[way]
    distances = tsp.kernel_distances if tsp.geometry is None else tsp.geometry.kernel_distances()
    lists = tsp.region_lists if kind in ("crowded", "ceiling") else tsp.nearest
    table = NeighbourTable(distances, lists, most_entries)
    search = NeighbourListTwoOpt(table, Clock(), Random(1), None, path)
    search.randomise()
    return search, lists


def trials_of(twin, lists, exploration):
    """The moves that a search with the twin's stream tries, once it has loaded its tour again."""
    start = twin.random_move()
    if exploration == "systematic":
        sweep = [(c, k) for c in lists.order.tolist() for k in range(twin.count_options(c))]
        yield from itertools.islice(itertools.cycle(sweep), sweep.index(start), None)
    while True:
        yield twin.random_move()


def search_and_twin(kind, way, exploration):
    (search, lists), (twin, _) = search_of(kind, way), search_of(kind, way)
    search.load(twin.solution())
    return search, twin, trials_of(twin, lists, exploration)


@pytest.mark.parametrize("exploration", ["systematic", "random"])
@pytest.mark.parametrize("way", PATHS)
@pytest.mark.parametrize("kind", KINDS)
def test_a_move_passes_a_threshold_just_above_its_delta_and_not_one_at_it(kind, way, exploration):
    search, twin, trials = search_and_twin(kind, way, exploration)
    for k, move in enumerate(itertools.islice(trials, 300)):
        delta = twin.weigh(*move)
        threshold = max(delta, 0) if math.isfinite(delta) else 1e300
        threshold = math.nextafter(threshold, math.inf) if k % 3 else threshold
        search.walk(1, "threshold", threshold, exploration)
        if delta < threshold:
            twin.move(*move)
        assert search.clock.accepted == twin.clock.accepted
    assert search.solution().tolist() == twin.solution().tolist()


@pytest.mark.parametrize("exploration", ["systematic", "random"])
@pytest.mark.parametrize("way", PATHS)
@pytest.mark.parametrize("kind", KINDS)
def test_long_walks_make_the_moves_of_single_trials(kind, way, exploration):
    search, twin, trials = search_and_twin(kind, way, exploration)
    threshold = 0.2 * abs(search.cost) / search.length
    for count in (700, 1, 300, 3000 if kind == "crowded" else 77):
        search.walk(count, "threshold", threshold, exploration)
        for move in itertools.islice(trials, count):
            if twin.weigh(*move) < threshold:
                twin.move(*move)
        assert search.solution().tolist() == twin.solution().tolist()


@pytest.mark.parametrize("way", PATHS)
@pytest.mark.parametrize("kind", KINDS)
def test_a_city_s_moves_weighed_together_have_their_single_deltas(kind, way):
    search, _ = search_of(kind, way)
    for city in range(0, search.length, 5):
        deltas = [search.weigh(city, k) for k in range(search.count_options(city))]
        assert search.weigh_item(city).tolist() == list(filter(math.isfinite, deltas))
