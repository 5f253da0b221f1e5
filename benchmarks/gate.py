"""How often `check` raises a false alarm, and how often it catches a shift, by simulation."""

import argparse

import numpy as np
from scipy import stats

from noisebench.analysis.cells import cells_of
from noisebench.analysis.gate.baseline import to_saved_cell
from noisebench.analysis.gate.checks import check_cells
from noisebench.experiment.record import BudgetInfo, Environment, InstanceInfo, MethodInfo, Record

ALPHA = 0.05
DESIGNS = [(1, 10), (1, 20), (12, 10), (12, 20), (12, 40)]  # cells and seeds
# Final values, each with a standard deviation of 1.
DISTRIBUTIONS = {
    "normal": lambda random, shape: random.normal(size=shape),
    "skewed": lambda random, shape: random.exponential(size=shape),
    "70% tied": lambda random, shape: (
        random.choice([0, 1, 2], shape, p=[0.7, 0.2, 0.1]) / 0.44**0.5
    ),
}
_COMMON = {
    "id": "",
    "status": "ok",
    "instance": InstanceInfo("simulated", "tsp", 100, "min", "", ""),
    "budget": BudgetInfo("1000", 1000),
    "environment": Environment("", "", "", "", ""),
}


def study(values):
    """The cells of a simulated study, from an array with a row of values for each cell."""
    methods = [MethodInfo("m", f"m{cell}", 1, {}) for cell in range(len(values))]
    return cells_of(
        [
            Record(method=method, seed=seed, value=1000 + value, **_COMMON)
            for method, row in zip(methods, values.tolist(), strict=True)
            for seed, value in enumerate(row)
        ]
    )


def alarms(distribution, shape, shifted, repeats, random):
    """How many of `repeats` simulated checks fail.

    The first `shifted` cells are made worse, and only their failures count. If none is shifted, any
    failure counts, and is a false alarm. `shape` is the numbers of cells and of seeds.
    """
    count = 0
    for _ in range(repeats):
        old, new = distribution(random, shape), distribution(random, shape)
        new[:shifted] += 1
        checks = check_cells([to_saved_cell(cell) for cell in study(old)], study(new), alpha=ALPHA)
        count += any(check.status == "worse" for check in checks[: shifted or None])
    return count


def rate(count, total):
    """A proportion with the 95% interval of Clopper and Pearson (1934), as text."""
    low, high = stats.binomtest(count, total).proportion_ci()
    return f"{count / total:.1%} ({low:.1%} to {high:.1%})"


def main():
    """Prints the false alarms and the power of the gate, for each distribution and design."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true")
    repeats = 20 if parser.parse_args().quick else 300
    random = np.random.default_rng(0)
    print(f"### The regression gate\n\n{repeats} simulated checks for each figure, at α = {ALPHA}.")
    print("A shift makes values worse by one standard deviation.\n")
    print(
        "| values | cells | seeds | false alarms (95% interval) | one cell shifted | all shifted |"
    )
    print("|---|--:|--:|--:|--:|--:|")
    false_alarms = []
    for name, distribution in DISTRIBUTIONS.items():
        for cells, seeds in DESIGNS:
            caught = {
                n: alarms(distribution, (cells, seeds), n, repeats, random)
                for n in sorted({0, 1, cells})
            }
            false_alarms.append(caught[0])
            false = rate(caught[0], repeats)
            power = f"{caught[1] / repeats:.0%} | {caught[cells] / repeats:.0%}"
            print(f"| {name} | {cells} | {seeds} | {false} | {power} |", flush=True)
    print(f"\nFalse alarms over all rows: {rate(sum(false_alarms), repeats * len(false_alarms))}.")


if __name__ == "__main__":
    main()
