"""The CSV files in results/reproduction, which sum up the runs at full size.

Each row starts with its paper, so that one paper's rows can be replaced while the others stay.
"""

import csv
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby
from operator import itemgetter
from statistics import fmean, stdev

from benchmarks.reproduce.claims import Claim
from benchmarks.reproduce.runs import Runs
from benchmarks.reproduce.sizes import ROOT

FOLDER = ROOT / "results" / "reproduction"
_COLUMNS = {
    "claims": ("grid", "claim", "paper", "ours", "verdict"),
    "means": ("grid", "instance", "method", "budget", "runs", "mean", "std", "mean_cpu_seconds"),
    "work": ("runs", "cpu_minutes", "machine"),
}


def read(name: str) -> list[dict[str, str]]:
    """The rows of the summary "claims", "means" or "work". The column `source` has the paper."""
    if not (path := FOLDER / f"{name}.csv").exists():
        return []
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def store(
    source: str, claims: Iterable[Claim], grids: Mapping[str, Runs], sources: Sequence[str]
) -> None:
    """Replaces one paper's rows in all three files. `sources` is the order of the papers."""
    runs = {(grid, row["id"]): row for grid, each in grids.items() for row in each.rows}.values()
    minutes = sum(row["cpu_seconds"] for row in runs) / 60
    machine = "; ".join(sorted({f"{row['cpu']}, {row['simd']}" for row in runs}))
    new: dict[str, Iterable[Sequence[object]]] = {
        "claims": [(*claim[:-1], claim.finding.verdict) for claim in claims],
        "means": _means(grids),
        "work": [(len(runs), f"{minutes:.1f}", machine)],
    }
    FOLDER.mkdir(parents=True, exist_ok=True)
    for name, own in new.items():
        rows: list[Sequence[object]] = [(source, *row) for row in own]
        rows += [list(row.values()) for row in read(name) if row["source"] != source]
        rows.sort(key=lambda row: sources.index(str(row[0])))
        with (FOLDER / f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
            csv.writer(file, lineterminator="\n").writerows([("source", *_COLUMNS[name]), *rows])


def _means(grids: Mapping[str, Runs]) -> Iterator[Sequence[object]]:
    """A row for each grid, instance, method and budget."""
    setting = itemgetter("instance", "method", "budget")
    for grid, runs in grids.items():
        for key, group in groupby(sorted(runs.rows, key=setting), setting):
            values, seconds = zip(*((r["value"], r["cpu_seconds"]) for r in group), strict=True)
            spread = f"{stdev(values):.4g}" if len(values) > 1 else ""
            mean, time = f"{fmean(values):.9g}", f"{fmean(seconds):.2g}"
            yield grid.rpartition("/")[2], *key, len(values), mean, spread, time
