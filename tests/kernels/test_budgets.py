"""Budgets, interruptions and traces."""

import signal
import threading
import time

import numpy as np
import pytest

from noisebench.kernels.clock import Clock
from noisebench.kernels.evolution import evolve
from noisebench.kernels.random import Random
from noisebench.kernels.trace import Trace
from noisebench.kernels.tsp.metric import Distances
from noisebench.kernels.tsp.two_opt.neighbour_list import MatrixFreeTwoOpt
from tests.support.twins import CLASSES, random_instance, search_on


def test_a_share_is_a_budget_within_the_budget():
    search = search_on(random_instance("lop", 30), trials=1000)
    clock = search.clock
    search.walk(29, "uniform", 1)
    with clock.share(100):
        search.walk(None, "uniform", 1)
        assert (clock.total, clock.used, clock.progress, clock.exhausted) == (100, 100, 1, True)
    assert (clock.trials, clock.left, clock.exhausted) == (129, 871, False)
    with clock.share(1e9):
        assert clock.total == 871


@pytest.mark.parametrize("problem", CLASSES)
@pytest.mark.parametrize("exploration", ["systematic", "random"])
def test_cutting_a_walk_in_pieces_changes_nothing(problem, exploration):
    instance = random_instance(problem, 40)
    whole, pieces = search_on(instance), search_on(instance)
    whole.walk(77 * 500, "logarithmic", 20, exploration)
    for _ in range(500):
        pieces.walk(77, "logarithmic", 20, exploration)
    assert whole.solution().tolist() == pieces.solution().tolist()


@pytest.mark.parametrize("problem", ["lop", "cpp"])
@pytest.mark.parametrize("law", ["logarithmic", "data"])
def test_making_choices_one_by_one_changes_nothing(problem, law):
    instance = random_instance(problem, 40)
    whole, pieces = search_on(instance), search_on(instance)
    for rate in (200, 40, 10):
        for _ in range(700):
            pieces.walk(1, law, rate)
        whole.walk(pieces.clock.trials - whole.clock.trials, law, rate)
        assert whole.solution().tolist() == pieces.solution().tolist()
    assert whole.decisions == pieces.decisions == 2100


@pytest.mark.parametrize("problem", CLASSES)
def test_a_deadline_ends_a_walk(problem):
    search = search_on(random_instance(problem, 300), seconds=0.02)
    search.walk(None, "uniform", 1000)
    assert search.clock.exhausted
    assert search.clock.seconds >= 0.02


def test_a_deadline_ends_an_evolution_whose_mutants_are_made_and_undone():
    distances = Distances(np.random.default_rng(0).random((4000, 2)), "euclidean")
    ended = threading.Event()

    def run():
        search = MatrixFreeTwoOpt(distances, clock := Clock(seconds=1000), Random(0))
        search.randomise()
        with clock.share(0.05):
            evolve(search, [0, 0, 1])
        ended.set()

    # A batch that never ends cannot be interrupted, so the watchdog is another thread.
    threading.Thread(target=run, daemon=True).start()
    assert ended.wait(timeout=60)


def test_sleep_is_not_cpu_time():
    before = time.thread_time()
    clock = Clock()
    time.sleep(0.05)
    # The clock may run ahead of the thread's true CPU time by 0.1 ms, whatever the load.
    assert clock.seconds <= time.thread_time() - before + 2e-4


def test_charged_time_is_spent_and_ends_a_share_before_the_budget():
    clock = Clock(seconds=3000)
    with clock.share(1000):
        assert not clock.exhausted
        clock.charge(1001)
        assert (clock.exhausted, clock.left, clock.progress) == (True, 0, 1)
    assert not clock.exhausted
    clock.charge(2000)
    assert clock.exhausted


@pytest.mark.parametrize("problem", CLASSES)
def test_ctrl_c_from_another_thread_ends_an_endless_walk(problem):
    # The other thread can only send the signal if the kernel lets go of the interpreter. The budget
    # is a watchdog: it ends the walk if the signal never comes.
    search = search_on(random_instance(problem, 100), seconds=120)

    def interrupt_the_walk():
        while not search.clock.trials:
            time.sleep(0.001)
        signal.raise_signal(signal.SIGINT)

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=interrupt_the_walk, daemon=True).start()
    try:
        with pytest.raises(KeyboardInterrupt):
            search.walk(None, "uniform", 100)
    finally:
        signal.signal(signal.SIGINT, previous)
    assert not search.clock.exhausted


def test_a_trace_stays_small_and_keeps_its_ends():
    clock = Clock()
    trace = Trace(clock)
    for step in range(20_000):
        clock.trials = step**3
        trace.offer(-step)
        trace.offer(5)
    trials, seconds, costs = trace.columns()
    assert 100 < len(trials) <= 256
    assert (costs[0], costs[-1]) == (0, -19_999)
    assert trials == [(-cost) ** 3 for cost in costs] == sorted(set(trials))
    assert seconds == sorted(seconds)
