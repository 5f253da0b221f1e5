"""The speed of Burup's methods (2015) and of Christofides' tour, and the exact solver's proofs."""

from statistics import median

import numpy as np

import noisebench as nb
from benchmarks.harness import Setting, quick, section, table, trial_times
from noisebench.problems.tsp.christofides import christofides

PROOFS = ["eil51", "st70", "be75eec", "cars"]
HARDER_PROOFS = ["kroA100", "gr120", "ch150", "t65b11xx", "soybean-35"]


def speed_of_trials(budget: str, rounds: int) -> None:
    """Prints the time of a trial of `rls`, `ea` and `mmas`, on each problem that they take."""
    section(
        "`rls`, `ea` and `mmas`",
        f"CPU nanoseconds a trial in runs of {budget}. The methods take turns, and each figure is "
        f"the median of {rounds} rounds. A trial of `ea` is a mutant, which may take several "
        "moves, and a trial of `mmas` is one step of an ant.",
    )
    cases = [
        ("gr120", "2-opt"),
        ("vm1084", "2-opt"),
        ("pr1002", "nearest"),
        ("be75eec", "shift"),
        ("rand100-100", "transfer"),
    ]
    rows = []
    for name, neighbourhood in cases:
        moves = {"neighbourhood": neighbourhood}
        settings: list[Setting] = [("rls", moves), ("ea", moves), ("ea", moves | {"rate": 4})]
        if neighbourhood == "2-opt":
            settings.append(("mmas", {}))
        times = trial_times(nb.load(name), settings, budget, rounds)
        figures = [f"{median(own):.1f}" for own in times] + [""] * (4 - len(times))
        rows.append((name, neighbourhood, *figures))
    table(["instance", "neighbourhood", "rls", "ea", "ea, rate 4", "mmas"], rows)


def speed_of_christofides(sizes: list[int], rounds: int) -> None:
    """Prints the time that Christofides' tour takes to build, which each run from it is charged."""
    section(
        "Christofides' tour",
        f"CPU seconds to build this [start](search.md#starts): the median over {rounds} sets of "
        "uniform points, with real distances.",
    )

    def seconds(n: int, seed: int) -> float:
        tsp = nb.Tsp.from_points(np.random.default_rng(seed).random((n, 2)))
        return christofides(tsp.n, tsp.distances).seconds

    medians = (median(seconds(n, seed) for seed in range(rounds)) for n in sizes)
    table(["cities", *(f"{n:,}" for n in sizes)], [["seconds", *(f"{s:.2f}" for s in medians)]])


def proofs(names: list[str]) -> None:
    """Prints the value, the bound and the time of `exact` on each instance."""
    section("Proofs by `exact`", "One run each, with a budget of 20 s.")
    rows = []
    for name in names:
        instance = nb.load(name)
        run = nb.solve(instance, "exact", budget="20s")
        facts = (run.value, run.details["bound"], instance.best_known, run.details["stopped"])
        rows.append((name, instance.problem, instance.n, *facts, f"{run.cpu_seconds:.2f}"))
    table(["instance", "problem", "n", "value", "bound", "published", "stopped", "seconds"], rows)


if __name__ == "__main__":
    short = quick()
    speed_of_trials(*(("100ms", 1) if short else ("1s", 5)))
    speed_of_christofides(*(([200], 1) if short else ([200, 1000, 2000], 5)))
    proofs(PROOFS if short else PROOFS + HARDER_PROOFS)
