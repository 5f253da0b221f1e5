"""The time of a trial for each kind of kernel, beside an earlier commit's."""

import statistics
from typing import Any

import numpy as np

from benchmarks.harness import builds, quick, section, table
from benchmarks.turns import Case, Solver, in_turns, solvers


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


def trial_times(each_build: list[Solver], case: Case, rounds: int) -> list[list[float]]:
    """For each round, each build's nanoseconds a trial."""
    return [[run.nanoseconds for run in turn] for turn in in_turns(each_build, case, rounds)]


def medians(rounds: list[list[float]]) -> list[float]:
    """Each build's median over the rounds."""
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
    with solvers(versions) as each_build:
        for work, cases in GROUPS.items():
            cases = cases[:instances]
            times = [trial_times(each_build, case, rounds) for case in cases]
            row = [work, ", ".join(case.instance for case in cases)]
            by_build = zip(*map(medians, times), strict=True)
            row += [", ".join(f"{ns:.3g}" for ns in each) for each in by_build]
            rows.append([*row, _speed_up(times)] if len(versions) > 1 else row)
    speed_up = ["speed-up"] * (len(versions) > 1)
    table(["work", "instances", *(build.name for build in versions), *speed_up], rows)


if __name__ == "__main__":
    main()
