"""The self-tuned methods against their paper's averages, and against the best fixed rate."""

import math
from collections import defaultdict
from statistics import fmean, stdev
from typing import Any

import noisebench as nb
from benchmarks.harness import quick, run_grid, section, table
from noisebench.sense import sign_of

Rows = list[dict[str, Any]]
GRID1024 = {"generate": "tsp-grid", "n": 1024, "size": 1, "rounding": "none"}

# Instance, method, the paper's average and seconds, and the share of that time that is given.
PAPER: list[tuple[Any, str, float, float, float]] = [
    ("eil51", "stnm-v", 426.17, 2, 1 / 20),
    ("kroC100", "stnm-v", 20749.56, 2, 1 / 20),
    ("lin105", "stnm-v", 14389.52, 2, 1 / 20),
    ("ch150", "stnm-v", 6539.68, 20, 1 / 20),
    ("bier127", "stnm-v", 118298.84, 60, 1 / 20),
    ("kroA200", "stnm-v", 29378.82, 60, 1 / 20),
    ("kroB200", "stnm-v", 29439.82, 300, 1 / 20),
    ("rand100-100", "stnm-v", 24290.98, 10, 1 / 100),
    ("rand100-100", "stnm-d", 24292.29, 10, 1 / 100),
    (GRID1024, "stnm-v", 32.25, 100, 1 / 20),
    (GRID1024, "stnm-d", 32.12, 100, 1 / 20),
]

# Instance, the middle of its grid of rates, and the milliseconds of a run at a fixed rate.
# None is solved every time in that long, so that a difference can show.
FIXED = [("kroA200", 50.0, 500), ("N-be75eec_150", 1500.0, 500), ("rand300-100", 200.0, 500)]
FACTORS = (0.25, 0.5, 0.71, 1, 1.41, 2, 4)


def summary(rows: Rows) -> tuple[float, float]:
    """The mean value and its standard error."""
    values = [row["value"] for row in rows]
    return fmean(values), stdev(values) / math.sqrt(len(values))


def verdict(rows: Rows, target: float, target_error: float = 0) -> str:
    """Whether the runs' mean meets a target, misses it, or lies within two standard errors."""
    mean, error = summary(rows)
    worse = sign_of(rows[0]["sense"]) * (mean - target)
    if worse <= 0:
        return "met"
    return "within error" if worse <= 2 * math.hypot(error, target_error) else "missed"


def shown(rows: Rows) -> str:
    """The mean and its standard error, as text."""
    return "{:.2f} ± {:.2f}".format(*summary(rows))


def against_the_paper(seeds: int, longest: float, jobs: int) -> None:
    """Prints our means beside the paper's, for the runs of at most `longest` seconds."""
    section(
        "Self-tuning against its paper",
        f"Mean ± standard error of {seeds} seeds, against the averages of Figures 5 to 7. "
        "A mean is within error if it is worse by at most two standard errors. "
        "Grid1024 is searched on regions, as in the paper.",
    )
    lines = []
    for instance, method, average, seconds, share in PAPER:
        if seconds * share > longest:
            continue
        budget = f"{seconds * share:g}s"
        entry = {"method": method, **({"neighbourhood": "regions"} if instance is GRID1024 else {})}
        grid = {"instances": [instance], "methods": [entry], "budgets": [budget], "seeds": seeds}
        rows = run_grid(grid, jobs)
        name = "Grid1024" if instance is GRID1024 else instance
        time = f"{budget} (1/{1 / share:.0f})"
        lines.append([name, method, time, shown(rows), average, verdict(rows, average)])
    table(["instance", "method", "time (of the paper's)", "mean", "paper", "target"], lines)


def against_a_grid(seeds: int, shrink: int, jobs: int) -> None:
    """Prints `stnm-v` beside the best fixed rate, with the budgets divided by `shrink`."""
    section(
        "Self-tuning against the best rate of a grid",
        f"The classic method (logarithmic noise falling to 0, a descent every 4 NS) runs at "
        f"{len(FACTORS)} first rates from a quarter to four times a middle one, {seeds} seeds "
        "each. The best of these means is the target for `stnm-v` in twice the time.",
    )
    lines = []
    for name, middle, milliseconds in FIXED:
        once, twice = (f"{factor * milliseconds // shrink}ms" for factor in (1, 2))
        classic = {"method": "noising", "distribution": "logarithmic", "descent_every": 4}
        classic |= {"r_max": [middle * factor for factor in FACTORS], "r_min": 0}
        experiments = [
            {"methods": [classic], "budgets": [once]},
            {"methods": ["stnm-v"], "budgets": [twice]},
        ]
        by_rate = defaultdict(list)
        for row in run_grid(
            {"instances": [name], "seeds": seeds, "experiments": experiments}, jobs
        ):
            by_rate[row.get("param_r_max")].append(row)
        tuned = by_rate.pop(None)
        sign = sign_of(nb.load(name).sense)
        rate, best = min(by_rate.items(), key=lambda item: sign * summary(item[1])[0])
        found = [row["details"]["rates"][-1] for row in tuned if row["details"]["rates"]]
        fixed = [f"{rate:g}", f"{shown(best)} in {once}"]
        own = [f"{fmean(found):.4g}" if found else "none", f"{shown(tuned)} in {twice}"]
        lines.append([name, *fixed, *own, verdict(tuned, *summary(best))])
    table(["instance", "best rate", "its mean", "tuned rate", "stnm-v", "target"], lines)


if __name__ == "__main__":
    if quick():
        against_the_paper(seeds=5, longest=0.1, jobs=1)
        against_a_grid(seeds=2, shrink=5, jobs=1)
    else:
        against_the_paper(seeds=20, longest=math.inf, jobs=2)
        against_a_grid(seeds=20, shrink=1, jobs=2)
