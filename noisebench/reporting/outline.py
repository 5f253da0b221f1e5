"""The parts of a report, in order, for every readable format."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from noisebench.analysis.cells import grouped
from noisebench.analysis.findings import Findings
from noisebench.analysis.rankings import Ranking
from noisebench.plurals import counted
from noisebench.reporting.document import Block, Heading, Paragraph, Table
from noisebench.reporting.sections.answer import scope, verdict
from noisebench.reporting.sections.instances import failure_blocks, instance_blocks
from noisebench.reporting.sections.provenance import provenance_blocks
from noisebench.reporting.sections.published import published_blocks
from noisebench.reporting.sections.rankings import ranking_blocks
from noisebench.reporting.sections.summary import summary_tables
from noisebench.reporting.sections.targets import target_blocks

_VERDICTS_ON_A_SCREEN = 3


def outline(findings: Findings) -> list[Block]:
    """The whole report as blocks: its opening, and then its details."""
    return [*opening(findings), *details(findings)]


def opening(findings: Findings) -> Iterator[Block]:
    """The first part of a report: the verdicts, the caveats, the summaries and the rankings."""
    yield Heading(findings.title or "Results", 1)
    yield from _incomplete(findings)
    yield from _verdicts(findings.rankings)
    yield Paragraph(_size(findings), "note")
    yield from (Paragraph(caveat, "warning") for caveat in findings.caveats)
    yield Heading("Summary")
    yield from summary_tables(findings)
    yield from _comparisons(findings)


def details(findings: Findings) -> Iterator[Block]:
    """The second part of a report: each instance, the failed runs and the provenance."""
    yield from instance_blocks(findings)
    yield from failure_blocks(findings.cells)
    yield from provenance_blocks(findings)


def for_a_screen(findings: Findings, everything: bool) -> Iterator[Block]:
    """A report for a terminal, where only the end stays in sight, and so it ends with the answer.

    Unless `everything` is wanted, its only tables are those of the summaries and the targets, and
    of many verdicts it has only those at the largest budgets.
    """
    yield Heading(findings.title or "Results", 1)
    yield from _incomplete(findings)
    yield from _without_repeated_legends(summary_tables(findings))
    rankings, note = findings.rankings, _size(findings)
    if everything:
        yield from _comparisons(findings)
        yield from details(findings)
        yield Heading("Answer")
    else:
        yield from target_blocks(findings)
        if len(rankings) > _VERDICTS_ON_A_SCREEN:
            alike = grouped(rankings, lambda each: (each.budget_group.unit, each.problem))
            rankings = [group[-1] for group in alike.values()]
        more = "the other budgets' verdicts, " if len(rankings) < len(findings.rankings) else ""
        note += f" --details adds {more}rankings, each instance's figures and the provenance."
    yield Paragraph(note, "note")
    yield from (Paragraph(caveat, "warning") for caveat in findings.caveats)
    yield from _incomplete(findings)
    yield from _verdicts(rankings)


def incompleteness(findings: Findings) -> str | None:
    """The sentences that say how many runs have no value and what is damaged, if anything is."""
    sentences = [*_runs_without_value(findings)]
    if damage := findings.context.damage:
        more = f" ({len(damage) - 1:,} more like it)" if damage[1:] else ""
        sentences.append(f"Runs may be lost, since a source is damaged: {damage[0]}{more}.")
    return " ".join(sentences) or None


def _runs_without_value(findings: Findings) -> Iterator[str]:
    cells = findings.cells
    failed, missing = sum(len(c.failures) for c in cells), sum(c.missing for c in cells)
    if not failed and not missing:
        return
    planned = counted(missing + sum(cell.attempts for cell in cells), "run")
    faults = [f"{missing:,} {'is' if missing == 1 else 'are'} missing"] * bool(missing)
    faults += [f"{failed:,} failed"] * bool(failed)
    yield f"This study is incomplete: of {planned}, {' and '.join(faults)}."


def warnings_of(findings: Findings) -> list[str]:
    """Every reason for doubt that a report gives, with the unequal terms of each ranking."""
    beside = [
        f"At {scope(ranking)}: {sentence}"
        for ranking in findings.rankings
        for sentence in ranking.unequal_terms
    ]
    return [*warnings_of_study(findings), *beside]


def warnings_of_study(findings: Findings) -> list[str]:
    """The reasons for doubt that concern the whole study, and not one verdict."""
    return [*filter(None, [incompleteness(findings)]), *findings.caveats]


def _without_repeated_legends(tables: Iterable[Table]) -> Iterator[Table]:
    """The tables, with each caption cut to its first sentence if the rest was the one before's."""
    previous = None
    for table in tables:
        title, _, legend = table.caption.partition(". ")
        yield replace(table, caption=f"{title}.") if legend == previous else table
        previous = legend


def _incomplete(findings: Findings) -> Iterator[Block]:
    if sentence := incompleteness(findings):
        yield Paragraph(sentence, "warning")


def _verdicts(rankings: Sequence[Ranking]) -> Iterator[Block]:
    for ranking in rankings:
        yield Paragraph(verdict(ranking), "answer")


def _size(findings: Findings) -> str:
    cells = findings.cells
    size = (
        f"{counted(sum(len(cell.runs) for cell in cells), 'run')} of "
        f"{counted(len({cell.label for cell in cells}), 'method')} on "
        f"{counted(len({cell.instance for cell in cells}), 'instance')}"
    )
    return f"{size} succeeded." if incompleteness(findings) else f"{size}."


def _comparisons(findings: Findings) -> Iterator[Block]:
    """The rankings, the published figures and the times to reach the targets."""
    # On one instance a ranking would only repeat that instance's table.
    broad = [s for s in findings.rankings if len(s.instances) > 1 and len(s.entries) > 1]
    if broad:
        yield Heading("Rankings")
    for ranking in broad:
        yield from ranking_blocks(ranking)
    yield from published_blocks(findings.published)
    yield from target_blocks(findings)
