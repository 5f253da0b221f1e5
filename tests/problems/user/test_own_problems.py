import itertools
import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import noisebench as nb
from noisebench.plugin import Moves, Problem, conform
from noisebench.problems.user.instance import UserInstance
from tests.support.experiments import call, stored, write_grid
from tests.support.plugins import CRATES, generic_methods, module_of, rewrite

pytestmark = pytest.mark.usefixtures("among_the_examples")

CONFORM = ("conform", "crates.txt", "--problem", "knapsack", "--plugin", "knapsack.py")


class Nearest(Problem):
    """Real values, no optional hook, and items with different numbers of moves."""

    problem, sense = "nearest", "min"

    def __init__(self, targets):
        self.n, self.targets = len(targets), targets

    def check(self, solution):
        if not all(0 <= x <= item for item, x in enumerate(solution)):
            raise ValueError("out of range")

    def value(self, solution):
        return sum(abs(x - target) for x, target in zip(solution, self.targets, strict=True))

    def random_solution(self, random):
        return [random.below(item + 1) for item in range(self.n)]

    def options(self):
        return range(self.n)

    def moves(self, solution):
        return Steps(self.targets, solution)


class Steps(Moves):
    def __init__(self, targets, solution):
        self.targets, self.solution = targets, solution

    def delta(self, item, option):
        now, target = self.solution[item], self.targets[item]
        return abs(option + (option >= now) - target) - abs(now - target)

    def apply(self, item, option):
        self.solution[item] = option + (option >= self.solution[item])


def crates():
    return module_of("knapsack.py").Knapsack.read("crates.txt")


def optimum(knapsack):
    packings = np.arange(2**knapsack.n)[:, None] >> np.arange(knapsack.n) & 1
    fits = (packings @ knapsack.weights <= knapsack.capacities).all(axis=1)
    return (packings @ knapsack.profits)[fits].max()


@pytest.mark.parametrize(("name", "params"), generic_methods().items())
def test_every_generic_method_solves_the_knapsack(name, params):
    knapsack = crates()
    record = nb.solve(knapsack, name, 20_000, **params)
    assert record.trials <= 20_000
    assert record.value == knapsack.value(record.solution) >= 0.85 * optimum(knapsack)
    assert nb.solve(knapsack, name, 1, **params).trials <= 1
    again = [nb.solve(knapsack, name, 2000, **params).solution for _ in range(2)]
    assert again[0] == again[1]


