"""The standard baselines against repeated descents, and the cost of a method as a plug-in."""

from statistics import mean, median

import noisebench as nb
from benchmarks.harness import HERE, quick, section, table, trial_times
from noisebench.experiment.planning.plugins import use_files

# The defaults were tuned on other instances.
INSTANCES = {
    "tours": ["rd100", "kroA200", "pr299", "pcb442"],
    "asymmetric tours": ["ft53", "ft70", "ftv64", "rbg323"],
    "orders": ["t1d100.01", "t1d150.01", "be75eec_150", "stabu1_250"],
    "partitions": ["rand100-100", "rand200-100", "rand400-5", "p500-100-1"],
}
METHODS = ["repeated-descent", "tabu", "lahc", "ils", "sa"]


def against_repeated_descents(seeds: range, budget: str, each: int) -> None:
    """Prints each method's mean gap on `each` instances of every problem, and their means."""
    section(
        "The standard baselines",
        f"Mean gap in percent over {len(seeds)} runs of {budget}, with the defaults. The methods "
        "take turns, and the defaults were tuned on other instances.",
    )
    rows = []
    for kind, names in INSTANCES.items():
        gaps: dict[str, list[float]] = {method: [] for method in METHODS}
        for instance in map(nb.load, names[:each]):
            runs = [[nb.solve(instance, m, budget, seed).gap for m in METHODS] for seed in seeds]
            for method, column in zip(METHODS, zip(*runs, strict=True), strict=True):
                gaps[method].append(mean(column))
            rows.append([instance.name, *(f"{gaps[method][-1]:.2f}" for method in METHODS)])
        rows.append([f"**{kind}**", *(f"**{mean(gaps[method]):.2f}**" for method in METHODS)])
    table(["instance", *METHODS], rows)


def plug_in_against_built_in(rounds: int) -> None:
    """Prints the time of a trial of late acceptance in Cython, over that of built-in methods."""
    section(
        "A method in Cython",
        "Nanoseconds a trial in runs of 100 ms, for `examples/late.pyx` with a history of 500, the "
        f"built-in `lahc` with the same, and `sa`: medians of {rounds} rounds in which they take "
        "turns. By default `sa` first makes descents to choose its temperatures, and their trials "
        "are much cheaper than random ones. Given those temperatures, it makes only random trials, "
        "as the plug-in does.",
    )
    use_files([HERE.parent / "examples" / "late.pyx"])
    rows = []
    for instance in map(nb.load, ["kroA100", "ftv70", "t1d100.01", "rand200-100"]):
        chosen = nb.solve(instance, "sa", "100ms").details
        given = {key: chosen[key] for key in ("t_start", "t_end")}
        settings = [("late", {}), ("lahc", {"length": 500}), ("sa", {}), ("sa", given)]
        times = trial_times(instance, settings, "100ms", rounds)
        ratios = (median(a / b for a, b in zip(times[0], sa, strict=True)) for sa in times[2:])
        rows.append(
            [instance.name, *(f"{median(t):.1f}" for t in times), *(f"{r:.2f}" for r in ratios)]
        )
    columns = ["sa", "sa, given temperatures"]
    table(["instance", "plug-in", "lahc", *columns, *(f"plug-in over {c}" for c in columns)], rows)


if __name__ == "__main__":
    short = quick()
    against_repeated_descents(
        range(1 if short else 4), "100ms" if short else "1s", 1 if short else 4
    )
    plug_in_against_built_in(2 if short else 15)
