"""Each kernel against its naive twin."""

import math
from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from tests.support.twins import CLASSES, TWINS, instances, random_instance, search_on

LAWS = ["uniform", "logarithmic", "gaussian", "logistic", "threshold", "data", "ties"]
EXPLORATIONS = ["systematic", "random", "semi-exhaustive", "exhaustive"]


def same_cost(instance, found, expected):
    if instance.matrix.dtype.kind == "i":
        return found == (expected if isinstance(found, int) else float(expected))
    return found == pytest.approx(float(expected), abs=1e-9)


@settings(max_examples=60)
@given(instances(), st.integers(0, 99), st.data())
def test_deltas_equal_recomputed_differences(instance, seed, data):
    twin, search = TWINS[instance.problem], search_on(instance, seed)
    for _ in range(4):
        solution = search.solution().tolist()
        cost = twin.cost(instance.matrix, solution)
        assert same_cost(instance, search.cost, cost)
        neighbours = dict(twin.neighbours(solution))
        for item in range(search.items):
            deltas = {o: search.weigh(item, o) for o in range(search.count_options(item))}
            possible = {option: delta for option, delta in deltas.items() if math.isfinite(delta)}
            assert set(possible) == {option for at, option in neighbours if at == item}
            assert search.weigh_item(item).tolist() == pytest.approx(list(possible.values()))
            for option, delta in possible.items():
                after = twin.cost(instance.matrix, neighbours[item, option])
                assert same_cost(instance, delta, after - cost)
        if not neighbours:
            break
        move = data.draw(st.sampled_from(list(neighbours)))
        search.move(*move)
        assert twin.canonical(search.solution().tolist()) == twin.canonical(neighbours[move])


@settings(max_examples=250)
@given(
    instances(),
    st.sampled_from(LAWS),
    st.sampled_from([0, 0.5, 30, 1e17, 1e30]),
    st.sampled_from(EXPLORATIONS),
    st.integers(0, 3000),
)
def test_walks_keep_solutions_valid_and_costs_true(instance, law, rate, exploration, trials):
    twin, search = TWINS[instance.problem], search_on(instance, trials=trials)
    first = search.cost
    search.walk(None, law, rate, exploration)
    assert search.clock.trials == (trials if search.moves else 0)
    for solution, cost in (
        (search.solution(), search.cost),
        (search.best_solution(), search.best_cost),
    ):
        instance.check(solution)
        assert same_cost(instance, cost, twin.cost(instance.matrix, solution.tolist()))
    assert search.best_cost <= min(first, search.cost)


@settings(max_examples=100)
@given(instances(), st.sampled_from(EXPLORATIONS))
def test_descents_end_at_a_local_optimum(instance, exploration):
    twin, search = TWINS[instance.problem], search_on(instance)
    assert search.descend(exploration)
    solution = search.solution().tolist()
    threshold = twin.cost(instance.matrix, solution)
    threshold -= 1e-9 if instance.matrix.dtype.kind == "f" else 0
    assert all(
        twin.cost(instance.matrix, other) >= threshold for _, other in twin.neighbours(solution)
    )


@pytest.mark.parametrize("problem", CLASSES)
def test_an_exhaustive_step_takes_the_best_neighbour(problem):
    instance = random_instance(problem, 12)
    twin, search = TWINS[problem], search_on(instance)
    neighbours = [other for _, other in twin.neighbours(search.solution().tolist())]
    moves = search.moves
    search.walk(1, "uniform", 0, "exhaustive")
    assert search.cost == min(twin.cost(instance.matrix, other) for other in neighbours)
    assert (search.clock.trials, search.clock.accepted) == (moves, 1)


def test_the_systematic_scan_goes_on_after_an_accepted_move():
    instance = random_instance("tsp", 14)
    twin, search = TWINS["tsp"], search_on(instance)
    first = search.solution().tolist()
    pairs = [move for move, _ in twin.neighbours(first)]
    search.walk(150, "threshold", 10, "systematic")

    def scanned_from(start):
        tour = first
        for step in range(start, start + 150):
            i, option = pairs[step % len(pairs)]
            j = i + 2 + option
            other = tour[: i + 1] + tour[j:i:-1] + tour[j + 1 :]
            change = instance.value(other) - instance.value(tour)
            tour = other if change < 10 else tour
        return tour

    assert search.solution().tolist() in map(scanned_from, range(len(pairs)))


@pytest.mark.parametrize("problem", CLASSES)
def test_random_moves_are_uniform(problem):
    search = search_on(random_instance(problem, 7))
    counts = Counter(search.random_move() for _ in range(20_000))
    assert len(counts) == search.moves
    assert stats.chisquare(list(counts.values())).pvalue > 1e-4


@pytest.mark.parametrize("problem", CLASSES)
def test_the_best_solution_survives_restarts(problem):
    search = search_on(random_instance(problem, 20))
    search.descend()
    best, cost = search.solution().tolist(), search.cost
    search.randomise()
    assert search.cost > cost == search.best_cost
    search.restore_best()
    twin = TWINS[problem]
    assert (twin.canonical(search.solution().tolist()), search.cost) == (twin.canonical(best), cost)


@pytest.mark.parametrize("problem", CLASSES)
@pytest.mark.parametrize("solution", [[0, 1, 2], [0, 1, 2, 9], [0, 1, -1, 2]])
def test_a_bad_solution_is_refused(problem, solution):
    with pytest.raises(ValueError, match="not a solution"):
        search_on(random_instance(problem, 4)).load(solution)
