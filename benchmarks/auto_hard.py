"""`auto` on the hardest orders and partitions, beside an earlier commit's."""

import numpy as np

from benchmarks import listed
from benchmarks.harness import builds, quick, section, table
from benchmarks.turns import solvers
from noisebench import catalog

# None of these was used to choose a setting of `auto`.
INSTANCES = {
    "orders": ["tiw56r58_500", "t70d11xx_500", "tiw56r58_750", "t70d11xx_750"],
    "partitions": ["unif700-100-5", "unif800-100-2", "unif800-100-4", "p1000-1", "p1500-3"],
}


def main() -> None:
    """Prints each build's mean gap on each instance and each problem."""
    versions = builds()
    budget, seeds = ("500ms", 2) if quick() else ("10s", 6)
    section(
        "Hard orders and partitions",
        f"Mean gap in % to the best-known value over {seeds} runs of {budget}, with the standard "
        "error. The builds take turns. `auto` was tuned on other instances.",
    )
    rows = []
    with solvers(versions) as each_build:
        for problem, names in INSTANCES.items():
            gaps = [listed.gaps(each_build, e, budget, seeds) for e in catalog.select(names)]
            means = np.mean(gaps, axis=1)
            errors = np.std(gaps, axis=1, ddof=1) / np.sqrt(seeds)
            mean = means.mean(axis=0), np.linalg.norm(errors, axis=0) / len(names)
            for name, *own in (*zip(names, means, errors, strict=True), (f"**{problem}**", *mean)):
                rows.append([name, *(f"{m:.4f} ± {e:.4f}" for m, e in zip(*own, strict=True))])
    table(["instance", *(build.name for build in versions)], rows)


if __name__ == "__main__":
    main()
