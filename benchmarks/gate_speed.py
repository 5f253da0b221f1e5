"""Whether `check --speed` passes unchanged code and catches a doubling, on real runs."""

import json
import subprocess
import sys
from collections import Counter
from itertools import permutations, product
from pathlib import Path

from benchmarks.harness import SCRATCH, quick, section, table
from noisebench.analysis.cells import Cell, cells_of
from noisebench.analysis.gate.baseline import to_saved_cell
from noisebench.analysis.gate.checks import SpeedCheck, check_cells
from noisebench.experiment.results.load import read_study

LIMITS = (0, 10, 25, 50)  # percent
SEEDS = 20
PLUGIN = '''
import time

from noisebench.plugin import Params, Run, method


@method("cooling")
def cooling(run: Run, params: Params) -> None:
    """Cools linearly. After each step it may waste as much CPU time as the step took."""
    began = time.thread_time()
    search = run.search()
    high, low = search.rates("logarithmic")
    while run.progress < 1:
        search.walk(10 * run.size, "logarithmic", high + (low - high) * run.progress)
        until = time.thread_time() + {waste} * (time.thread_time() - began)
        while time.thread_time() < until:
            pass
        began = time.thread_time()
'''
GRID = {
    "plugins": ["cooling.py"],
    "instances": [
        {"generate": "tsp-uniform", "n": 100, "seed": 1},
        {"generate": "cpp-random", "n": 100, "seed": 1},
    ],
    "methods": ["sa", "cooling"],
    "budgets": ["200NS", "600NS", "20ms"],
    "seeds": SEEDS,
}


def repetition(name: str, *, doubled: bool, jobs: int) -> list[Cell]:
    """Runs the grid with a command of its own, and returns its cells."""
    folder = Path(SCRATCH, name)
    folder.mkdir()
    (folder / "cooling.py").write_text(PLUGIN.format(waste=int(doubled)))
    (folder / "grid.yaml").write_text(json.dumps(GRID))
    command = ["run", folder / "grid.yaml", "-o", folder / "out", "-j", jobs, "--allow-external"]
    subprocess.run(
        [sys.executable, "-m", "noisebench", *map(str, command)], check=True, stdout=sys.stderr
    )
    return cells_of(read_study([folder / "out"]).records)


def verdict(old: list[Cell], new: list[Cell], percent: float) -> str:
    """The outcome for speed of checking one repetition against another."""
    checks = check_cells(list(map(to_saved_cell, old)), new, speed=percent)
    statuses = {check.status for check in checks if isinstance(check, SpeedCheck)}
    return next(status for status in ("slower", "undecidable", "ok") if status in statuses)


def main() -> None:
    same, slow = (2, 1) if quick() else (16, 6)
    # The two kinds alternate, so that both meet the same changes in the machine's load.
    unchanged, doubled = [], []
    for number in range(same):
        jobs = 1 + number % 2
        unchanged.append(repetition(f"same-{number}", doubled=False, jobs=jobs))
        if number < slow:
            doubled.append(repetition(f"slow-{number}", doubled=True, jobs=jobs))
    section(
        "The gate on speed",
        f"A grid of 12 cells with {SEEDS} seeds, under budgets of 200NS, 600NS and 20 ms, "
        f"was run {same} times unchanged, on one or two workers. It was run {slow} more times with "
        "one of its two methods made to take twice the CPU time. Each repetition is checked "
        "against the baseline of every other unchanged one, so the checks are not independent. "
        "The counts are of whole checks, by their outcome for speed, at α = 0.05.",
    )
    rows = []
    for code, pairs in (
        ("unchanged", list(permutations(unchanged, 2))),
        ("doubled", list(product(unchanged, doubled))),
    ):
        for percent in LIMITS:
            found = Counter(verdict(old, new, percent) for old, new in pairs)
            rows.append([code, percent, found["ok"], found["undecidable"], found["slower"]])
    table(["code", "`--speed`", "passed", "undecidable", "slower"], rows)


if __name__ == "__main__":
    main()
