"""The parts of a report, in order, for every readable format."""

from collections import Counter
from collections.abc import Iterator, Sequence

from noisebench.analysis.cells import Cell, grouped
from noisebench.analysis.findings import Findings
from noisebench.analysis.references import InstanceReference
from noisebench.plurals import counted
from noisebench.report.answer import (
    CONTRAST_COLUMNS,
    contrast_cells,
    ranking_blocks,
    scope,
    verdict,
)
from noisebench.report.document import Block, Column, Heading, Paragraph, Table, TableRow
from noisebench.report.numbers import decimals_for, fixed, percent, seconds

_NAMES = (Column("budget", numeric=False), Column("method", numeric=False))


def outline(findings: Findings) -> list[Block]:
    """The whole report as blocks: its opening, and then its details."""
    return [*opening(findings), *details(findings)]


def opening(findings: Findings) -> Iterator[Block]:
    """The first part of a report: the title, the verdicts, the caveats and the rankings."""
    yield Heading(findings.title or "Results", 1)
    for ranking in findings.rankings:
        yield Paragraph(verdict(ranking), "answer")
    cells = findings.cells
    failed, missing = sum(len(c.failures) for c in cells), sum(c.missing for c in cells)
    size = (
        f"{counted(sum(len(cell.runs) for cell in cells), 'run')} of "
        f"{counted(len({cell.label for cell in cells}), 'method')} on "
        f"{counted(len({cell.instance for cell in cells}), 'instance')}"
    )
    if failed or missing:
        text = f"{size} succeeded; the figures leave out {failed:,} failed and {missing:,} missing."
        yield Paragraph(text, "warning")
    else:
        yield Paragraph(f"{size}.", "note")
    for caveat in findings.caveats:
        yield Paragraph(caveat, "warning")
    # On one instance a ranking would only repeat that instance's table.
    broad = [s for s in findings.rankings if len(s.instances) > 1 and len(s.entries) > 1]
    if broad:
        yield Heading("Rankings")
    for ranking in broad:
        yield Heading(scope(ranking), 3)
        yield from ranking_blocks(ranking)


def details(findings: Findings) -> Iterator[Block]:
    """The second part of a report: a table for each instance, the failed runs and the legend."""
    yield Heading("Instances")
    for instance, cells in grouped(findings.cells, lambda cell: cell.instance).items():
        yield from _instance(instance, cells, findings)
    yield from _failures(findings.cells)
    yield Paragraph(
        "gap: the mean distance from the instance's reference value, in percent. hits: runs that "
        "reached it. ±95%: the confidence interval of the mean. time: mean CPU seconds. p: a "
        "two-sided rank test against the best method, with Holm's correction; * marks "
        f"p ≤ {findings.alpha:g}, and “few seeds” that no outcome could be significant. A: the "
        "chance that a run of the best method beats a run of this one.",
        "note",
    )


def _instance(
    instance: InstanceReference, cells: list[Cell], findings: Findings
) -> Iterator[Block]:
    """The heading and the table of one instance, with a row for each budget and method."""
    digits = decimals_for(value for cell in cells for value in cell.values)
    info, kind = instance.info, instance.reference_kind
    title = instance.name
    if info.problem:
        title += f" ({info.problem}, n = {info.n}, {info.sense}imise)"
    if instance.reference is not None:
        title += f": gaps to the {kind}, {fixed(instance.reference, digits)}"
    yield Heading(title, 3)
    columns = [
        *_NAMES,
        *map(Column, ("runs", "failed", "missing", "best", "mean")),
        Column("±95%", optional=True),
        *map(Column, ("worst", "std", "gap %", "hits", "time", "effort")),
        *CONTRAST_COLUMNS,
    ]
    table = Table(columns)
    for budget_group, group in grouped(cells, lambda cell: cell.budget_group).items():
        means = [cell.mean_cost for cell in group if cell.runs]
        best = min(means) if len(means) > 1 else None
        for cell in group:
            texts = [budget_group.text, cell.label, *_figures(cell, digits)]
            texts += contrast_cells(findings.contrasts.get(cell))
            table.rows.append(
                TableRow(texts, bool(cell.runs) and cell.mean_cost == best, cell is group[0])
            )
    yield table.without_empty_columns()


def _figures(cell: Cell, digits: int) -> list[str]:
    """A cell's texts for the columns from "runs" to "effort"."""
    finer, effort = digits or 1, cell.mean_effort
    return [
        str(len(cell.runs)),
        str(len(cell.failures) or ""),
        str(cell.missing or ""),
        fixed(cell.best, digits),
        fixed(cell.mean, finer),
        fixed(cell.margin, finer),
        fixed(cell.worst, digits),
        fixed(cell.std, finer),
        percent(cell.mean_gap),
        str(cell.hits),
        seconds(cell.mean_cpu_seconds),
        "" if effort is None else f"{effort:.2e}",
    ]


def _failures(cells: Sequence[Cell]) -> Iterator[Block]:
    """A paragraph for each cell that has failed runs, with their commonest error."""
    broken = [cell for cell in cells if cell.failures]
    if broken:
        yield Heading("Failed runs")
    for cell in broken:
        error, _ = Counter(run.error or "no message" for run in cell.failures).most_common(1)[0]
        error = " ".join(error.split())
        if len(error) > 300:
            error = f"{error[:140]} … {error[-140:]}"
        where = f"{cell.instance.name}, {cell.label}, {cell.budget_group.text}"
        yield Paragraph(f"{where} ({counted(len(cell.failures), 'run')}): {error}")
