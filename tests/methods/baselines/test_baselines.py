"""The standard baselines against naive twins, and against repeated descents."""

from collections import Counter
from itertools import combinations
from statistics import mean

import pytest
from scipy import stats

import noisebench as nb
from noisebench.kernels.baselines.loops import Perturbation, TabuSearch, accept_late
from noisebench.problems.generators import generate
from tests.support.tours import all_moves
from tests.support.twins import random_instance, search_on


def moves_of_a_random_walk(search):
    """Yields the 2-opt moves that a search draws, by accepting each and seeing what it reverses."""
    while True:
        before = search.solution()
        search.walk(1, "threshold", 1e308, "random")
        changed = (search.solution() != before).nonzero()[0]
        yield changed[0] - 1, changed[-1] - changed[0] - 1


@pytest.mark.parametrize("length", [1, 7, 32, 100])
@pytest.mark.parametrize("real", [False, True])
def test_late_acceptance_in_blocks_is_the_search_that_compares_each_trial(length, real):
    tsp = random_instance("tsp", 25, real=real)
    search, twin = (search_on(tsp, trials=3000) for _ in range(2))
    accept_late(search, length)
    moves = moves_of_a_random_walk(search_on(tsp))
    history = [twin.cost] * length
    for trial in range(3000):
        move, at = next(moves), trial % length
        if (delta := twin.weigh(*move)) <= 0 or delta < history[at] - twin.cost:
            twin.move(*move)
        history[at] = min(history[at], twin.cost)
    assert search.solution().tolist() == twin.solution().tolist()
    assert search.clock.accepted == twin.clock.accepted


def test_late_acceptance_converges_later_with_a_longer_history():
    trials = []
    for length in (50, 500):
        search = search_on(random_instance("tsp", 40))
        assert accept_late(search, length, 2 * search.moves)
        trials.append(search.clock.trials)
    assert trials[1] > 3 * trials[0]


def next_by_the_rules(twin, until, iteration, keys):
    """The best moves that are not tabu, or that lead to a new best solution."""
    deltas = {
        move: delta
        for move in all_moves(twin)
        if (delta := twin.weigh(*move)) + twin.cost < twin.best_cost - 1e-9
        or all(until.get(key, -1) < iteration for key in keys(twin.attributes(*move)[1]))
    }
    return [move for move, delta in deltas.items() if delta < min(deltas.values()) + 1e-9]


def follow_tabu_search(instance, by_item, tenure):
    """Checks the kernel against the rules for as long as they decide. Counts its uphill moves."""
    twin, until, trials, uphill = search_on(instance), {}, 0, 0

    def keys(attributes):
        return [attribute[0] if by_item else attribute for attribute in attributes]

    for iteration in range(30):
        trials += twin.moves
        search = search_on(instance, trials=trials)
        assert TabuSearch(search, tenure, tenure, by_item).search_until_stuck(99) == iteration + 1
        move, *ties = next_by_the_rules(twin, until, iteration, keys)
        assert search.cost == pytest.approx(twin.cost + twin.weigh(*move))
        uphill += twin.weigh(*move) > 0
        if ties:  # two moves lead to one solution, and the kernel takes either
            break
        until |= dict.fromkeys(keys(twin.attributes(*move)[0]), iteration + tenure)
        twin.move(*move)
    return uphill


@pytest.mark.parametrize(("problem", "by_item"), [("tsp", False), ("lop", True), ("cpp", True)])
@pytest.mark.parametrize("tenure", [1, 4])
def test_tabu_search_makes_the_best_admissible_move(problem, by_item, tenure):
    instances = (random_instance(problem, 12, seed, real=True) for seed in range(8))
    assert sum(follow_tabu_search(instance, by_item, tenure) for instance in instances) > 3


def test_a_double_bridge_reorders_four_parts_and_any_is_as_likely():
    search, counts = search_on(random_instance("tsp", 8)), Counter()
    perturbation = Perturbation(search, 1, 1, bridges=True)
    for _ in range(3500):
        search.load(range(8))
        perturbation.apply()
        counts[tuple(search.solution().tolist())] += 1
    cuts = combinations(range(8), 4)
    parts = (
        [*range(a), *range(c, d), *range(b, c), *range(a, b), *range(d, 8)] for a, b, c, d in cuts
    )
    assert set(counts) == set(map(tuple, parts))
    assert stats.chisquare(list(counts.values())).pvalue > 1e-3


def test_iterated_search_gains_by_going_back_from_a_worse_optimum():
    tsp = generate("tsp-uniform", {"n": 100})
    better, always = (nb.solve(tsp, "ils", "2000NS", acceptance=a) for a in ("better", "always"))
    assert better.value < always.value
    assert min(better.details["iterations"], always.details["iterations"]) > 100


@pytest.mark.parametrize("method", ["tabu", "lahc", "ils"])
@pytest.mark.parametrize(
    ("family", "n"),
    [("tsp-uniform", 120), ("atsp-random", 80), ("lop-random", 80), ("cpp-random", 120)],
)
def test_each_beats_repeated_descents_in_equal_trials(method, family, n):
    instance = generate(family, {"n": n})
    ours, theirs = (
        mean(nb.solve(instance, name, "400NS", seed).value for seed in range(3))
        for name in (method, "repeated-descent")
    )
    assert ours < theirs if instance.sense == "min" else ours > theirs


def test_parameters_that_do_not_suit_the_problem_are_refused():
    with pytest.raises(nb.InputError, match="a double bridge needs a tour"):
        nb.solve(random_instance("lop", 5), "ils", 10, perturbation="double-bridge")
    with pytest.raises(nb.InputError, match="move no single item"):
        nb.solve(random_instance("tsp", 5), "tabu", 10, forbid="item")


def test_tabu_search_without_patience_never_restarts():
    instance = random_instance("tsp", 30)
    restarts = [nb.solve(instance, "tabu", "200NS", patience=p).details["restarts"] for p in (0, 3)]
    assert restarts[0] == 0 < restarts[1]
