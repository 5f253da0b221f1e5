"""Makes the same runs in several builds, which take turns so that they meet like loads."""

import json
import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import asdict, dataclass, field
from typing import Any, NamedTuple

from benchmarks.commits import Build

# Stays alive, and makes a run for each line of its input. It needs only the public interface.
SERVER = """
import functools, json, sys
import numpy as np
import noisebench as nb

@functools.lru_cache(1)
def instance(name, problem):
    if name.startswith("uniform "):
        return nb.Tsp.from_points(np.random.default_rng(0).random((int(name.split()[1]), 2)))
    return nb.load(name, problem=problem)

for line in sys.stdin:
    case, seed = json.loads(line)
    loaded = instance(case["instance"], case["problem"])
    run = nb.solve(loaded, case["method"], case["budget"], seed, **case["params"])
    nanoseconds = 1e9 * run.cpu_seconds / max(run.trials, 1)
    print(json.dumps([run.value, loaded.sense, nanoseconds]), flush=True)
"""


@dataclass(frozen=True)
class Case:
    """A run to make.

    Args:
        instance: A catalogue name, a file, or "uniform N" for N random points.
        method: The method's name.
        budget: A number of trials, or a budget as a grid writes it.
        params: The method's parameters.
        problem: The kind of problem, for a file that does not tell.
    """

    instance: str
    method: str
    budget: float | str
    params: dict[str, Any] = field(default_factory=dict)
    problem: str | None = None


class Outcome(NamedTuple):
    """What a run reached, whether "min" or "max" is sought, and the CPU time of a trial."""

    value: float
    sense: str
    nanoseconds: float


class Solver:
    """A process of one build, which makes runs on request."""

    def __init__(self, process: "subprocess.Popen[str]") -> None:
        assert process.stdin
        assert process.stdout
        self._requests, self._answers = process.stdin, process.stdout

    def run(self, case: Case, seed: int) -> Outcome:
        """Makes one run."""
        print(json.dumps([asdict(case), seed]), file=self._requests, flush=True)
        return Outcome(*json.loads(self._answers.readline() or sys.exit(f"{case} failed")))


@contextmanager
def solvers(versions: list[Build]) -> Iterator[list[Solver]]:
    """A solver for each build."""
    pipe = subprocess.PIPE
    with ExitStack() as stack:
        commands = (build.command("-c", SERVER) for build in versions)
        processes = (subprocess.Popen(c, stdin=pipe, stdout=pipe, text=True) for c in commands)
        yield [Solver(stack.enter_context(process)) for process in processes]


def in_turns(each_build: list[Solver], case: Case, seeds: int) -> list[list[Outcome]]:
    """For each seed, the outcome in each build."""
    return [[solver.run(case, seed) for solver in each_build] for seed in range(seeds)]
