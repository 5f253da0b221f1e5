"""The time of a trial for each kind of kernel, beside an earlier commit's."""

import json
import statistics
import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

from benchmarks.commits import Build
from benchmarks.harness import builds, quick, section, table

# Stays alive, and makes a run for each line of its input. It needs only the public interface.
SERVER = """
import functools, json, sys
import numpy as np
import noisebench as nb

@functools.cache
def instance(name):
    if name.startswith("uniform "):
        return nb.Tsp.from_points(np.random.default_rng(0).random((int(name.split()[1]), 2)))
    return nb.load(name)

for line in sys.stdin:
    case, seed = json.loads(line)
    run = nb.solve(
        instance(case["instance"]), case["method"], case["trials"], seed, **case["params"]
    )
    print(1e9 * run.cpu_seconds / run.trials, flush=True)
"""


@dataclass(frozen=True)
class Case:
    """A run to time. The instance is in the catalogue, or "uniform N" for N random points."""

    instance: str
    method: str
    trials: float
    params: dict[str, Any] = field(default_factory=dict)


def _cases(instances: dict[str, float], method: str, **params: Any) -> list[Case]:
    return [Case(name, method, trials, params) for name, trials in instances.items()]


def _restricted(method: str, neighbourhood: str) -> list[Case]:
    """Runs at a given first rate. Calibration's varies much here, and the work with it."""
    params = {"neighbourhood": neighbourhood, "start": neighbourhood}
    return [
        Case(
            name,
            method,
            5e6,
            params | ({"t_start": rate / 2} if method == "sa" else {"r_max": rate}),
        )
        for name, rate in RESTRICTED_RATES.items()
    ]


PARTITIONS = {"rand100-100": 1e7, "rand300-100": 2e7, "p500-5-1": 2e7, "p1000-1": 3e7}
ORDERS = {"t1d100.01": 1e7, "stabu1_150": 2e7, "t1d200.01": 4e7, "be75eec_250": 6e7}
RANDOM_ORDERS = {name: trials / 4 for name, trials in ORDERS.items()}
TOURS = {"gr120": 7e6, "kroA200": 2e7, "pcb442": 3e7, "pr1002": 5e7}
# About 1.25 times the side of the square that each city has to itself.
RESTRICTED_RATES = {"pr1002": 400, "fnl4461": 70, "uniform 10000": 0.0125}

GROUPS = {
    "partitions, `noising1`": _cases(PARTITIONS, "noising1"),
    "partitions, `stnm-v`": _cases(PARTITIONS, "stnm-v"),
    "partitions, `stnm-d`": _cases(PARTITIONS, "stnm-d"),
    "orders, `noising1`": _cases(ORDERS, "noising1"),
    "orders, `sa`": _cases(RANDOM_ORDERS, "sa"),
    "orders, `rls`": _cases(RANDOM_ORDERS, "rls"),
    "tours, `noising1`": _cases(TOURS, "noising1"),
    "tours, `sa`": _cases(TOURS, "sa"),
    "tours on `nearest`, `noising1`": _restricted("noising1", "nearest"),
    "tours on `regions`, `noising1`": _restricted("noising1", "regions"),
    "tours on `nearest`, `sa`": _restricted("sa", "nearest"),
    "tours on `regions`, `sa`": _restricted("sa", "regions"),
}


class Timer:
    """A process of one build, which makes runs on request."""

    def __init__(self, process: "subprocess.Popen[str]") -> None:
        assert process.stdin
        assert process.stdout
        self._requests, self._answers = process.stdin, process.stdout

    def nanoseconds(self, case: Case, seed: int) -> float:
        """The CPU time of a trial in one run."""
        print(json.dumps([asdict(case), seed]), file=self._requests, flush=True)
        return float(self._answers.readline() or sys.exit(f"{case} failed"))


@contextmanager
def timers(versions: list[Build]) -> Iterator[list[Timer]]:
    """A timer for each build."""
    pipe = subprocess.PIPE
    with ExitStack() as stack:
        commands = (build.command("-c", SERVER) for build in versions)
        processes = (subprocess.Popen(c, stdin=pipe, stdout=pipe, text=True) for c in commands)
        yield [Timer(stack.enter_context(process)) for process in processes]


def in_turns(clocks: list[Timer], case: Case, rounds: int) -> list[list[float]]:
    """For each round, each timer's nanoseconds a trial. They take turns, and so meet like loads."""
    return [[clock.nanoseconds(case, seed) for clock in clocks] for seed in range(rounds)]


def medians(rounds: list[list[float]]) -> list[float]:
    """Each timer's median over the rounds."""
    return [statistics.median(column) for column in zip(*rounds, strict=True)]


def _speed_up(cases: list[list[list[float]]]) -> str:
    """The median and the quartiles, over the rounds, of the geometric mean of the cases' ratios."""
    means = [
        statistics.geometric_mean(old / new for new, old in in_round)
        for in_round in zip(*cases, strict=True)
    ]
    low, middle, high = np.quantile(means, [0.25, 0.5, 0.75])
    return f"{middle:.1f}× ({low:.1f} to {high:.1f})"


def main() -> None:
    versions = builds()
    rounds, instances = (1, 1) if quick() else (9, None)
    section(
        "The time of a trial",
        f"CPU nanoseconds a trial in whole runs: the median of {rounds} seeds on each instance. "
        "The builds take turns, and each seed gives a speed-up: the geometric mean over the "
        "instances. The table has the median and the quartiles of those. On `nearest` and "
        "`regions` the first rate is given. The other runs have default parameters, and include "
        "their calibration.",
    )
    rows = []
    with timers(versions) as clocks:
        for work, cases in GROUPS.items():
            cases = cases[:instances]
            times = [in_turns(clocks, case, rounds) for case in cases]
            row = [work, ", ".join(case.instance for case in cases)]
            by_build = zip(*map(medians, times), strict=True)
            row += [", ".join(f"{ns:.3g}" for ns in each) for each in by_build]
            rows.append([*row, _speed_up(times)] if len(versions) > 1 else row)
    speed_up = ["speed-up"] * (len(versions) > 1)
    table(["work", "instances", *(build.name for build in versions), *speed_up], rows)


if __name__ == "__main__":
    main()
