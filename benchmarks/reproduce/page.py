"""Writes the summaries, and the generated parts of the page."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby
from operator import itemgetter
from pathlib import Path
from statistics import fmean, stdev

from benchmarks.reproduce.claims import Claim
from benchmarks.reproduce.estimates import Verdict
from benchmarks.reproduce.runs import Runs

_SECTION = re.compile(r"<!-- reproduce\.([\w-]+) -->\n.*?<!-- end -->", re.DOTALL)


def filled(page: str, sections: Mapping[str, str]) -> str:
    """The page with each section in its place, which two comments mark."""
    if (places := set(_SECTION.findall(page))) != set(sections):
        raise LookupError(f"the page and the sections differ in {places ^ set(sections)}")
    return _SECTION.sub(
        lambda at: f"<!-- reproduce.{at[1]} -->\n{sections[at[1]]}\n<!-- end -->", page
    )


def markdown(rows: Sequence[Sequence[str]], align: str = "---") -> str:
    """A Markdown table whose first row is the header. `align` is for all columns but the first."""
    header, *body = rows
    rule = ["---", *[align] * (len(header) - 1)]
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, rule, *body))


def claims_table(paper: str, claims: Iterable[Claim]) -> str:
    """The table of one paper's claims, with a link to each grid."""
    rows = [["grid", "claim", "paper", "here", "verdict"]]
    for grid, group in groupby(claims, lambda claim: claim.grid):
        link = f"[{grid}](../configs/{paper}/{grid}.yaml)"
        for claim in group:
            verdict = f"**{claim.verdict}**" if claim.verdict is Verdict.FAILS else claim.verdict
            rows.append([link, claim.claim, claim.paper, claim.ours, verdict])
            link = ""
    return markdown(rows)


def verdict_counts(claims: Mapping[str, list[Claim]], grids: Mapping[str, Runs]) -> str:
    """The table of how many claims of each paper got each verdict, and what the runs took."""
    rows = [["paper", *Verdict]]
    for paper, own in claims.items():
        counts = Counter(claim.verdict for claim in own)
        rows.append([paper, *(str(counts[verdict]) for verdict in Verdict)])
    runs = {(grid, row["id"]): row for grid, each in grids.items() for row in each.rows}.values()
    minutes = sum(row["cpu_seconds"] for row in runs) / 60
    machines = "; ".join(sorted({f"{row['cpu']}, {row['simd']}" for row in runs}))
    origin = f"{len(runs):,} runs, which took {minutes:.0f} minutes of CPU time on {machines}."
    return f"{markdown(rows, '--:')}\n\n{origin}"


def write_claims(path: Path, claims: Mapping[str, list[Claim]]) -> None:
    """Writes all papers' claims as a CSV file."""
    rows = [(paper, *claim) for paper, own in claims.items() for claim in own]
    _write(path, [("source", *Claim._fields), *rows])


def write_means(path: Path, grids: Mapping[str, Runs]) -> None:
    """Writes a CSV file of means, with a row for each grid, instance, method and budget."""
    rows: list[Sequence[object]] = [
        ("grid", "instance", "method", "budget", "runs", "mean", "std", "mean_cpu_seconds")
    ]
    setting = itemgetter("instance", "method", "budget")
    for grid, runs in grids.items():
        for key, group in groupby(sorted(runs.rows, key=setting), setting):
            values, seconds = zip(*((r["value"], r["cpu_seconds"]) for r in group), strict=True)
            spread = f"{stdev(values):.4g}" if len(values) > 1 else ""
            mean, time = f"{fmean(values):.9g}", f"{fmean(seconds):.2g}"
            rows.append((grid, *key, len(values), mean, spread, time))
    _write(path, rows)


def _write(path: Path, rows: Iterable[Sequence[object]]) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows(rows)
