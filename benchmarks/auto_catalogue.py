"""How often `auto` reaches the listed value in a second, over the whole catalogue."""

from collections import defaultdict

import numpy as np

from benchmarks import listed
from benchmarks.harness import builds, quick, section, table
from benchmarks.turns import solvers
from noisebench import catalog

LARGEST = 3000  # items
# Release c96f3da cannot solve a tour with fixed edges.
LEFT_OUT = {"linhp318"}


def main() -> None:
    """Prints a row for each family of instances, and one for all."""
    versions = builds()
    budget, every = ("200ms", 40) if quick() else ("1s", 1)
    wanted = [
        entry
        for entry in catalog.entries().values()
        if entry.best_known and entry.n <= LARGEST and entry.name not in LEFT_OUT
    ]
    at_hand = catalog.locate_all(wanted)
    section(
        "The whole catalogue",
        f"One run of {budget} on each instance that has a listed value and at most {LARGEST:,} "
        f"items, and whose file is at hand: {len(at_hand)} of {len(wanted)}. A miss is a run that "
        "ends short of that value, and a gap is in % of it. The builds take turns. Some of these "
        "instances were used in tuning `auto`.",
    )
    gaps = defaultdict(list)
    with solvers(versions) as each_build:
        for entry in [entry for entry in wanted if entry.name in at_hand][::every]:
            gaps[entry.sets[-1]].append(listed.gaps(each_build, entry, budget, 1)[0])
    gaps["**all**"] = [gap for family in gaps.values() for gap in family]
    columns = [f"{what}, {build.name}" for what in ("misses", "mean gap") for build in versions]
    rows = []
    for name, own in gaps.items():
        misses, means = np.count_nonzero(np.array(own) > 0, axis=0), np.mean(own, axis=0)
        rows.append([name, len(own), *misses, *(f"{mean:.3f}" for mean in means)])
    table(["set", "instances", *columns], rows)


if __name__ == "__main__":
    main()
