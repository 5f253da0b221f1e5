"""Cells: the runs of one method on one instance at one budget, and their summary statistics."""

import math
import re
import statistics
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache, cached_property
from operator import attrgetter
from typing import NamedTuple, TypeVar

from scipy import special

from noisebench.analysis.budgets import BudgetGroup, budget_group_of
from noisebench.analysis.references import InstanceReference, references_of
from noisebench.analysis.significance.ties import Amount, dense_ranks
from noisebench.experiment.record import BudgetInfo, InstanceInfo, Number, Record, gap

Item = TypeVar("Item")
Key = TypeVar("Key", bound=Hashable)

_CELL_NAMES = attrgetter("instance.name", "instance.fingerprint", "method.label", "budget")
_RUN_ORDER = attrgetter("seed", "id")


class AbsentRun(NamedTuple):
    """A planned run that has no record, by the names of the cell that lacks it."""

    instance: str
    label: str
    budget: BudgetInfo


@dataclass(eq=False)
class Cell:
    """The runs of one method on one instance at one budget, which differ only in their seed.

    Its figures are over the runs that succeeded, and are None where there are too few of those.
    """

    instance: InstanceReference
    label: str
    budget_group: BudgetGroup
    runs: list[Record] = field(default_factory=list)  # those that succeeded, by seed
    failures: list[Record] = field(default_factory=list)
    missing: int = 0

    @cached_property
    def values(self) -> list[Number]:
        """The objective value of each successful run, in the order of the seeds."""
        return [run.value for run in self.runs if run.value is not None]

    @cached_property
    def costs(self) -> list[Number]:
        """The values, signed so that less is better, best first."""
        return sorted(self.instance.costs(self.values))

    @property
    def attempts(self) -> int:
        """How many runs have a record, whether they succeeded or failed."""
        return len(self.runs) + len(self.failures)

    @property
    def failed_share(self) -> Fraction:
        """The share of the `attempts` that failed, of which there must be one."""
        return Fraction(len(self.failures), self.attempts)

    @property
    def outcomes(self) -> list[Number]:
        """What rank tests see: the `costs`, and then an infinite one for each failed run."""
        return [*self.costs, *[math.inf] * len(self.failures)]

    @cached_property
    def exact_mean_cost(self) -> Amount:
        """The mean of `costs`: a fraction if they are whole, and infinite if there are none."""
        if not self.costs:
            return math.inf
        total = sum(self.costs)
        return Fraction(total, len(self.costs)) if isinstance(total, int) else self.mean_cost

    @cached_property
    def mean_cost(self) -> float:
        """The mean of `costs`. The cell must have a successful run."""
        return _mean(self.costs)

    @property
    def best(self) -> Number | None:
        """The best value."""
        return (min if self.instance.sign > 0 else max)(self.values, default=None)

    @property
    def worst(self) -> Number | None:
        """The worst value."""
        return (max if self.instance.sign > 0 else min)(self.values, default=None)

    @cached_property
    def mean(self) -> float | None:
        """The mean value."""
        return _mean(self.values) if self.values else None

    @property
    def median(self) -> Number | None:
        """The median value."""
        return statistics.median(self.values) if self.values else None

    @cached_property
    def std(self) -> float | None:
        """The sample standard deviation."""
        if len(self.values) < 2:
            return None
        # Differences keep the digits that integers beyond 2**53 would lose as floats.
        offsets = [cost - self.costs[0] for cost in self.costs]
        centre = _mean(offsets)
        return math.hypot(*[offset - centre for offset in offsets]) / math.sqrt(len(offsets) - 1)

    @property
    def margin(self) -> float | None:
        """Half the width of Student's 95% confidence interval for the mean."""
        count = len(self.values)
        return None if self.std is None else _student(count - 1) * self.std / math.sqrt(count)

    @cached_property
    def mean_gap(self) -> float | None:
        """The mean distance from the reference value, in percent of it, positive when worse."""
        reference = self.instance.reference
        if not self.values or reference is None:
            return None
        target = self.instance.sign * reference
        if target == 0:
            return gap(self.mean_cost, target, "min")
        return 100 * _mean([cost - target for cost in self.costs]) / abs(target)

    @property
    def hits(self) -> int:
        """How many runs reached the instance's reference value, or beat it."""
        reference = self.instance.reference
        return 0 if reference is None else bisect_right(self.costs, self.instance.sign * reference)

    @cached_property
    def mean_cpu_seconds(self) -> float | None:
        """The mean CPU time of a run."""
        return _mean([run.cpu_seconds for run in self.runs]) if self.runs else None

    @property
    def mean_trials(self) -> float | None:
        """The mean number of trials that a run made."""
        return _mean([run.trials for run in self.runs]) if self.runs else None

    @cached_property
    def mean_effort(self) -> float | None:
        """The mean effort, in evaluations of a noisy cost, of the runs that report one."""
        efforts = [run.details.get("effort") for run in self.runs if run.details]
        numbers = [float(effort) for effort in efforts if isinstance(effort, int | float)]
        return _mean(numbers) if numbers else None


