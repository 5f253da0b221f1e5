"""The rivals against Burup's thesis (2015), their speed, and the exact solver's proofs."""

from statistics import mean

import numpy as np

import noisebench as nb
from benchmarks.harness import quick, section, table
from noisebench.problems.tsp.christofides import christofides

# Table 5.8, last column: percent of the optimum, after 65 to 275 s.
THESIS = {
    "pr439": {"rls": 114.17, "ea": 113.93, "mmas": 115.01},
    "u724": {"rls": 113.40, "ea": 113.06, "mmas": 118.91},
    "vm1084": {"rls": 114.35, "ea": 115.22, "mmas": 118.10},
}
SETTINGS = {
    "rls": ("rls", {}),
    "ea": ("ea", {}),
    "mmas": ("mmas", {}),
    "mmas, alpha 0": ("mmas", {"alpha": 0}),
}
PROOFS = ["eil51", "st70", "be75eec", "cars"]
HARDER_PROOFS = ["kroA100", "gr120", "ch150", "t65b11xx", "soybean-35"]


def against_the_optimum(seeds: range, budget: str) -> None:
    """Prints each rival's mean length in percent of the optimum, beside the thesis's."""
    section(
        "The rivals against the thesis",
        f"Mean tour length in percent of the optimum, over {len(seeds)} runs of {budget} with the "
        "thesis's settings and random starts. Its own runs (Table 5.8) took 65 to 275 s. "
        "With alpha 0 the ants ignore pheromone, which the thesis found to do next to nothing.",
    )
    rows = []
    for name, published in THESIS.items():
        tsp = nb.load(name)
        for label, (method, params) in SETTINGS.items():
            theirs = published[method]
            runs = [nb.solve(tsp, method, budget=budget, seed=seed, **params) for seed in seeds]
            ours = 100 + mean(run.gap for run in runs)
            pace = 1e9 * sum(run.cpu_seconds for run in runs) / sum(run.trials for run in runs)
            rows.append((name, label, f"{ours:.1f}", f"{theirs:.1f}", f"{pace:.1f}"))
    table(["instance", "method", "here", "thesis", "ns a trial"], rows)


def from_christofides(seeds: range) -> None:
    """Prints what `rls` gains by starting from Christofides' tour, beside the thesis's figures."""
    section(
        "A start from Christofides' tour",
        f"Means over {len(seeds)} sets of 1,000 uniform points in a square of side 20, with real "
        "distances and runs of 1 s. The thesis (Tables 5.5 and 5.6) has one such set.",
    )
    figures = []
    for seed in seeds:
        tsp = nb.Tsp.from_points(20 * np.random.default_rng(seed).random((1000, 2)))
        built = christofides(tsp.n, tsp.distances)
        random, started = (
            nb.solve(tsp, "rls", budget="1s", seed=seed, start=start).value
            for start in ("random", built.tour)
        )
        figures.append((built.seconds, tsp.value(built.tour), random, started))
    header = ["", "seconds to build", "its length", "rls from random", "rls from it", "gain"]
    table(
        header,
        (
            (source, f"{row[0]:.1f}", *(f"{x:.1f}" for x in row[1:]), f"{1 - row[3] / row[2]:.1%}")
            for source, row in (
                ("here", np.mean(figures, axis=0)),
                ("thesis", (1, 550.16, 524.83, 498.23)),
            )
        ),
    )


def pace_of_mutation(seconds: float) -> None:
    """Prints the time a trial of `rls` and `ea`, on each kind of problem."""
    section("The cost of a mutant", f"Nanoseconds a trial, over a run of {seconds:g} s.")
    settings = {"rls": {}, "ea": {}, "ea, rate 4": {"rate": 4}}
    cases = [("gr120", None), ("pr1002", "nearest"), ("be75eec", None), ("rand100-100", None)]
    rows = []
    for name, neighbourhood in cases:
        instance = nb.load(name)
        options = {"budget": f"{seconds}s", "neighbourhood": neighbourhood}
        runs = [
            nb.solve(instance, label.split(",")[0], **options, **params)
            for label, params in settings.items()
        ]
        paces = (f"{1e9 * run.cpu_seconds / run.trials:.1f}" for run in runs)
        rows.append((name, neighbourhood or instance.neighbourhoods()[0], *paces))
    table(["instance", "neighbourhood", *settings], rows)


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
    against_the_optimum(range(1 if short else 10), "300ms" if short else "1s")
    from_christofides(range(1 if short else 5))
    pace_of_mutation(0.1 if short else 1)
    proofs(PROOFS if short else PROOFS + HARDER_PROOFS)
