import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import noisebench as nb
from noisebench.kernels.random import Random
from noisebench.problems.tsp.instance import MATRIX_LIMIT
from tests.support.tours import INSTANCE_KINDS, instance_of, same_cost, shortest_length


@pytest.mark.parametrize("kind", INSTANCE_KINDS)
def test_tiny_instances_are_solved_to_optimality(kind):
    for n in (1, 2, 3, 4, 5, 8):
        tsp = instance_of(kind, n)
        assert same_cost(nb.solve(tsp, "auto", budget=10_000).value, shortest_length(tsp))


@settings(max_examples=40, deadline=None)
@given(
    st.sampled_from(INSTANCE_KINDS), st.integers(1, 60), st.integers(1, 60_000), st.integers(0, 99)
)
def test_a_budget_in_trials_is_kept_and_gives_the_same_run(kind, n, trials, seed):
    tsp = instance_of(kind, n, seed)
    first, second = (nb.solve(tsp, "auto", budget=trials, seed=seed) for _ in range(2))
    assert first.trials == second.trials <= trials
    assert list(first.solution) == list(second.solution)


@pytest.mark.parametrize("budget", [1, "0.001ms", "50ms"])
def test_a_large_instance_gets_a_tour_from_any_budget(budget):
    tsp = instance_of("real", MATRIX_LIMIT + 500)
    value = nb.solve(tsp, "auto", budget=budget).value
    if budget == 1:  # how far a time budget gets depends on the machine
        assert value < tsp.value(np.arange(tsp.n)) / 5
    assert "matrix" not in vars(tsp)


def test_a_start_is_never_lost():
    tsp = instance_of("matrix", 80)
    start = tsp.value(tsp.start("nearest", Random(0)))
    assert nb.solve(tsp, "auto", budget=1, start="nearest").value <= start


def test_tours_are_bred_only_if_the_budget_allows():
    tsp = instance_of("real", 300)
    short, long = (nb.solve(tsp, "auto", budget=trials) for trials in (50_000, 2_000_000))
    assert short.details["populations"] == []
    assert long.details["populations"][0] >= 10
    assert long.value <= short.value + 1e-9


@pytest.mark.parametrize("name", ["gr120.tsp", "si175.tsp", "kroA200.tsp", "gr202.tsp"])
def test_small_library_instances_reach_their_optimum(data, name):
    assert nb.solve(nb.load(data / "tsplib" / name), "auto", budget=3_000_000).gap == 0
