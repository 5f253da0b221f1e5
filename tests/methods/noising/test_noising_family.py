"""The self-tuned, data-noising, forgetting and memetic methods, run as a user runs them."""

import tracemalloc

import numpy as np
import pytest

import noisebench as nb
from noisebench.errors import InputError
from noisebench.problems import Instance
from noisebench.problems.generators import generate

METHODS = {
    "stnm-v": {},
    "stnm-d": {},
    "noising-data": {},
    "noising-forget vertices": {"forget": "vertices"},
    "noising-forget edges": {"forget": "edges"},
    "memetic": {},
}
INSTANCES = {
    "tsp": generate("tsp-uniform", {"n": 80}),
    "lop": generate("lop-random", {"n": 60}),
    "cpp": generate("cpp-random", {"n": 80}),
}
each_method = pytest.mark.parametrize("method", METHODS)
each_problem = pytest.mark.parametrize("problem", INSTANCES)


def solve(instance, method, budget, **params):
    return nb.solve(instance, method.split()[0], budget=budget, **METHODS.get(method, {}), **params)


def cost(record):
    return record.value if record.instance.sense == "min" else -record.value


class Bare(Instance):
    """A linear ordering problem with none of the optional abilities."""

    problem, sense = "lop", "max"

    def __init__(self, matrix):
        lop = nb.Lop(matrix)
        super().__init__(lop.n)
        self._lop = lop

    def content(self):
        return self._lop.content()

    def check(self, solution):
        return self._lop.check(solution)

    def value(self, solution):
        return self._lop.value(solution)

    def neighbourhood(self, name, clock, random):
        return self._lop.neighbourhood("shift", clock, random)

    def neighbourhood_size(self, name):
        return self._lop.neighbourhood_size("shift")


@each_method
@each_problem
def test_it_spends_its_trials_reproducibly_and_traces_only_true_costs(method, problem):
    one, other = (solve(INSTANCES[problem], method, "300NS") for _ in range(2))
    assert one.trials == one.budget.trials
    assert (one.solution, one.details) == (other.solution, other.details)
    steps = np.diff(one.trace.value[:-1]) * (1 if problem == "tsp" else -1)
    # The last best tour may be found twice, with real costs that differ by rounding.
    assert (steps[:-1] < 0).all()
    assert steps[-1] <= 0
    assert one.trace.value[-1] == one.value


@each_method
@each_problem
def test_it_beats_repeated_descents(method, problem):
    def mean(name):
        return np.mean([cost(solve(INSTANCES[problem], name, "3000NS", seed=s)) for s in range(2)])

    assert mean(method) < mean("repeated-descent")


@each_method
@pytest.mark.parametrize("kind", [nb.Tsp, nb.Lop, nb.Cpp])
def test_it_copes_with_degenerate_instances_and_budgets(method, kind):
    raw = np.random.default_rng(0).integers(-5, 6, (9, 9))
    raw = raw if kind is nb.Lop else raw + raw.T
    matrices = [raw[:n, :n] for n in (1, 2, 3, 4)]
    matrices += [0 * raw, 0 * raw + 1, -abs(raw), raw * 10**15, raw * 1e290, raw * 1e-300]
    for matrix in matrices:
        for budget in (1, 70, 20_000, "1ms"):
            record = solve(kind(matrix), method, budget)
            assert record.value == kind(matrix).value(record.solution)
            assert budget == "1ms" or record.trials <= budget


@each_method
@pytest.mark.parametrize("neighbourhood", ["nearest", "regions"])
def test_it_works_in_restricted_neighbourhoods(method, neighbourhood):
    tsp = generate("tsp-uniform", {"n": 150})
    plain = solve(tsp, "descent", "500NS", neighbourhood=neighbourhood)
    assert solve(tsp, method, "500NS", neighbourhood=neighbourhood).value < plain.value


@each_method
@pytest.mark.parametrize("neighbourhood", ["2-opt", "nearest"])
def test_it_builds_no_matrix_for_many_points(method, neighbourhood):
    tsp = generate("tsp-uniform", {"n": 3500})
    tracemalloc.start()
    solve(tsp, method, 10**6, neighbourhood=neighbourhood, start="nearest")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2 * tsp.n**2


@pytest.mark.parametrize("method", ["stnm-v", "stnm-d", "noising-data", "memetic"])
def test_it_needs_no_hook(method):
    bare = Bare(INSTANCES["lop"].matrix)
    record = solve(bare, method, "1000NS")
    assert record.value > solve(bare, "descent", "1000NS").value
    assert record.details.get("simulated", False) == (method == "noising-data")


def test_forgetting_is_refused_where_the_problem_does_not_define_it():
    with pytest.raises(InputError, match="has no edges to forget"):
        solve(Bare(np.eye(5)), "noising-forget edges", 100)


def test_self_tuning_records_its_series_or_that_it_had_none():
    details = solve(INSTANCES["tsp"], "stnm-v", "3000NS").details
    assert details["cores"][:3] == [10, 20, 40]
    assert len(details["rates"]) == len(details["cores"])
    assert details["neighbourhood"] == "2-opt"
    assert solve(INSTANCES["tsp"], "stnm-v", "20NS").details["rates"] == []


def test_self_tuning_restricts_the_neighbourhood_of_a_large_instance():
    tsp = generate("tsp-uniform", {"n": 3500})
    record = solve(tsp, "stnm-v", "1NS")
    assert record.details["neighbourhood"] == "regions"
    assert record.trials == tsp.neighbourhood_size("regions")


def test_given_rates_are_scaled_and_recorded():
    most = INSTANCES["cpp"].weight_scale("max-weight")
    rates = {"r_max": 0.8, "r_min": 0.4, "scale": "max-weight"}
    details = solve(INSTANCES["cpp"], "noising-data", "100NS", **rates).details
    assert (details["r_max"], details["r_min"]) == (0.8 * most, 0.4 * most)


def test_without_noise_the_first_local_optimum_stays():
    still = solve(INSTANCES["tsp"], "noising-data", "100NS", r_max=0)
    assert still.solution == solve(INSTANCES["tsp"], "descent", "100NS").solution


def test_a_share_above_one_is_refused():
    with pytest.raises(InputError, match="at most 1, not 80"):
        solve(INSTANCES["tsp"], "noising-forget", 100, r_max=80)
