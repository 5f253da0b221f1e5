"""Proved optima, against enumeration and against published values."""

import itertools
import json
import os
import signal
import subprocess
import sys
import time

import numpy as np
import psutil
import pytest

import noisebench as nb
from noisebench.errors import InputError
from noisebench.forking import Fork
from noisebench.methods.exact.solver import Solver, SolverState
from tests.support.experiments import is_running, wait_until

PROBLEMS = [nb.Tsp, nb.Lop, nb.Cpp]


def instance_of(problem, n, seed=0, scale=1):
    matrix = np.random.default_rng(seed).integers(-20, 21, (n, n))
    return problem((matrix if problem is nb.Lop else matrix + matrix.T) * scale)


def optimum(instance):
    """By enumeration."""
    n, matrix = instance.n, instance.matrix
    i, j = np.triu_indices(n, 1)
    if instance.problem == "cpp":
        every = np.array(list(itertools.product(*(range(k + 1) for k in range(n)))))
        return ((every[:, i] == every[:, j]) * matrix[i, j]).sum(axis=1).max()
    every = np.array(list(itertools.permutations(range(n))))
    if instance.problem == "lop":
        return matrix[every[:, i], every[:, j]].sum(axis=1).max()
    return matrix[every, np.roll(every, 1, axis=1)].sum(axis=1).min()


def reports_on(instance):
    """Of the solver alone, from a poor first solution."""
    reports = []
    Solver(instance, instance.check(range(instance.n)), reports.append).solve()
    return reports


@pytest.mark.parametrize("scale", [1, 10**6 + 1, 0.37, 1e-30, 1e100])
@pytest.mark.parametrize("problem", PROBLEMS)
def test_bounds_hold_and_meet_at_the_optimum(problem, scale):
    for seed in range(6):
        instance = instance_of(problem, 7, seed, scale)
        least = optimum(instance) * (1 if problem is nb.Tsp else -1)
        reports = reports_on(instance)
        assert all(state.bound <= least + 1e-12 * abs(least) for state in reports)
        assert reports[-1].stopped == "proved"
        assert reports[-1].cost == pytest.approx(least, rel=1e-12, abs=0)


@pytest.mark.parametrize(("problem", "n"), [(nb.Tsp, 30), (nb.Lop, 22), (nb.Cpp, 11)])
def test_branching_agrees_with_a_long_search(problem, n):
    for seed in range(3):
        instance = instance_of(problem, n, seed)
        last = reports_on(instance)[-1]
        found = [nb.solve(instance, "noising2", budget="5000NS", seed=s).value for s in range(5)]
        assert last.stopped == "proved"
        assert last.cost == min(found if problem is nb.Tsp else [-value for value in found])


def test_no_proof_is_claimed_beyond_the_solvers_precision():
    matrix = np.abs(instance_of(nb.Tsp, 8).matrix)
    matrix[0, 1] = matrix[1, 0] = 10**17
    instance = nb.Tsp(matrix)
    result = nb.solve(instance, "exact", budget="5min")
    assert (result.details["proved"], result.details["stopped"]) == (False, "precision")
    assert result.details["bound"] <= optimum(instance)


@pytest.mark.parametrize("scale", [0, 1])
@pytest.mark.parametrize("n", [1, 2, 3, 4])
@pytest.mark.parametrize("problem", PROBLEMS)
def test_tiny_instances_are_proved(problem, n, scale):
    instance = instance_of(problem, n, scale=scale)
    result = nb.solve(instance, "exact", budget="5min")
    assert result.details["proved"] is True
    assert result.value == result.details["bound"] == optimum(instance)


@pytest.mark.parametrize(
    ("name", "value"), [("eil51", 426), ("st70", 675), ("be75eec", 236464), ("cars", 1501)]
)
def test_published_optima_are_proved(data, monkeypatch, name, value):
    monkeypatch.setenv("NOISEBENCH_DATA", str(data))
    result = nb.solve(nb.load(name), "exact", budget="10min")
    assert (result.value, result.details["bound"], result.details["proved"]) == (value, value, True)


def test_a_bound_is_reported_long_before_the_proof():
    instance = instance_of(nb.Cpp, 60)

    class Reported(Exception):
        pass

    def send(state):
        raise Reported(state)

    with pytest.raises(Reported) as reported:
        Solver(instance, nb.solve(instance, "descent", budget="100NS").solution, send).solve()
    (state,) = reported.value.args
    assert state.stopped is None
    assert state.bound < state.cost < 0


def test_out_of_time_it_gives_the_last_solution_and_bound(monkeypatch):
    def never_ending(solver):
        solver.send(SolverState(solver.best, solver.cost, solver.cost - 7, 3, None))
        while True:
            pass

    monkeypatch.setattr(Solver, "solve", never_ending)
    result = nb.solve(instance_of(nb.Cpp, 6), "exact", budget="2s")
    details = {key: result.details[key] for key in ("proved", "stopped", "bound", "cuts")}
    assert details == {"proved": False, "stopped": "time", "bound": result.value + 7, "cuts": 3}
    assert result.cpu_seconds > 1.5  # the solver's process is counted


def test_a_budget_too_short_for_the_solver_gives_no_bound():
    assert nb.solve(instance_of(nb.Cpp, 60), "exact", budget="1ms").details["bound"] is None


def test_trial_budgets_and_huge_instances_are_refused():
    with pytest.raises(InputError, match="budget in time"):
        nb.solve(instance_of(nb.Tsp, 5), "exact", budget=1000)
    with pytest.raises(InputError, match="too large for exact"):
        nb.solve(nb.Tsp.from_points(np.zeros((5000, 2))), "exact", budget="1s")


def test_a_proved_optimum_is_the_reference_for_gaps(tmp_path, cli):
    (tmp_path / "grid.yaml").write_text(
        "instances: [{generate: tsp-uniform, n: 40, seed: 1}]\nseeds: 1\nexperiments:\n"
        "  - {methods: [exact], budgets: [10min]}\n  - {methods: [rls], budgets: [100]}\n"
    )
    assert cli("run", "grid.yaml", "-o", "out").returncode == 0
    rows = json.loads(cli("report", "out", "--format", "json").stdout)["rows"]
    exact, rls = sorted(rows, key=lambda row: row["method"])
    assert exact["mean_gap"] == 0
    assert rls["mean_gap"] == pytest.approx(100 * (rls["mean"] / exact["mean"] - 1), abs=1e-3)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_the_solver_ends_with_its_parent(tmp_path, number):
    np.save(tmp_path / "hard.npy", instance_of(nb.Cpp, 60).matrix)
    words = ["solve", "hard.npy", "--problem", "cpp", "-m", "exact", "-b", "1h"]
    with subprocess.Popen([sys.executable, "-m", "noisebench", *words], cwd=tmp_path) as parent:
        while parent.poll() is None and not (children := psutil.Process(parent.pid).children()):
            time.sleep(0.05)
        while children[0].num_threads() < 2:  # the solver is at work once it has its thread
            time.sleep(0.01)
        os.kill(parent.pid, number)
    assert parent.returncode == (130 if number == signal.SIGINT else -number)
    wait_until(lambda: not any(is_running(child.pid) for child in children))


@pytest.mark.parametrize(
    ("job", "cause"), [(lambda _: 1 / 0, "ZeroDivisionError"), (lambda _: os._exit(3), "status 3")]
)
def test_a_solver_that_breaks_is_not_taken_for_one_out_of_time(job, cause):
    with pytest.raises(RuntimeError, match=cause), Fork(job, 600) as fork:
        list(fork.messages())
