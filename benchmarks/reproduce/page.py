"""Writes the generated parts of docs/reproduction.md: its tables and its plots."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import groupby
from operator import itemgetter

from benchmarks.reproduce import all_methods, summaries
from benchmarks.reproduce.claims import Claim
from benchmarks.reproduce.runs import Runs
from benchmarks.reproduce.sizes import ROOT
from benchmarks.reproduce.verdicts import Verdict

PAGE = ROOT / "docs" / "reproduction.md"
_SECTION = re.compile(r"<!-- reproduce\.([\w-]+) -->\n.*?<!-- end -->", re.DOTALL)


def publish(
    source: str, claims: list[Claim], grids: Mapping[str, Runs], sources: Sequence[str]
) -> None:
    """Stores the summaries of one paper's runs, and rewrites its table, its plots and the tally."""
    from benchmarks.reproduce.plots import charts

    summaries.store(source, claims, grids, sources)
    table = claims_table(source) if claims else all_methods_table(grids[source])
    text = filled(PAGE.read_text(encoding="utf-8"), {source: table, "tally": tally()})
    PAGE.write_text(text, encoding="utf-8")
    for chart in charts(grids):
        image = PAGE.parent / "images" / f"reproduction-{chart.name}.png"
        image.write_bytes(chart.render(["png"])["png"])


def filled(page: str, sections: Mapping[str, str]) -> str:
    """The page with each of these sections in its place, which two comments mark."""
    if absent := set(sections) - set(_SECTION.findall(page)):
        raise LookupError(f"the page has no place for {absent}")

    def replaced(place: re.Match[str]) -> str:
        if place[1] not in sections:
            return place[0]
        return f"<!-- reproduce.{place[1]} -->\n{sections[place[1]]}\n<!-- end -->"

    return _SECTION.sub(replaced, page)


def markdown(rows: Sequence[Sequence[str]], align: str = "---") -> str:
    """A Markdown table whose first row is the header. `align` is for all columns but the first."""
    header, *body = rows
    rule = ["---", *[align] * (len(header) - 1)]
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, rule, *body))


def all_methods_table(runs: Runs) -> str:
    """The table of every method's mean gaps."""
    return markdown(all_methods.table(runs), "--:")


def claims_table(paper: str) -> str:
    """The table of one paper's stored claims, with a link to each grid."""
    rows = [["grid", "claim", "paper", "here", "verdict"]]
    own = [row for row in summaries.read("claims") if row["source"] == paper]
    for grid, group in groupby(own, itemgetter("grid")):
        link = f"[{grid}](../configs/{paper}/{grid}.yaml)"
        for row in group:
            against = row["verdict"] in (Verdict.FAILS, Verdict.INCONSISTENT)
            verdict = f"**{row['verdict']}**" if against else row["verdict"]
            rows.append([link, row["claim"], row["paper"], row["ours"], verdict])
            link = ""
    return markdown(rows)


def tally() -> str:
    """The table of how many claims of each paper got each verdict, and what the runs took."""
    verdicts = [verdict for verdict in Verdict if verdict is not Verdict.NOT_COUNTED]
    counts = Counter((row["source"], row["verdict"]) for row in summaries.read("claims"))
    work = [row for row in summaries.read("work") if any(row["source"] == s for s, _ in counts)]
    figures = {
        row["source"]: [
            *(counts[row["source"], verdict] for verdict in verdicts),
            int(row["runs"]),
            round(float(row["cpu_minutes"])),
        ]
        for row in work
    }
    figures["**all**"] = [sum(column) for column in zip(*figures.values(), strict=True)]
    rows = [[name, *(f"{figure:,}" for figure in own)] for name, own in figures.items()]
    table = markdown([["paper", *verdicts, "runs", "CPU minutes"], *rows], "--:")
    return (
        f"{table}\n\nThe runs were made on {'; '.join(sorted({row['machine'] for row in work}))}."
    )
