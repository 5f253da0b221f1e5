"""A ranking as a table, with the question that each of its tests answers."""

from collections.abc import Iterator

from noisebench.analysis.comparisons import Comparison, Significance
from noisebench.analysis.rankings import MethodResults, Ranking
from noisebench.reporting.document import Block, Column, Heading, Paragraph, Table, TableRow, slug
from noisebench.reporting.numbers import NONE, fixed, p_equals, percent, probability, seconds
from noisebench.reporting.sections.answer import scope

FAILURE_MARK = "†"
_COLUMNS = (
    Column("method", numeric=False),
    *map(Column, ("mean gap %", "mean rank", "hits", "failed")),
    Column("time", optional=True),
    *map(Column, ("p these", "p others")),
    Column("A", optional=True),
)


def ranking_blocks(ranking: Ranking) -> Iterator[Block]:
    """A ranking's heading and table, followed by Friedman's test if there is one."""
    yield Heading(scope(ranking), 3)
    name = slug(f"ranking-{ranking.budget_group.text}-{ranking.problem}")
    table = Table(_COLUMNS, name=name, caption=_caption(ranking))
    for entry in ranking.entries:
        texts = [entry.label, mean_gap_text(entry), fixed(entry.mean_rank, 2), *_counts(entry)]
        texts += [seconds(entry.mean_cpu_seconds), *_tests(ranking.comparisons.get(entry.label))]
        table.rows.append(TableRow(texts, entry is ranking.entries[0], method=entry.label))
    for method in ranking.unranked:
        texts = [method.label, NONE, NONE, *_counts(method), NONE]
        texts += _tests(ranking.comparisons.get(method.label))
        table.rows.append(
            TableRow(texts, False, method is ranking.unranked[0], method=method.label)
        )
    yield table.without_empty_columns()
    if ranking.friedman_p is not None:
        count = len(ranking.instances)
        yield Paragraph(
            "Do the methods differ at all, on instances like these? Friedman's test over "
            f"{count} instances: {p_equals(ranking.friedman_p)}"
            + ("." if count >= 5 else ", a rough figure with so few."),
            "note",
        )


def mean_gap_text(method: MethodResults) -> str:
    """A method's mean gap for a table, marked if it leaves failed runs out."""
    marked = method.failed and method.mean_gap is not None
    return percent(method.mean_gap) + (FAILURE_MARK if marked else "")


def p_text(test: Significance | None, sample: str = "seeds") -> str:
    """A test's p-value for a table, starred if significant. `sample` is what may be too few."""
    if test is None:
        return ""
    if not test.decidable:
        return f"few {sample}"
    return probability(test.p_value) + ("*" if test.significant else "")


def _counts(method: MethodResults) -> list[str]:
    """The texts under "hits" and "failed"."""
    runs = method.attempts
    return [f"{method.hits}/{runs}", f"{method.failed}/{runs}" if method.failed else ""]


def _tests(comparison: Comparison | None) -> list[str]:
    """The texts under both p-values and the effect size."""
    if comparison is None:
        return ["", "", ""]
    others = p_text(comparison.others, "instances")
    return [p_text(comparison.these), others, fixed(comparison.effect, 2)]


def _caption(ranking: Ranking) -> str:
    family = next((comparison.family for comparison in ranking.comparisons.values()), 1)
    if ranking.control is not None:
        against, over = f"the control, {ranking.control}", f"those {family} comparisons"
    else:
        against, over = ranking.entries[0].label, f"all {family:,} pairs of methods"
        if ranking.all_pairs is None:
            over += ", with those that are not shown counted as p = 1"
    parts = [
        f"Each method against {against}.",
        "“p these”: do they differ on these instances? Van Elteren's test, over the runs.",
        "“p others”: would they on others like them? Wilcoxon's signed ranks, over the instances.",
    ]
    if family > 1:
        parts.append(f"Both have Holm's correction over {over}.")
    first = ranking.entries[0].label if ranking.control is None else ranking.control
    parts.append(
        f"* marks p ≤ {ranking.alpha:g}. A: the chance that a run of {first} is the better."
    )
    if any(entry.failed for entry in ranking.entries):
        parts.append(f"{FAILURE_MARK} marks a gap of the finished runs alone.")
    if ranking.unranked:
        parts.append("A method without a rank is tested on the instances that it has.")
    return " ".join(parts)
