"""The figures of each instance, and the errors of the runs that failed."""

from collections import Counter
from collections.abc import Iterator, Sequence

from noisebench.analysis.cells import Cell, grouped
from noisebench.analysis.findings import Findings
from noisebench.analysis.references import InstanceReference
from noisebench.plurals import counted
from noisebench.reporting.document import Block, Column, Heading, Paragraph, Table, TableRow, slug
from noisebench.reporting.numbers import decimals_for, fixed, percent, seconds
from noisebench.reporting.sections.rankings import p_text

_COLUMNS = (
    Column("budget", numeric=False),
    Column("method", numeric=False),
    *map(Column, ("runs", "failed", "missing", "best", "mean")),
    Column("±95%", optional=True),
    *map(Column, ("worst", "std", "gap %", "hits", "time", "effort", "p")),
    Column("A", optional=True),
)


def instance_blocks(findings: Findings) -> Iterator[Block]:
    """The legend, and then a table for each instance."""
    yield Heading("Instances")
    against = "the best method"
    if findings.control is not None:
        against = f"the control (or {against}, where it has no runs)"
    yield Paragraph(
        "best to time: of the finished runs. gap: the mean distance from the instance's reference "
        "value, in percent. hits: runs that reached it. ±95%: the confidence interval of the mean. "
        f"time: mean CPU seconds. p: does a method differ from {against} on this instance? A "
        "two-sided rank-sum test with Holm's correction, in which failed runs rank last; * marks "
        f"p ≤ {findings.alpha:g}, and “few seeds” that no outcome could be significant. A: the "
        f"chance that a run of {against.partition(' (')[0]} beats a run of this one.",
        "note",
    )
    best = {cell for summary in findings.summaries for cell in summary.best}
    for instance, cells in grouped(findings.cells, lambda cell: cell.instance).items():
        yield from _instance(instance, cells, best, findings)


def _instance(
    instance: InstanceReference, cells: list[Cell], best: set[Cell], findings: Findings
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
    table = Table(_COLUMNS, name=slug(f"instance-{instance.name}"))
    for budget_group, group in grouped(cells, lambda cell: cell.budget_group).items():
        for cell in group:
            texts = [budget_group.text, cell.label, *_figures(cell, digits)]
            tested = findings.comparisons.get(cell)
            texts += [p_text(tested.these), fixed(tested.effect, 2)] if tested else ["", ""]
            table.rows.append(TableRow(texts, cell in best, cell is group[0], method=cell.label))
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


def failure_blocks(cells: Sequence[Cell]) -> Iterator[Block]:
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
