"""The part of a report on targets: expected running times, and their pooled distribution."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from noisebench.analysis.caveats import listed
from noisebench.analysis.cells import Cell, grouped
from noisebench.analysis.curves import Against, is_noisy
from noisebench.analysis.findings import Findings
from noisebench.analysis.rankings import RankedMethod, Ranking
from noisebench.analysis.targets import ExpectedRunningTime, RuntimeDistribution, distinct
from noisebench.plurals import counted
from noisebench.reporting.document import Block, Column, Heading, Paragraph, Table, TableRow, slug
from noisebench.reporting.numbers import NONE, fixed
from noisebench.reporting.sections.answer import scope

_COLUMNS = (
    Column("instance", numeric=False),
    Column("method", numeric=False),
    *map(Column, ("reached", "ERT trials", "ERT time", "ERT effort")),
)
_BUDGET_SHARES = (1, 10, 50)  # in percent


def target_blocks(findings: Findings) -> Iterator[Block]:
    """A table of ERTs for each budget and target, and one of pooled shares for each ranking."""
    targets = distinct(findings.targets)
    tried = [cell for cell in findings.cells if cell.attempts]
    if not targets or not tried:
        return
    yield Heading("Targets")
    if bare := sum(run.trace is None for cell in tried for run in cell.runs):
        yield Paragraph(
            f"For {counted(bare, 'run')} without a trace, a target counts as reached only at the "
            "end.",
            "warning",
        )
    for budget_group, cells in sorted(grouped(tried, lambda cell: cell.budget_group).items()):
        for target in targets:
            yield _expected_table(cells, target)
        for ranking in findings.rankings:
            if ranking.budget_group == budget_group:
                yield _pooled_table(ranking, targets)


def target_data(findings: Findings) -> dict[str, Any]:
    """The ERTs and the pooled distributions as plain data. An infinite ERT is None."""
    targets = distinct(findings.targets)
    expected = [
        {"instance": cell.instance.name, "method": cell.label, "budget": cell.budget_group.text}
        | {"target": target, "runs": cell.attempts}
        | _figures(cell, target)
        for cell in findings.cells
        for target in targets
    ]
    distributions = [
        {
            "budget": ranking.budget_group.text,
            "problem": ranking.problem,
            "instances": [instance.name for instance in ranking.instances],
            "methods": [_distributions(entry, targets) for entry in ranking.entries],
        }
        for ranking in (findings.rankings if targets else [])
    ]
    return {"gaps": targets, "ert": expected, "ecdf": distributions}


def target_columns(cell: Cell, targets: Sequence[float]) -> dict[str, float | int | None]:
    """A cell's columns for each target, such as `ert_trials_0.5`. An infinite ERT is None."""
    return {
        f"{name}_{gap_text(target)}": figure
        for target in distinct(targets)
        for name, figure in _figures(cell, target).items()
    }


def gap_text(target: float) -> str:
    """A target as it is written in names and captions. Different targets have different texts.

    >>> gap_text(1.0), gap_text(0.25)
    ('1', '0.25')
    """
    return repr(float(target)).removesuffix(".0")


def _figures(cell: Cell, target: float) -> dict[str, float | int | None]:
    ert = ExpectedRunningTime.of(cell, target)
    times = {"ert_trials": ert.trials, "ert_seconds": ert.seconds, "ert_effort": ert.effort}
    return {"successes": ert.successes} | {
        name: None if time == math.inf else time for name, time in times.items()
    }


def _distributions(entry: RankedMethod, targets: Sequence[float]) -> dict[str, Any]:
    """One method's pooled distribution on each axis, as the corners of its steps."""

    def steps(against: Against) -> dict[str, list[float]] | None:
        found = RuntimeDistribution.of(entry.cells, targets, against)
        if found is None:
            return None
        return {"spent": found.spent.tolist(), "share": found.shares.tolist()}

    noisy = any(is_noisy(run) for cell in entry.cells for run in cell.runs)
    return {
        "method": entry.label,
        "pairs": entry.attempts * len(targets),
        "trials": steps("trials"),
        "seconds": steps("time"),
        "effort": steps("effort") if noisy else None,
    }


