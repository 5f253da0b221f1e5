import math

import pytest

import noisebench as nb
from noisebench.plugin import Params, method
from noisebench.problems.generators import generate
from tests.support.plugins import module_of

pytestmark = pytest.mark.usefixtures("among_the_examples")

TOUR = generate("tsp-uniform", {"n": 30})


@method("singles")
def singles(run):
    search = run.search()
    while True:  # it never looks at the budget
        move = search.random_move()
        if search.weigh(*move) < 0:
            search.move(*move)


@method("batches")
def batches(run):
    search = run.search()
    while True:
        search.walk(0.5, "uniform", 0.1)
        search.randomise()


@method("sampling")
def sampling(run):
    while True:
        run.offer(run.random.permutation(run.instance.n))


@pytest.mark.parametrize("own", [singles, batches, sampling], ids=lambda own: own.name)
def test_the_budget_holds_even_for_a_method_that_ignores_it(own):
    for trials in (1, 700):
        record = nb.solve(TOUR, own, trials)
        assert record.trials == trials
        assert record.value == TOUR.value(record.solution) == record.trace.value[-1]
    assert len(record.trace.value) > 2
    assert nb.solve(TOUR, own, "5ms").cpu_seconds >= 0.005  # it is ended, and not before its time


@pytest.mark.parametrize("n", [1, 2, 3, 12])
@pytest.mark.parametrize("family", ["tsp-uniform", "lop-random", "cpp-random"])
def test_a_method_ends_on_any_problem_and_size(family, n):
    instance = generate(family, {"n": n})
    for own in (module_of("waves.py").waves, singles):
        assert nb.solve(instance, own, 2000).trials <= 2000


def test_batches_are_the_kernels_own():
    @method("ties")
    def ties(run):
        run.search().walk(None, "ties", 0, "random")

    assert nb.solve(TOUR, ties, 5000).solution == nb.solve(TOUR, "rls", 5000).solution


def test_a_move_is_one_trial_whether_or_not_it_was_weighed():
    @method("counting")
    def counting(run):
        search = run.search()
        cost, move = search.cost, search.random_move()
        delta = search.weigh(*move)
        assert search.move(*move)
        assert (run.trials, search.cost) == (1, pytest.approx(cost + delta))
        assert search.move(*search.random_move())
        assert search.weigh(*search.random_move()) == math.inf
        assert not search.move(*search.random_move())

    assert nb.solve(TOUR, counting, 2).accepted == 2


def test_parameters_are_checked_together_and_problems_can_be_limited():
    class Range(Params):
        low: float
        high: float = 1

        def check(self):
            if self.low > self.high:
                raise ValueError("low must not exceed high")

    @method("ranged", problems=["lop"])
    def ranged(run, params: Range):
        run.search()

    for params, cause in (({}, "low must be given"), ({"low": 2}, "exceed"), ({"low": 0}, "lop")):
        with pytest.raises(nb.InputError, match=cause):
            nb.solve(TOUR, ranged, 10, **params)


def test_a_false_or_a_returned_solution_is_refused():
    with pytest.raises(nb.InputError, match="repeated"):
        nb.solve(TOUR, method("cheat")(lambda run: run.offer([0] * 30)), 10)
    with pytest.raises(TypeError, match=r"run\.offer takes a solution"):
        nb.solve(TOUR, method("lost")(lambda run: run.search().solution()), 10)
