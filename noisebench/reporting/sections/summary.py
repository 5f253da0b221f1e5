"""The table that a paper prints: instances × methods, with the gap, the hits and the time."""

from collections.abc import Iterator, Sequence

from noisebench.analysis.cells import Cell, grouped
from noisebench.analysis.findings import Findings
from noisebench.analysis.published import PublishedFigure
from noisebench.analysis.rankings import Ranking
from noisebench.analysis.references import InstanceReference
from noisebench.analysis.summary import Summary
from noisebench.experiment.record import Number
from noisebench.reporting.document import Column, Table, TableRow, slug
from noisebench.reporting.numbers import NONE, decimals_for, fixed, percent, seconds
from noisebench.reporting.sections.rankings import FAILURE_MARK, mean_gap_text

_DISTANCE_MARK = "‡"
_BLANK = ("", "", "")


def summary_tables(findings: Findings) -> Iterator[Table]:
    """A table for each budget."""
    for summary in findings.summaries:
        rankings = {
            r.problem: r for r in findings.rankings if r.budget_group == summary.budget_group
        }
        yield _table(summary, rankings)


def _table(summary: Summary, rankings: dict[str, Ranking]) -> Table:
    """One budget's table: the instances by problem, each problem's means, and the tallies."""
    columns = [Column("instance", numeric=False)]
    for label in [*summary.labels, *summary.published]:
        columns.append(Column("gap %", method=label))
        columns += [Column(title, optional=True, method=label) for title in ("hits", "time")]
    rows = []
    by_problem = grouped(summary.rows, lambda instance: instance.info.problem)
    for problem, instances in by_problem.items():
        # A problem with one instance has no means below it, and needs no space either.
        spaced = len(by_problem) < len(summary.rows)
        rows += [_row(summary, each, spaced and each is instances[0]) for each in instances]
        if problem in rankings and len(instances) > 1:
            name = "mean" if len(by_problem) == 1 else f"mean, {problem}"
            if (count := len(rankings[problem].instances)) < len(instances):
                name += f" ({count} of {len(instances)})"
            rows.append(_means(summary, rankings[problem], name))
    if summary.tallies:
        rows.append(_tallies(summary))
    name = slug(f"summary-{summary.budget_group.text}")
    return Table(columns, rows, name, _caption(summary)).without_empty_columns()


def _row(summary: Summary, instance: InstanceReference, opens_group: bool) -> TableRow:
    texts, bold = [instance.name], set()
    for label in summary.labels:
        cell = summary.rows[instance].get(label)
        if cell in summary.best:
            bold.add(len(texts))
        texts += _cell(cell)
    for figures in summary.published.values():
        texts += _published(figures.get(instance))
    return TableRow(texts, opens_group=opens_group, bold=frozenset(bold))


def _cell(cell: Cell | None) -> Sequence[str]:
    """The gap, the hits and the time of a cell."""
    if cell is None or not cell.attempts:
        return NONE, NONE, NONE
    gap = "failed"
    if cell.runs:
        gap = _gap(cell.mean_gap, cell.mean_cost) + FAILURE_MARK * bool(cell.failures)
    return gap, f"{cell.hits}/{cell.attempts}", seconds(cell.mean_cpu_seconds)


def _published(figure: PublishedFigure | None) -> Sequence[str]:
    if figure is None:
        return NONE, "", ""
    if figure.instance.reference is None:
        return NONE, "", figure.written[1]
    return _gap(figure.gap, figure.instance.cost(figure.value)), "", figure.written[1]


def _gap(gap: float | None, cost: Number) -> str:
    """A gap. Where a reference of 0 gives none, the cost itself is the distance from it."""
    if gap is not None:
        return percent(gap)
    return fixed(cost, min(3, decimals_for([cost])) if abs(cost) >= 1 else 6) + _DISTANCE_MARK


def _means(summary: Summary, ranking: Ranking, name: str) -> TableRow:
    """The row of a ranking's mean gaps, with all its hits and its mean times."""
    entries, leader = {entry.label: entry for entry in ranking.entries}, ranking.entries[0]
    texts, bold = [name], set()
    for label in summary.labels:
        if (entry := entries.get(label)) is None:
            texts += [NONE] * 3
            continue
        if (
            len(entries) > 1
            and entry.score == leader.score
            and not (ranking.by_rank or entry.failed)
        ):
            bold.add(len(texts))
        texts.append(mean_gap_text(entry))
        texts += [f"{entry.hits}/{entry.attempts}", seconds(entry.mean_cpu_seconds)]
    for figures in summary.published.values():
        gaps = [figures[each].gap if each in figures else None for each in ranking.instances]
        known = [gap for gap in gaps if gap is not None]
        texts += [percent(sum(known) / len(gaps) if known == gaps else None), "", ""]
    return TableRow(texts, bold=frozenset(bold), summarises=True)


def _tallies(summary: Summary) -> TableRow:
    texts = ["wins/ties/losses"]
    for label in [*summary.labels, *summary.published]:
        tally = summary.tallies.get(label)
        texts += ["/".join(map(str, tally)), "", ""] if tally else _BLANK
    return TableRow(texts, opens_group=True, summarises=True)


def _caption(summary: Summary) -> str:
    cells = [cell for row in summary.rows.values() for cell in row.values()]
    figures = [figure for column in summary.published.values() for figure in column.values()]
    kinds = sorted({each.reference_kind for each in summary.rows if each.reference is not None})
    reference = " or ".join(kinds).replace("best known or best found", "best known or found")
    parts = [
        f"Results at {summary.budget_group.words}. gap: the mean distance from the "
        f"{reference or 'reference'}, in percent, the best in bold. hits: runs that reached it. "
        "time: mean CPU seconds."
    ]
    if summary.tallies:
        opponent = summary.control or "the best of the other methods that were run"
        parts.append(f"Wins, ties and losses are of the mean, against {opponent}.")
    if any(cell.failures for cell in cells):
        parts.append(f"{FAILURE_MARK} Of the finished runs alone; failures rank below them all.")
    distances = [cell.mean_gap for cell in cells if cell.runs]
    distances += [figure.gap for figure in figures if figure.instance.reference is not None]
    if None in distances:
        parts.append(f"{_DISTANCE_MARK} The distance itself, since the reference is 0.")
    if missing := sum(cell.missing for cell in cells):
        parts.append(f"Incomplete: {missing:,} of the planned runs have no result.")
    if figures:
        parts.append("Published figures come from other budgets and machines, and are never bold.")
    return " ".join(parts)
