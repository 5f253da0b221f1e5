"""A perturbed descent ends at a local optimum of the perturbed data, with true costs intact."""

import numpy as np
import pytest

from noisebench import Cpp, Lop, Tsp
from noisebench.kernels.clock import Clock
from noisebench.kernels.noised_weights import NoisedWeights
from noisebench.kernels.random import Random
from noisebench.kernels.tsp.two_opt.neighbour_list import MatrixFreeTwoOpt
from noisebench.problems.noised_data import NOISE_KINDS

N = 40
RAW = np.random.default_rng(3).integers(-50, 100, (N, N))
POINTS = np.random.default_rng(4).random((N, 2)) * 100
SPIKED = np.abs(RAW + RAW.T) + 10**13 * (np.add.outer(range(N), range(N)) % 7 == 0)
INSTANCES = {
    "tsp": Tsp(RAW + RAW.T),
    "tsp-real": Tsp.from_points(POINTS),
    "tsp-spiked": Tsp(SPIKED),
    "lop": Lop(RAW),
    "lop-tiny": Lop(RAW * 1e-200),
    "cpp": Cpp(RAW + RAW.T - 50),
    "cpp-huge": Cpp((RAW + RAW.T - 50) * 1e200),
}


def descended(instance, name=None):
    search = instance.neighbourhood(name or instance.neighbourhoods()[0], Clock(), Random(0))
    search.randomise()
    search.descend()
    return search


def assert_true_costs(instance, search):
    sign = 1 if instance.sense == "min" else -1
    assert sign * search.cost == pytest.approx(instance.value(search.solution()), 1e-9, 0)
    assert sign * search.best_cost == pytest.approx(instance.value(search.best_solution()), 1e-9, 0)


def is_local_optimum(instance, solution, name=None):
    search = instance.neighbourhood(name or instance.neighbourhoods()[0], Clock(), Random(0))
    search.load(solution)
    search.descend()
    return search.clock.accepted == 0


@pytest.mark.parametrize("kind", NOISE_KINDS)
@pytest.mark.parametrize("name", INSTANCES)
def test_a_descent_on_a_perturbed_matrix(name, kind):
    instance = INSTANCES[name]
    search = descended(instance)
    noised = instance.noised_descent(kind, instance.neighbourhoods()[0], search)
    for _ in range(3):
        trials, cost = search.clock.trials, search.cost
        noised.descend(instance.weight_scale("mean-weight") if kind == "noise" else 0.3)
        assert search.clock.trials - trials >= search.moves
        assert search.cost != cost
        assert_true_costs(instance, search)
        seen = noised.matrix
        as_seen = Lop(np.triu(seen)) if instance.problem == "lop" else type(instance)(seen)
        assert is_local_optimum(as_seen, search.solution())


@pytest.mark.parametrize("kind", NOISE_KINDS)
@pytest.mark.parametrize("name", INSTANCES)
def test_at_rate_zero_a_local_optimum_stays(name, kind):
    instance = INSTANCES[name]
    search = descended(instance)
    accepted = search.clock.accepted
    instance.noised_descent(kind, instance.neighbourhoods()[0], search).descend(0)
    assert search.clock.accepted == accepted


@pytest.mark.parametrize("kind", NOISE_KINDS)
@pytest.mark.parametrize("name", ["tsp", "tsp-real"])
def test_a_two_level_tour_descends_by_the_same_weights_without_tabulating_them(name, kind):
    instance, rate = INSTANCES[name], 20 if kind == "noise" else 0.1
    search = MatrixFreeTwoOpt(instance.kernel_distances, Clock(), Random(5))
    search.load(np.arange(N))
    # An equal stream gives noised weights with the same keys.
    other = MatrixFreeTwoOpt(instance.kernel_distances, Clock(), Random(5))
    other.load(np.arange(N))
    instance.noised_descent(kind, "2-opt", other)
    noise, seen = NoisedWeights(N, kind, "symmetric", other.random), np.zeros((N, N), np.int64)
    noise.draw(rate)
    noise.fill(instance.matrix, seen, 2**30, Clock())

    instance.noised_descent(kind, "2-opt", search).descend(rate)
    assert is_local_optimum(Tsp(seen), search.solution())
    assert not is_local_optimum(instance, search.solution())
    assert_true_costs(instance, search)


@pytest.mark.parametrize("neighbourhood", ["nearest", "regions"])
def test_a_restricted_descent_keeps_to_its_moves(neighbourhood):
    instance = Tsp.from_points(np.random.default_rng(0).random((300, 2)))
    search = descended(instance, neighbourhood)
    noised = instance.noised_descent("noise", neighbourhood, search)
    trials, accepted = search.clock.trials, search.clock.accepted
    noised.descend(0)
    assert (search.clock.trials - trials, search.clock.accepted) == (search.moves, accepted)
    noised.descend(0.05)
    assert not is_local_optimum(instance, search.solution(), neighbourhood)
    noised.descend(0)
    assert is_local_optimum(instance, search.solution(), neighbourhood)
    assert_true_costs(instance, search)
