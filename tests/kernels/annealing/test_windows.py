"""The annealer of an order's windows."""

import numpy as np
import pytest

import noisebench as nb
from noisebench.kernels.clock import Clock
from noisebench.kernels.lop.windows import WindowAnnealer
from noisebench.kernels.random import Random
from tests.support.twins import optimum, random_instance, search_on

WINDOW = 8 * 24 * 23  # the trials of one full window


def improved(instance, order, trials, seed=0):
    clock = Clock(trials)
    result = WindowAnnealer(instance.margins, clock, Random(seed)).improve(order)
    assert clock.trials <= trials
    instance.check(result)
    return result


@pytest.mark.parametrize("n", [1, 2, 3, 23, 24, 25, 70])
@pytest.mark.parametrize("unit", [0, 1, 1e-9, 2**40])
def test_an_order_never_gets_worse(n, unit):
    instance = nb.Lop(np.random.default_rng(n).integers(0, 100, (n, n)) * unit)
    order = np.arange(n)
    for seed in range(20):
        before, order = instance.value(order), improved(instance, order, WINDOW, seed)
        assert instance.value(order) >= before


def test_weights_lost_in_rounding_are_not_given_away():
    matrix = np.triu(np.ones((20, 20), np.int64), 1)
    matrix[0, 19] = 10**12
    assert improved(nb.Lop(matrix), np.arange(20), 50 * WINDOW).tolist() == list(range(20))


@pytest.mark.parametrize("seed", range(4))
def test_a_small_order_becomes_optimal(seed):
    instance = random_instance("lop", 7, seed)
    assert instance.value(improved(instance, np.arange(7), 10 * WINDOW)) == optimum(instance)


def test_it_improves_on_a_descent():
    instance = random_instance("lop", 100)
    search = search_on(instance)
    search.descend()
    start = search.solution()
    assert instance.value(improved(instance, start, 200 * WINDOW)) > instance.value(start)
    assert start.tolist() == search.solution().tolist()


def test_a_budget_too_short_for_a_window_changes_nothing():
    instance = random_instance("lop", 30)
    assert improved(instance, np.arange(30), WINDOW - 1).tolist() == list(range(30))


@pytest.mark.parametrize("wrong", [[0, 1], [0, 1, 3], [-1, 0, 1]])
def test_what_is_no_order_is_refused(wrong):
    with pytest.raises(ValueError, match="not a solution"):
        improved(random_instance("lop", 3), wrong, WINDOW)
