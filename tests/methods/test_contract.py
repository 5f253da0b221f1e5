"""What every method promises, on every problem that it takes."""

import json
import os
from pathlib import Path

import numpy as np
import pytest

import noisebench as nb
from noisebench.methods.registry import all_methods
from noisebench.problems.generators import generate
from tests.support.twins import CLASSES, instance_of, optimum, random_instance

PINS = Path(__file__).with_name("pins.json")
CASES = [
    (name, problem)
    for name, method in all_methods().items()
    for problem in CLASSES
    if not method.needs_time and problem in (method.problems or CLASSES)
]
PARAMS = {"noisy-sa": {"sigma": 1}}
# These stop at a local optimum, or return their last solution rather than their best.
NOT_GLOBAL = {"descent", "rls", "noisy-sa"}

every_case = pytest.mark.parametrize(("method", "problem"), CASES)


def solve(instance, method, budget, seed=0):
    return nb.solve(instance, method, budget, seed, **PARAMS.get(method, {}))


def awkward_matrices():
    generator = np.random.default_rng(0)
    for n in (1, 2, 3, 4, 5):
        yield generator.integers(-9, 9, (n, n))
    signs = generator.integers(-1, 2, (8, 8))
    yield from (0 * signs, 0 * signs + 7, signs * 2**54 + 1, signs * 1e-200, signs * 1.5e200)


@every_case
def test_awkward_instances_and_budgets_give_valid_records(method, problem):
    for matrix in awkward_matrices():
        instance = instance_of(problem, matrix)
        before = instance.matrix.copy()
        for budget in (1, 7, 2000, "1ms"):
            record = solve(instance, method, budget)
            trace = record.trace
            assert record.value == instance.value(record.solution) == trace.value[-1]
            assert isinstance(budget, str) or record.trials <= budget
            assert len(trace.trials) == len(trace.seconds) == len(trace.value) <= 400
            assert (trace.trials, trace.seconds) == (sorted(trace.trials), sorted(trace.seconds))
            if trace.effort is None:
                assert trace.value == sorted(trace.value, reverse=instance.sense == "min")
            json.dumps(record.details, allow_nan=False)
        assert np.array_equal(instance.matrix, before)


@pytest.mark.parametrize(("method", "problem"), [c for c in CASES if c[0] not in NOT_GLOBAL])
def test_small_instances_are_solved_to_optimality(method, problem):
    for real in (False, True):
        instance = random_instance(problem, 6, seed=3, real=real)
        values = [solve(instance, method, "1000NS", seed).value for seed in range(4)]
        best = min(values) if instance.sense == "min" else max(values)
        assert best == pytest.approx(optimum(instance))


@every_case
def test_results_are_pinned_to_the_revision(method, problem):
    """After raising a method's revision, NOISEBENCH_PIN=1 stores its new results."""
    kind = {"tsp": "tsp-random", "lop": "lop-random", "cpp": "cpp-random"}[problem]
    record = solve(generate(kind, {"n": 40, "seed": 1}), method, 200_000, seed=1)
    found = [record.value, record.trials, record.accepted]
    key = f"{method} {record.method.revision} {problem}"
    pins = json.loads(PINS.read_text())
    if os.environ.get("NOISEBENCH_PIN") and key not in pins:
        pins[key] = found
        lines = (f" {json.dumps(name)}: {pins[name]}" for name in sorted(pins))
        PINS.write_text("{\n" + ",\n".join(lines) + "\n}\n")
    assert pins.get(key) == found, "a method whose results change needs a new revision"
