"""How near `auto` comes to the optima of TSPLIB's asymmetric instances."""

from statistics import mean

import noisebench as nb
from benchmarks.harness import quick, section, table
from noisebench import catalog


def main() -> None:
    """Prints the gaps of `auto` on each instance, and their mean."""
    budget, seeds = ("500ms", 1) if quick() else ("2s", 3)
    section(
        "Asymmetric tours",
        f"`auto` for {budget} of CPU time, {seeds} runs on each of TSPLIB's 19 ATSP instances.",
    )
    rows, gaps = [], []
    for entry in catalog.select(["tsplib/atsp"]):
        instance = nb.load(entry.name)
        records = [nb.solve(instance, budget=budget, seed=seed) for seed in range(seeds)]
        gaps.append(mean(record.gap for record in records))
        hits = f"{sum(record.value <= entry.best_known for record in records)}/{seeds}"
        rows.append([entry.name, entry.n, entry.best_known, hits, f"{gaps[-1]:.2f}%"])
    rows.append(["mean", "", "", "", f"{mean(gaps):.2f}%"])
    table(["instance", "n", "optimum", "reached", "mean gap"], rows)


if __name__ == "__main__":
    main()
