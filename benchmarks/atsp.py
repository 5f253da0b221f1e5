"""How near `auto` comes to the optima of TSPLIB's asymmetric instances, beside LKH."""

from statistics import median

import noisebench as nb
from benchmarks import lkh
from benchmarks.harness import quick, section, table
from noisebench import catalog
from noisebench.experiment.record import Record


def _found_at(run: Record) -> float:
    """The CPU seconds after which a run had its best value."""
    return float(run.trace.seconds[run.trace.value.index(run.value)])


def main() -> None:
    """Prints, for each instance, how often and how soon `auto` reaches the optimum."""
    budget, seeds, every = ("500ms", 1, 3) if quick() else ("2s", 10, 1)
    section(
        "Asymmetric tours",
        f"TSPLIB's ATSP instances. `auto` makes {seeds} runs of {budget} on each; the table has "
        "the median of the CPU times at which they found their best tour. LKH makes one run with "
        "its defaults. Neither knows the optimum, so neither stops there.",
    )
    rows = []
    for entry in catalog.select(["tsplib/atsp"])[::every]:
        instance = nb.load(entry.name)
        runs = [nb.solve(instance, budget=budget, seed=seed) for seed in range(seeds)]
        hits = f"{sum(run.gap <= 0 for run in runs)}/{seeds}"
        found = median(_found_at(run) for run in runs)
        its_gap, seconds = lkh.run(entry.name)
        rows.append([entry.name, hits, f"{found:.3f}", f"{its_gap:.2f}", f"{seconds:.2f}"])
    table(["instance", "auto: optimal", "found at, s", "LKH: gap, %", "its run, s"], rows)


if __name__ == "__main__":
    main()
