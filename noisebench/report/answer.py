"""The opening of a report: the best method at each budget, in words and as a ranking."""

from collections.abc import Iterator

from noisebench.analysis.caveats import listed
from noisebench.analysis.rankings import Contrast, Ranking
from noisebench.plurals import counted
from noisebench.report.document import Block, Column, Paragraph, Table, TableRow
from noisebench.report.numbers import fixed, p_equals, percent, probability

CONTRAST_COLUMNS = (Column("p"), Column("A", optional=True))


def scope(ranking: Ranking) -> str:
    """The budget and the instances of a ranking, in words, as in "1000NS on 12 instances"."""
    names = [instance.name for instance in ranking.instances]
    where = listed(names) if len(names) <= 3 else counted(len(names), "instance")
    return f"{ranking.budget_group.text} on {where}"


def verdict(ranking: Ranking) -> str:
    """The sentences that say which method of a ranking is best, by how much, and how surely."""
    leader, *others = ranking.entries
    gap = "" if leader.mean_gap is None else f", with a mean gap of {percent(leader.mean_gap)}%"
    if leader.mean_gap is not None and any(
        instance.reference_kind == "best found" for instance in ranking.instances
    ):
        known = any(instance.reference_kind != "best found" for instance in ranking.instances)
        gap += " to the best known or found" if known else " to the best found"
    opening = f"At {scope(ranking)}, "
    if not others:
        return f"{opening}{leader.label} is the only method{gap}."
    score = (leader.mean_gap, leader.mean_rank)
    tied = [entry.label for entry in others if (entry.mean_gap, entry.mean_rank) == score]
    if tied:
        return f"{opening}{listed([leader.label, *tied])} tie for best{gap}."
    second = others[0]
    lead = "ahead"
    if leader.mean_gap is not None and second.mean_gap is not None:
        lead = f"{percent(second.mean_gap - leader.mean_gap)} points ahead"
    return f"{opening}{leader.label} is best{gap}, {lead} of {second.label}. {_certainty(ranking)}"


def _certainty(ranking: Ranking) -> str:
    """The sentence on whether the leader's lead is significant."""
    contrasts = [(e.label, e.contrast) for e in ranking.entries if e.contrast is not None]
    second, contrast = contrasts[0]
    p = p_equals(contrast.p_value)
    close = [label for label, other in contrasts if not other.significant or other.effect < 0.5]
    if not contrast.decidable:
        return "There are too few seeds to tell whether that is significant."
    if not contrast.significant:
        beaten = len(contrasts) - len(close)
        rest = f", but its lead over {beaten} of the {len(contrasts)} others is" if beaten else ""
        return f"The difference is not significant ({p}){rest}."
    if contrast.effect < 0.5:
        return f"Yet run for run {second} wins significantly more often ({p})."
    rest = f", but its lead over {listed(close)} is not" if close else ""
    return f"The difference is significant ({p}){rest}."


def contrast_cells(contrast: Contrast | None) -> list[str]:
    """The texts under `CONTRAST_COLUMNS`: the p-value and the effect size. A leader has none."""
    if contrast is None:
        return ["", ""]
    p = probability(contrast.p_value) + ("*" if contrast.significant else "")
    return [p if contrast.decidable else "few seeds", fixed(contrast.effect, 2)]


def ranking_blocks(ranking: Ranking) -> Iterator[Block]:
    """A ranking as a table, followed by Friedman's test if there is one."""
    columns = [Column("method", numeric=False), Column("mean gap %"), Column("mean rank")]
    table = Table([*columns, Column("hits"), *CONTRAST_COLUMNS])
    for entry in ranking.entries:
        hits, runs = sum(c.hits for c in entry.cells), sum(len(c.runs) for c in entry.cells)
        cells = [entry.label, percent(entry.mean_gap), fixed(entry.mean_rank, 2), f"{hits}/{runs}"]
        table.rows.append(TableRow(cells + contrast_cells(entry.contrast), entry.contrast is None))
    yield table
    if ranking.friedman_p is not None:
        count = len(ranking.instances)
        text = f"Friedman's test over {count} instances: {p_equals(ranking.friedman_p)}"
        text += "." if count >= 5 else ", a rough figure with so few."
        yield Paragraph(text, "note")
