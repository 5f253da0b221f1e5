"""Randomised local search and the (1+1) evolutionary algorithm."""

from collections import Counter

import numpy as np
import pytest
from scipy import stats

import noisebench as nb
from noisebench.kernels.clock import Clock
from noisebench.kernels.evolution import evolve
from noisebench.kernels.random import Random
from noisebench.kernels.tsp.two_opt.neighbour_list import MatrixFreeTwoOpt

PROBLEMS = [nb.Tsp, nb.Lop, nb.Cpp]
# Swaps have no way of their own to mutate, like the neighbourhoods that users write.
SEARCHES = [(problem, None) for problem in PROBLEMS]
SEARCHES += [(nb.Tsp, name) for name in ("nearest", "wide", "1-next-opt")]


def instance_of(problem, n, scale=1):
    matrix = np.random.default_rng(n).integers(-9, 10, (n, n))
    return problem((matrix if problem is nb.Lop else matrix + matrix.T) * scale)


def search_on(instance, clock, name=None):
    if name == "wide":
        return MatrixFreeTwoOpt(instance.kernel_distances, clock, Random(0), segments=4)
    return instance.neighbourhood(name or instance.neighbourhoods()[0], clock, Random(0))


def reachable(instance, search, start, count):
    """The law of the solution after so many single moves; None where one does not exist."""
    law = Counter({start: 1.0})
    for _ in range(count):
        law, before = Counter({None: law.pop(None, 0)}), law
        for solution, chance in before.items():
            search.load(solution)
            moves = [(i, k) for i in range(search.items) for k in range(search.count_options(i))]
            for move in moves:
                search.load(solution)
                reached = None
                if np.isfinite(search.weigh(*move)):
                    search.move(*move)
                    reached = tuple(instance.check(search.solution()))
                law[reached] += chance / len(moves)
    return law


@pytest.mark.parametrize("count", [1, 2, 4])
@pytest.mark.parametrize(("problem", "name"), SEARCHES)
def test_a_mutant_follows_the_law_of_single_moves(problem, name, count):
    instance, clock, draws = instance_of(problem, 5), Clock(), 3000
    search = search_on(instance, clock, name)
    start = (0, 1, 1, 2, 0) if problem is nb.Cpp else (0, 1, 2, 3, 4)
    sign = 1 if instance.sense == "min" else -1
    expected = Counter()
    for solution, chance in reachable(instance, search, start, count).items():
        passes = solution and sign * instance.value(solution) <= sign * instance.value(start)
        expected[solution if passes else start] += chance * draws
    seen = Counter()
    for _ in range(draws):
        search.load(start)
        with clock.share(1):
            evolve(search, [0.0] * (count - 1) + [1.0])
        seen[tuple(instance.check(search.solution()))] += 1
    assert len(seen) > 1
    assert set(seen) <= set(expected)
    assert stats.chisquare([seen[s] for s in expected], list(expected.values())).pvalue > 1e-3


@pytest.mark.parametrize("scale", [1, 2**50 + 1, 0.37])
@pytest.mark.parametrize(("problem", "name"), SEARCHES)
def test_the_cost_stays_true_and_never_rises(problem, name, scale):
    instance, clock = instance_of(problem, 14, scale), Clock()
    search = search_on(instance, clock, name)
    for _ in range(30):
        search.randomise()
        for _ in range(30):
            before = search.cost
            with clock.share(1):
                evolve(search, [0.1] * 10)
            assert search.cost - before < 1e-9
        sign = 1 if problem is nb.Tsp else -1
        assert abs(search.cost - sign * instance.value(search.solution())) < 1e-9
        assert abs(search.best_cost - sign * instance.value(search.best_solution())) < 1e-9
    assert clock.accepted > 50


@pytest.mark.parametrize("rate", [0.1, 1, 7])
@pytest.mark.parametrize("zero", ["substitute", "plus-one"])
def test_the_number_of_moves_is_poisson(zero, rate):
    draws = 100_000
    result = nb.solve(instance_of(nb.Tsp, 20), "ea", budget=draws, rate=rate, zero=zero)
    seen = np.cumsum(result.details["mutants"])
    assert seen[-1] == result.trials == draws
    at_most = stats.poisson.cdf(np.arange(len(seen)) + (zero == "substitute"), rate)
    # Dvoretzky, Kiefer and Wolfowitz: a true sample strays further once in 1,500.
    assert np.abs(seen / draws - at_most).max() < 2 / draws**0.5


@pytest.mark.parametrize("method", ["rls", "ea"])
@pytest.mark.parametrize("problem", [nb.Tsp, nb.Lop])
def test_ties_are_accepted(problem, method):
    assert nb.solve(problem(np.zeros((8, 8))), method, budget=500).accepted == 500


@pytest.mark.parametrize("n", [1, 2, 3, 4])
@pytest.mark.parametrize("problem", PROBLEMS)
def test_long_chains_fit_tiny_instances(problem, n):
    instance = instance_of(problem, n)
    result = nb.solve(instance, "ea", budget=300, rate=100)
    assert result.trials <= 300
    assert result.value == instance.value(result.solution)


def test_ea_leaves_the_local_optima_that_hold_rls():
    instance = nb.Tsp.from_points(np.random.default_rng(1).random((25, 2)))
    stuck = max((nb.solve(instance, "rls", budget=20_000, seed=s) for s in range(8)), key=value_of)
    again = {"budget": 1_000_000, "start": list(stuck.solution)}
    assert nb.solve(instance, "rls", **again).value == pytest.approx(stuck.value)
    assert nb.solve(instance, "ea", **again).value < stuck.value - 0.01


def value_of(result):
    return result.value


@pytest.mark.parametrize("problem", PROBLEMS)
def test_batches_change_no_result(problem):
    instance = instance_of(problem, 40)
    fresh, used = (search_on(instance, Clock()) for _ in range(2))
    fresh.load(range(40))
    used.load(range(40))
    used.descend("systematic")  # this lets its batches grow, and draws no random number
    results = []
    for search in (fresh, used):
        search.load(range(40))
        with search.clock.share(3000):
            results.append((evolve(search, [0.7, 0.2, 0.1]).tolist(), search.solution().tolist()))
    assert results[0] == results[1]