def cells_of(
    records: Sequence[Record], absent: Sequence[AbsentRun] = (), context: Sequence[Record] = ()
) -> list[Cell]:
    """Groups records into cells, sorted by instance, budget and label.

    Args:
        records: The runs to analyse, failed ones too.
        absent: The planned runs that have no record.
        context: The whole study from which the records were chosen, if they were. The reference
            values then come from all of it.
    """
    instances = references_of(context or records)
    cells: dict[tuple[InstanceReference, str, BudgetGroup], Cell] = {}
    spellings: dict[BudgetGroup, BudgetGroup] = {}

    def cell_for(instance: InstanceReference, label: str, budget: BudgetInfo) -> Cell:
        budget_group = budget_group_of(budget)
        key = (instance, label, spellings.setdefault(budget_group, budget_group))
        if key not in cells:
            cells[key] = Cell(*key)
        return cells[key]

    # A cell may have several of these groups, if its budget is spelled in several ways.
    groups = grouped(records, _CELL_NAMES).values()
    for group in groups:
        group.sort(key=_RUN_ORDER)
    for group in sorted(groups, key=lambda group: _RUN_ORDER(group[0])):
        name, fingerprint, label, budget = _CELL_NAMES(group[0])
        cell = cell_for(instances[name, fingerprint], label, budget)
        if cell.attempts:
            group = sorted([*cell.runs, *cell.failures, *group], key=_RUN_ORDER)
            cell.runs, cell.failures = [], []
        for record in group:
            succeeded = record.status == "ok" and record.value is not None
            (cell.runs if succeeded else cell.failures).append(record)
    by_name = {name: instance for (name, _), instance in instances.items()}
    for name, label, budget in absent:
        if name not in by_name:
            unseen = InstanceInfo(name, problem="", n=0, sense="min", fingerprint="", source="")
            by_name[name] = InstanceReference(name, unseen, None, "best found")
        cell_for(by_name[name], label, budget).missing += 1
    return sorted(
        cells.values(),
        key=lambda cell: (
            natural_key(cell.instance.name),
            cell.budget_group,
            natural_key(cell.label),
        ),
    )


def places_of(cells: Sequence[Cell]) -> list[int]:
    """The place of each of some cells on one instance, from 0 for the best. Equal ones share it.

    A failed run is worse than any finished one, so the share of failures decides first, and then
    the mean. Each cell must have an attempt.
    """
    means = dense_ranks(cell.exact_mean_cost for cell in cells)
    if not any(cell.failures for cell in cells):
        return means
    scores = [(cell.failed_share, mean) for cell, mean in zip(cells, means, strict=True)]
    place = {score: position for position, score in enumerate(sorted(set(scores)))}
    return [place[score] for score in scores]


def mean_gap(cells: Sequence[Cell]) -> tuple[float, float]:
    """The mean of the cells' mean gaps, and half the width of its 95% confidence interval.

    The cells' variances may differ, so the degrees of freedom are those of Satterthwaite (1946) and
    Welch (1947). The width is 0 if no cell has two different values.
    """
    spread = [
        ((100 * cell.std / cell.instance.reference) ** 2 / len(cell.runs), len(cell.runs) - 1)
        for cell in cells
        if cell.std and cell.instance.reference
    ]
    mean, variance = _mean([cell.mean_gap or 0 for cell in cells]), sum(part for part, _ in spread)
    if not variance:
        return mean, 0.0
    freedom = 1 / sum((part / variance) ** 2 / own for part, own in spread)
    return mean, _student(round(freedom)) * math.sqrt(variance) / len(cells)


def grouped(items: Iterable[Item], key: Callable[[Item], Key]) -> dict[Key, list[Item]]:
    """The items under their keys, both in order of appearance."""
    groups = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return dict(groups)


@cache
def natural_key(name: str) -> tuple[tuple[str | float, ...], str]:
    """A sort key that reads numbers as numbers.

    >>> sorted(["sa(t=10)", "sa(t=0.25)", "sa(t=0.5)", "sa(t=9)"], key=natural_key)
    ['sa(t=0.25)', 'sa(t=0.5)', 'sa(t=9)', 'sa(t=10)']
    """
    parts = re.split(r"([0-9]+(?:\.[0-9]+)?)", name.casefold())
    return tuple(float(part) if i % 2 else part for i, part in enumerate(parts)), name


def _mean(numbers: Sequence[Number]) -> float:
    # Taken from the first number, so that equal numbers have exactly that mean.
    first = numbers[0]
    return first + math.fsum([number - first for number in numbers]) / len(numbers)


@cache
def _student(freedom: int) -> float:
    """The 97.5% quantile of Student's t distribution with these degrees of freedom."""
    return float(special.stdtrit(freedom, 0.975))
