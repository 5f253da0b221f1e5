"""The order of the methods at one budget on one problem, and how sure it is."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean

from noisebench.analysis.budgets import BudgetGroup
from noisebench.analysis.cells import Cell, grouped, places_of
from noisebench.analysis.comparisons import Comparison, Comparisons, RowTests
from noisebench.analysis.context import StudyContext
from noisebench.analysis.fairness import unequal_terms
from noisebench.analysis.references import InstanceReference
from noisebench.analysis.significance import friedman


@dataclass(frozen=True)
class MethodResults:
    """One method's cells on the instances of a ranking. Each has an attempt."""

    label: str
    cells: list[Cell]

    @property
    def attempts(self) -> int:
        """How many of its runs have a record."""
        return sum(cell.attempts for cell in self.cells)

    @property
    def failed(self) -> int:
        """How many of those failed."""
        return sum(len(cell.failures) for cell in self.cells)

    @property
    def missing(self) -> int:
        """How many more were planned in these cells."""
        return sum(cell.missing for cell in self.cells)

    @property
    def hits(self) -> int:
        """How many reached their instance's reference value."""
        return sum(cell.hits for cell in self.cells)

    @cached_property
    def mean_gap(self) -> float | None:
        """The mean gap of the finished runs, each instance weighing the same.

        It is None if an instance has none, for want of a finished run or of a reference but 0.
        """
        gaps = [cell.mean_gap for cell in self.cells if cell.mean_gap is not None]
        return fmean(gaps) if len(gaps) == len(self.cells) else None

    @property
    def mean_cpu_seconds(self) -> float | None:
        """The mean CPU time of the finished runs, each instance weighing the same."""
        times = [time for cell in self.cells if (time := cell.mean_cpu_seconds) is not None]
        return fmean(times) if len(times) == len(self.cells) else None


@dataclass(frozen=True)
class RankedMethod(MethodResults):
    """A method that has results on every instance of a ranking, and so has a place in it.

    Attributes:
        mean_rank: The mean over the instances of its rank among the ranked methods, from 1.
        score: What decides its place, the less the better: its mean share of failed runs, then its
            mean gap unless the ranking is `by_rank`, and then its mean rank.
    """

    mean_rank: float
    score: tuple[float, float, float]


@dataclass(frozen=True, eq=False)
class Ranking:
    """The methods at one budget on the instances of one problem.

    Attributes:
        budget_group: The budget.
        problem: The problem.
        instances: The instances, on each of which every ranked method has results.
        left_out: The other instances that have results, but not of every ranked method.
        entries: The ranked methods, best first.
        unranked: The methods that lack results on some instance, with the cells that they have.
        by_rank: Whether mean ranks give the order, because a reference of 0 leaves gaps undefined.
        friedman_p: The p-value of Friedman's test, which needs three methods and two instances.
        alpha: The significance level.
        control: The method that was chosen beforehand to be tested against the others, if any.
        comparisons: The control, or else the leader, against each other method, by its label.
        with_leader: The leader against each other method, even if there is a control.
        all_pairs: The comparisons of all pairs, unless the methods are too many.
        unequal_terms: A sentence for each way in which the methods' terms differed.
        missing: How many of the planned runs have no record.
    """

    budget_group: BudgetGroup
    problem: str
    instances: list[InstanceReference]
    left_out: list[InstanceReference]
    entries: list[RankedMethod]
    unranked: list[MethodResults]
    by_rank: bool
    friedman_p: float | None
    alpha: float
    control: str | None
    comparisons: dict[str, Comparison]
    with_leader: dict[str, Comparison]
    all_pairs: list[Comparison] | None
    unequal_terms: list[str]
    missing: int

    @cached_property
    def critical_difference(self) -> float:
        """The least difference of mean ranks that is significant in Nemenyi's test."""
        return friedman.critical_difference(len(self.entries), len(self.instances), self.alpha)


def rankings_of(
    cells: Sequence[Cell],
    context: StudyContext,
    alpha: float,
    control: str | None = None,
    row_tests: RowTests | None = None,
) -> list[Ranking]:
    """One ranking for each budget and problem that has a finished run, in that order.

    Args:
        cells: The cells, sorted as `cells_of` gives them.
        context: The whole study.
        alpha: The significance level.
        control: The label of a method to test against each other one, where it has results.
        row_tests: Keeps the tests on each instance, for other comparisons of these cells.
    """
    groups = grouped(cells, lambda cell: (cell.budget_group, cell.instance.info.problem))
    found = []
    for (budget_group, _), group in sorted(groups.items()):
        if any(cell.runs for cell in group):
            # An instance without any record does not tell its problem, so it may be of this one.
            missing = sum(cell.missing for cell in [*group, *groups.get((budget_group, ""), [])])
            found.append(_ranking(group, context, alpha, control, missing, row_tests))
    return found


