"""The kernels behind `auto` on tours, each against a plain computation."""

import numpy as np
import pytest
from scipy.sparse.csgraph import minimum_spanning_tree

from noisebench.kernels.clock import Clock
from noisebench.kernels.random import Random
from noisebench.kernels.tsp.candidate_set.graph import CandidateGraph
from noisebench.kernels.tsp.candidate_set.greedy_tour import greedy_tour
from noisebench.kernels.tsp.candidate_set.one_tree import OneTree
from noisebench.kernels.tsp.chained_lk import ChainedLK
from noisebench.kernels.tsp.eax import EaxPopulation
from noisebench.problems import Tsp
from tests.support.tours import INSTANCE_KINDS, edges_of, instance_of, same_cost, shortest_length


def graph_of(tsp):
    graph = CandidateGraph(tsp.kdtree(), Clock())
    graph.add_tour(greedy_tour(graph, Random(0)))
    return graph


def chained_lk_of(tsp, clock, segments=None):
    tree = OneTree(graph_of(tsp))
    tree.ascend(Clock(), 20)
    search = ChainedLK(
        tsp.kernel_distances, tree.candidates(8), tree.penalties, clock, Random(0), segments
    )
    search.randomise()
    return search


@pytest.mark.parametrize("as_matrix", [False, True])
def test_the_candidate_set_holds_the_nearest_cities_and_bridges_clusters(as_matrix):
    points = np.random.default_rng(0).random((120, 2))
    points[:40] += (50, 0)
    points[40:80] += (20, 70)
    tsp = Tsp.from_points(points)
    tsp = Tsp(tsp.matrix) if as_matrix else tsp
    pairs = CandidateGraph(tsp.kdtree(), Clock()).pairs()
    edges = set(map(frozenset, pairs))
    assert len(edges) == len(pairs)
    assert all({a, b} in edges for a, row in enumerate(tsp.nearest_lists(8)) for b in row)
    assert {frozenset((a // 40, b // 40)) for a, b in pairs} >= edges_of([0, 1, 2])


def test_the_greedy_tour_takes_the_shortest_edges_that_fit():
    tsp = instance_of("real", 9)
    paths, edges = [[city] for city in range(9)], set()
    for a, b in sorted(np.argwhere(np.triu(tsp.matrix)).tolist(), key=lambda e: tsp.matrix[*e]):
        ends = [p[:: 1 if p[0] in (a, b) else -1] for p in paths if {p[0], p[-1]} & {a, b}]
        if len(ends) == 2:
            paths = [p for p in paths if a not in p and b not in p] + [ends[0][::-1] + ends[1]]
            edges.add(frozenset((a, b)))
    assert edges_of(greedy_tour(graph_of(tsp), Random(0))) > edges


def test_without_penalties_the_bound_is_a_spanning_tree_and_two_edges_of_the_first_city():
    tsp = instance_of("real", 200)
    tree, spanning = OneTree(graph_of(tsp)), minimum_spanning_tree(tsp.matrix[1:, 1:]).toarray()
    tree.ascend(Clock(), 1)
    assert tree.bound == pytest.approx(spanning.sum() + np.sort(tsp.matrix[0])[:3].sum())
    assert all(b in tree.candidates(8)[a] for a, b in np.argwhere(spanning) + 1)


@pytest.mark.parametrize("seed", range(3))
def test_penalties_raise_the_bound_to_near_the_optimum(seed):
    tsp = instance_of("real", 9, seed)
    tree = OneTree(graph_of(tsp))
    tree.ascend(Clock(), 100)
    assert 0.95 < tree.bound / shortest_length(tsp) < 1 + 1e-6


@pytest.mark.parametrize("kind", INSTANCE_KINDS)
def test_chained_lin_kernighan_keeps_true_costs(kind):
    tsp, clock = instance_of(kind, 70), Clock(30_000)
    search = chained_lk_of(tsp, clock)
    first = search.cost
    search.local_search()
    descended = search.cost
    search.kick(20)
    assert search.best_cost <= descended <= first
    assert clock.trials == 30_000
    assert same_cost(search.cost, tsp.value(search.solution()))
    assert same_cost(search.best_cost, tsp.value(search.best_solution()))


def test_the_number_of_segments_changes_no_kick():
    tsp, tours = instance_of("rounded", 300), set()
    for segments in (3, 40, 20_000):
        search = chained_lk_of(tsp, Clock(200_000), segments)
        search.local_search()
        search.kick(3)
        tours.add((*search.solution(), *search.best_solution()))
    assert len(tours) == 1


@pytest.mark.parametrize("kind", [kind for kind in INSTANCE_KINDS if kind != "zero"])
@pytest.mark.parametrize("width", [1, 6])
def test_eax_children_are_shorter_tours_of_the_stated_length(kind, width):
    tsp, random = instance_of(kind, 50), Random(0)
    population = EaxPopulation(tsp.kernel_distances, tsp.nearest_lists(width), 6, Clock(), random)
    for _ in range(6):
        population.add(random.permutation(50))
    first = population.lengths()
    for _ in range(8):
        before = population.lengths()
        assert population.breed() == np.less(population.lengths(), before).sum()
        assert population.lengths() == pytest.approx(
            [tsp.value(population.tour(k)) for k in range(6)]
        )
    assert kind == "huge" or population.best_cost() < min(first)


def good_population(tsp, size, clock):
    search, random = chained_lk_of(tsp, Clock()), Random(0)
    population = EaxPopulation(tsp.kernel_distances, tsp.nearest_lists(8), size, clock, random)
    for _ in range(size):
        search.load(random.permutation(tsp.n))
        search.local_search()
        population.add(search.solution())
    return population


@pytest.mark.parametrize("clusters", [1, 5])
@pytest.mark.parametrize("trials", [30_000, 90_000, None])
def test_eax_keeps_tours_and_lengths_through_many_broods_and_large_subtours(clusters, trials):
    rng = np.random.default_rng(0)
    tsp = Tsp.from_points(rng.random((1000, 2)) + 20 * rng.integers(0, clusters, (1000, 1)))
    clock = Clock(trials)
    population = good_population(tsp, 5, clock)
    first = population.best_cost()
    for _ in range(12):
        population.breed()
        tours = [population.tour(k) for k in range(5)]
        assert population.lengths() == pytest.approx([tsp.value(tour) for tour in tours])
    if trials:
        assert clock.trials <= trials
    else:
        assert max(population.lengths()) < first


def test_only_the_fittest_tours_are_replaced_if_asked():
    population = good_population(
        Tsp.from_points(np.random.default_rng(0).random((500, 2))), 6, Clock()
    )
    before = np.array(population.lengths())
    assert population.breed(2) == 2
    assert set(np.flatnonzero(population.lengths() < before)) == set(before.argsort()[:2])


def test_a_population_takes_only_tours():
    tsp = instance_of("real", 5)
    population = EaxPopulation(tsp.kernel_distances, tsp.nearest_lists(2), 1, Clock(), Random(0))
    with pytest.raises(ValueError, match="not a tour"):
        population.add([0, 1, 2, 3, 3])
    population.add(range(5))
    with pytest.raises(ValueError, match="full"):
        population.add(range(5))
