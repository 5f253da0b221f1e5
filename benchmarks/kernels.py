"""The kernels' speed beside textbook.c, and their results beside its results."""

import math
import statistics
from functools import cache
from itertools import pairwise
from typing import Any

import noisebench as nb
from benchmarks.harness import quick, run_grid, section, table, textbook

RATES = {
    "gr120": (80, 20),
    "kroB200": (200, 40),
    "pcb442": (100, 20),
    "pr1002": (300, 0),
    "vm1084": (700, 0),
}

_load = cache(nb.load)


def _entry(method: str, high: float, low: float) -> dict[str, Any]:
    rates = {"t_start": high} if method == "sa" else {"r_max": high, "r_min": low}
    return {"method": method, **rates}


def _nanoseconds(name: str, entry: dict[str, Any], sweeps: int, seeds: int) -> float:
    """Our CPU nanoseconds a trial, for a grid's method entry on an instance."""
    runs = [nb.solve(_load(name), budget=f"{sweeps}NS", seed=k, **entry) for k in range(seeds)]
    return 1e9 * sum(run.cpu_seconds for run in runs) / sum(run.trials for run in runs)


def _side_by_side(name: str, method: str, sweeps: int, rounds: int) -> list[tuple[float, float]]:
    """For each round, the textbook's nanoseconds a trial, and ours just before and after it."""
    high, low = RATES[name]
    trials = 3e6 if quick() else 1e7  # at least, in one timing
    runs = max(1, round(trials / (sweeps * _load(name).n ** 2 / 2)))
    ours, theirs = [_nanoseconds(name, _entry(method, high, low), sweeps, 2 * runs)], []
    for _ in range(rounds):
        theirs.append(textbook(name, method, sweeps, high, low, runs)["ns_per_trial"])
        ours.append(_nanoseconds(name, _entry(method, high, low), sweeps, 2 * runs))
    return list(zip(theirs, map(statistics.fmean, pairwise(ours)), strict=True))


def tours(method: str, sweeps: int, rounds: int) -> float:
    """Prints the speed-ups, and returns the textbook's time a trial on pcb442."""
    rows, speed_ups, textbook_ns = [], [], {}
    for name, (high, low) in RATES.items():
        pairs = _side_by_side(name, method, sweeps, rounds)
        theirs, ours = map(statistics.median, zip(*pairs, strict=True))
        ratios = [slow / fast for slow, fast in pairs]
        textbook_ns[name] = theirs
        speed_ups.append(statistics.median(ratios))
        rates = f"from {high}" if method == "sa" else f"{high} → {low}"
        speed_up = f"{speed_ups[-1]:.1f}× ({min(ratios):.1f} to {max(ratios):.1f})"
        rows.append((name, rates, f"{theirs:.2f}", f"{ours:.2f}", speed_up))
    rows.append(("geometric mean", "", "", "", f"{statistics.geometric_mean(speed_ups):.1f}×"))
    table((f"`{method}`, {sweeps}NS", "rate", "textbook, ns", "noisebench, ns", "speed-up"), rows)
    return textbook_ns["pcb442"]


def orders_and_partitions(textbook_ns: float, sweeps: int) -> None:
    """Prints our time a trial on other problems, also as a share of the textbook's on pcb442."""
    rows = []
    for name in ("be75eec", "stabu1_150", "be75eec_250", "t1d200.01", "rand100-100", "p1000-1"):
        instance = _load(name)
        ours = _nanoseconds(name, {"method": "noising1"}, sweeps, 3)
        rows.append(
            (name, instance.problem, instance.n, f"{ours:.2f}", f"{ours / textbook_ns:.2f}")
        )
    table(
        (f"`noising1`, {sweeps}NS", "problem", "n", "ns", "share of the textbook's on pcb442"), rows
    )


def agreement(sweeps: int, runs: int) -> None:
    """Prints the mean tour lengths of both programs on gr120, which differ only by chance."""
    rows = []
    for method in ("noising1", "noising2", "sa"):
        theirs = textbook("gr120", method, sweeps, 80, 20, runs)
        grid = {"instances": ["gr120"], "methods": [_entry(method, 80, 20)], "seeds": runs}
        values = [record["value"] for record in run_grid(grid | {"budgets": [f"{sweeps}NS"]})]
        mean, deviation = statistics.mean(values), statistics.stdev(values)
        z = (mean - theirs["mean"]) / math.sqrt((deviation**2 + theirs["std"] ** 2) / runs)
        cells = (f"{theirs['mean']:.0f} ({theirs['std']:.0f})", f"{mean:.0f} ({deviation:.0f})")
        rows.append((f"`{method}`", *cells, f"{z:+.1f}"))
    table((f"gr120, {sweeps}NS", "textbook", "noisebench", "difference in standard errors"), rows)


def main() -> None:
    """Prints the speed-ups, and then the agreement of the results."""
    short = quick()
    rounds = 1 if short else 7
    section(
        "Kernels",
        "CPU nanoseconds a trial on one core, beside `benchmarks/textbook.c` built with "
        f"`-O3 -march=native`. The two programs take turns, for {rounds} rounds. The figures are "
        "medians, and each speed-up has its range over the rounds.",
    )
    textbook_ns = tours("noising1", 100 if short else 1000, rounds)
    tours("sa", 10 if short else 100, rounds)
    orders_and_partitions(textbook_ns, 100 if short else 1000)
    runs = 30 if short else 100
    print(f"The same search gives the same results: mean (deviation) of {runs} runs.\n")
    agreement(100 if short else 300, runs)


if __name__ == "__main__":
    main()