def _ranking(
    cells: Sequence[Cell],
    context: StudyContext,
    alpha: float,
    control: str | None,
    missing: int,
    row_tests: RowTests | None,
) -> Ranking:
    """The ranking of the cells of one budget and problem."""
    rows = _distinct_rows(cells)
    instances = _common_instances(rows)
    chosen = [cell for instance in instances for cell in rows[instance]]
    columns = grouped(chosen, lambda cell: cell.label)
    whole = [MethodResults(*item) for item in columns.items() if len(item[1]) == len(instances)]
    labels = dict.fromkeys(cell.label for row in rows.values() for cell in row)
    partial = [label for label in labels if len(columns.get(label, [])) < len(instances)]

    places = [places_of(row) for row in zip(*(method.cells for method in whole), strict=True)]
    by_rank = any(cell.runs and cell.mean_gap is None for method in whole for cell in method.cells)
    entries = [
        RankedMethod(method.label, method.cells, rank, _score(method, rank, by_rank))
        for method, rank in zip(whole, friedman.mean_ranks(places), strict=True)
    ]
    entries.sort(key=lambda entry: entry.score)

    tests, control = Comparisons(chosen, alpha, row_tests), control if control in columns else None
    with_leader = tests.with_leader(entries[0].label)
    return Ranking(
        budget_group=cells[0].budget_group,
        problem=cells[0].instance.info.problem,
        instances=instances,
        left_out=[instance for instance in rows if instance not in instances],
        entries=entries,
        unranked=[MethodResults(label, columns.get(label, [])) for label in partial],
        by_rank=by_rank,
        friedman_p=friedman.p_value(places),
        alpha=alpha,
        control=control,
        comparisons=with_leader if control is None else tests.with_control(control),
        with_leader=with_leader,
        all_pairs=tests.all_pairs,
        unequal_terms=unequal_terms([entry.cells for entry in entries], context),
        missing=missing,
    )


def _score(method: MethodResults, mean_rank: float, by_rank: bool) -> tuple[float, float, float]:
    failed = float(sum(cell.failed_share for cell in method.cells) / len(method.cells))
    gap = math.inf if method.mean_gap is None else method.mean_gap
    return failed, 0.0 if by_rank else gap, mean_rank


def _distinct_rows(cells: Sequence[Cell]) -> dict[InstanceReference, list[Cell]]:
    """The cells that have an attempt, for each instance on which some run finished.

    A grid may list one instance under two names. Its runs then count once, under the first.
    """
    rows: dict[InstanceReference, list[Cell]] = {}
    seen: defaultdict[str, list[list[Cell]]] = defaultdict(list)  # by fingerprint
    for instance, row in grouped((c for c in cells if c.attempts), lambda c: c.instance).items():
        aliases = seen[instance.info.fingerprint]
        if any(cell.runs for cell in row) and all(_runs(row) != _runs(each) for each in aliases):
            rows[instance] = row
            aliases.append(row)
    return rows


def _runs(row: Sequence[Cell]) -> set[tuple[str, str]]:
    return {(cell.label, run.id) for cell in row for run in cell.runs}


def _common_instances(rows: dict[InstanceReference, list[Cell]]) -> list[InstanceReference]:
    """The instances on which to rank.

    A mean gap depends on its instances, so ranked methods must have results on the same ones: else
    one could gain by skipping the hard ones. All instances are kept if two methods have them all.
    Otherwise those are taken that give the largest complete table of two or more methods.
    """
    methods = {instance: frozenset(cell.label for cell in row) for instance, row in rows.items()}
    if len(frozenset.intersection(*methods.values())) > 1:
        return list(rows)

    def having(labels: frozenset[str]) -> list[InstanceReference]:
        return [instance for instance, present in methods.items() if labels <= present]

    def merit(instances: Sequence[InstanceReference]) -> tuple[bool, int, int]:
        count = len(frozenset.intersection(*(methods[instance] for instance in instances)))
        return count > 1, count * len(instances), len(instances)

    singles = [frozenset([cell.label]) for row in rows.values() for cell in row]
    candidates = [having(labels) for labels in dict.fromkeys([*methods.values(), *singles])]
    return max(candidates, key=merit)