@pytest.mark.parametrize(("name", "params"), generic_methods().items())
def test_and_a_problem_without_hooks(name, params):
    if name == "noising-forget":
        with pytest.raises(nb.InputError, match="no vertices to forget"):
            nb.solve(Nearest([0.25]), name)
        return
    assert nb.solve(Nearest([0.25]), name, 100, **params).value == 0.25
    assert nb.solve(Nearest([0.1 + k // 2 for k in range(8)]), name, 4000, **params).value < 4


def test_the_self_tuned_method_finds_the_knapsacks_optimum():
    knapsack = crates()
    assert nb.solve(knapsack, "stnm-v", 100_000).value == optimum(knapsack)


def test_random_moves_are_uniform_among_uneven_items():
    from noisebench.kernels.clock import Clock
    from noisebench.kernels.random import Random

    search = UserInstance(Nearest([0.5] * 4)).neighbourhood("", Clock(), Random(1))
    search.randomise()
    _, counts = np.unique([search.random_move() for _ in range(6000)], axis=0, return_counts=True)
    assert len(counts) == 6
    assert abs(counts - 1000).max() < 120


def test_all_attributes_identify_an_instance():
    def fingerprint(**more):
        instance = Nearest([0.5, 1.5])
        vars(instance).update(more)
        return UserInstance(instance).fingerprint

    extras = [1, "1", [1], [[1]], {1: 2}, {1: 3}, np.eye(2), np.ones((2, 2)), Steps([1], [0])]
    extras += [Steps([2], [0])]
    assert len({fingerprint(_extra=extra) for extra in extras}) == len(extras)
    assert fingerprint(a={3, 11}, b=Path("x")) == fingerprint(b=Path("y"), a={11, 3})


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("        needs = ", "        1 / 0\n        needs = ", "ZeroDivisionError"),
        ("self.solution[changed] ^= 1", "self.solution[99] = 1", "IndexError"),
        ("self.solution[changed] ^= 1", "raise SystemExit(0)", "SystemExit"),
        ("- self.profits[other] if", "if", "the deltas of knapsack add up to"),
        ("- self.profits[other] if", "- 0.5 if", "must always return a float"),
        ("return -self.profits[item] if", "return 'no' if", "must return a finite number"),
        ("w - freed <= r", "True", "exceeds a capacity"),
    ],
)
def test_a_fault_in_a_batch_fails_that_run_alone(old, new, cause):
    rewrite("knapsack.py", old, new)
    if "changed" in old:  # not while the instance is set up
        rewrite("knapsack.py", new, f"{old}\n            if item != other: {new}")
    grid = write_grid(
        ".", plugins="knapsack.py", instances=[CRATES, "rnd8"], methods="rls", seeds=1
    )
    summary = nb.run(grid, "out", allow_external=True, jobs=1)
    assert (summary.done, summary.failed) == (1, 1)
    (failed,) = (record for record in stored("out").values() if record["status"] == "failed")
    assert cause in failed["error"]
    assert call(*CONFORM).exit_code == 1


def test_an_interruption_inside_a_delta_comes_through(monkeypatch):
    def interrupted(*_):
        raise KeyboardInterrupt

    instance = UserInstance(Nearest([0.5] * 5))
    instance.prepare()
    monkeypatch.setattr(Steps, "delta", interrupted)
    with pytest.raises(KeyboardInterrupt):
        nb.solve(instance, "rls", "1h")


def test_sound_problems_conform():
    assert "crates conforms" in call(*CONFORM).stdout
    conform(Nearest([0.1 * k for k in range(6)]), moves=300)
    assert call("conform", "rnd8", "--moves", 300).exit_code == 0


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("return -self.profits[item]", "return self.profits[item]", "its delta says that the"),
        ("sign = 1 if", "sign = 0 if", "a table is stale"),
        ("random.permutation(self.n)", "__import__('numpy').random.permutation(16)", "one seed"),
        ("self.solution = solution", "self.solution = knapsack.last = solution", "attributes"),
        ("return Packing(self, solution)", "return Packing(self, solution[1:])", "knapsack.py:"),
    ],
)
def test_the_conformance_check_names_the_fault(old, new, cause):
    rewrite("knapsack.py", old, new)
    said = call(*CONFORM)
    assert said.exit_code == 1
    assert cause in said.stdout


def test_a_problem_in_cython_compiles_against_the_package_and_takes_every_method():
    weights = np.triu(np.random.default_rng(0).integers(-5, 20, (10, 10)), 1)
    np.savetxt("graph.txt", weights := weights + weights.T, "%d")
    sides = np.array([*itertools.product((0, 1), repeat=10)])
    best = ((sides @ weights) * (1 - sides)).sum(axis=1).max()
    names = generic_methods()
    del names["noising-forget"]
    write_grid(
        ".",
        plugins=["maxcut.pyx", "waves.py"],
        instances=[{"path": "graph.txt", "problem": "maxcut"}],
        methods=["waves", *({"method": name, **params} for name, params in names.items())],
        budgets=[20_000],
        seeds=1,
    )
    assert nb.run("grid.yaml", allow_external=True, jobs=1).done == len(names) + 1
    values = {row["method"]: row["value"] for row in nb.load_results("grid.yaml")}
    assert values["auto"] == values["stnm-v"] == values["waves"] == best
    own = ("graph.txt", "--problem", "maxcut", "--plugin", "maxcut.pyx")
    assert call("conform", *own, "--moves", 300).exit_code == 0
    # A new process finds it compiled, so it needs no compiler.
    command = [sys.executable, "-m", "noisebench", "solve", *own, "-b", "1e4", "--json"]
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("CC", "false")
        assert json.loads(subprocess.check_output(command))["value"] == best


def test_cython_that_does_not_compile_is_quoted():
    Path("bad.pyx").write_text("cdef int f(:\n")
    said = call("methods", "--plugin", "bad.pyx")
    assert said.exit_code == 2
    assert "bad.pyx:1:" in said.stderr