def _expected_table(cells: Sequence[Cell], target: float) -> Table:
    """The ERTs of one budget's cells to one target."""
    rows = []
    for instance, group in grouped(cells, lambda cell: cell.instance).items():
        for cell in group:
            ert = ExpectedRunningTime.of(cell, target)
            texts = [instance.name, cell.label, f"{ert.successes}/{ert.runs}"]
            texts += [_count(ert.trials), _time(ert.seconds)]
            texts.append("" if ert.effort is None else _count(ert.effort))
            rows.append(TableRow(texts, opens_group=cell is group[0], method=cell.label))
    name = slug(f"ert-{'minus' * (target < 0)}{gap_text(target)}-{cells[0].budget_group.text}")
    return Table(_COLUMNS, rows, name, _expected_caption(cells, target)).without_empty_columns()


def _expected_caption(cells: Sequence[Cell], target: float) -> str:
    parts = [
        f"Expected running time (ERT) to a gap of at most {gap_text(target)}%, at "
        f"{cells[0].budget_group.text}: all that the runs spent until they reached it or ended, "
        "divided by the number that reached it. time: CPU seconds."
    ]
    if any(cell.failures for cell in cells):
        parts.append("A failed run is unsuccessful, and is charged its whole budget.")
    if any(cell.instance.reference == 0 for cell in cells):
        parts.append("Where the reference is 0, a run must reach 0.")
    if any(cell.runs and cell.instance.reference_kind == "best found" for cell in cells):
        parts.append("Where no best value is known, the gap is to the best found.")
    if any(is_noisy(run) for cell in cells for run in cell.runs):
        parts.append("Under noisy costs a run may reach the target and leave it again.")
    return " ".join(parts)


def _pooled_table(ranking: Ranking, targets: Sequence[float]) -> Table:
    """The pooled distribution of each ranked method, at some shares of the budget."""
    budget = ranking.budget_group
    against: Against = "time" if budget.unit == "seconds" else "trials"
    columns = [Column("method", numeric=False)]
    columns += [*(Column(f"by {share}%") for share in _BUDGET_SHARES), Column("in all")]
    rows = []
    for entry in ranking.entries:
        timed = RuntimeDistribution.of(entry.cells, targets, "time")
        assert timed is not None, "every run has a time"
        texts = [NONE] * len(_BUDGET_SHARES)
        if found := RuntimeDistribution.of(entry.cells, targets, against, in_ns=True):
            shares = found.at([budget.amount * share / 100 for share in _BUDGET_SHARES])
            texts = [fixed(100 * float(share), 1) for share in shares]
        total = fixed(100 * float(timed.at(math.inf)), 1)
        rows.append(TableRow([entry.label, *texts, total], method=entry.label))
    gaps = listed([f"{gap_text(target)}%" for target in targets], most=len(targets))
    caption = (
        f"The percentage of (run, target) pairs reached by a share of the budget, at "
        f"{scope(ranking)}, for {'gaps' if targets[1:] else 'a gap'} of {gaps}. Each instance "
        "weighs the same."
    )
    if ranking.unranked:
        absent = listed([method.label for method in ranking.unranked])
        caption += f" Left out, for want of results on every instance: {absent}."
    return Table(columns, rows, slug(f"ecdf-{budget.text}-{ranking.problem}"), caption)


def _count(amount: float | None) -> str:
    """An ERT in trials or evaluations, to three digits.

    >>> _count(12.4), _count(1234567), _count(math.inf), _count(None)
    ('12', '1.23e+06', 'inf', '-')
    """
    return NONE if amount is None else format(amount, ".0f" if amount < 1000 else ".2e")


def _time(seconds: float | None) -> str:
    """An ERT in seconds, to three digits, since targets can be reached in microseconds.

    >>> _time(0.0008712), _time(0.13), _time(1234.6), _time(math.inf)
    ('0.000871', '0.130', '1235', 'inf')
    """
    if seconds == math.inf:
        return "inf"
    return fixed(seconds, max(0, 2 - math.floor(math.log10(seconds or 1))))
