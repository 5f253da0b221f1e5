"""Shows stored runs under the names that their grids give them now.

Labels and instance names are no part of a run's id, so a grid can change them without any run being
made again. A result file keeps the names under which it was run, and the plans override them.
"""

import os
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Literal, NamedTuple

from msgspec import UNSET, UnsetType
from msgspec.structs import replace

from noisebench.errors import InputError
from noisebench.experiment.plan.budget import Budget, parse_budget
from noisebench.experiment.plan.plan import Plan, run_id
from noisebench.experiment.record import InstanceInfo, MethodInfo, Record, gap

# These mark the names of runs whose grid has since given those names another meaning. A pack holds
# no plans, so there the mark is the only record of it: these texts are part of the stored format.
_SUPERSEDED_INSTANCE = " [superseded "
_SUPERSEDED_LABEL = " [superseded: "


def is_superseded(record: Record) -> bool:
    """Whether the run's grid has since given its label or its instance's name another meaning."""
    return _SUPERSEDED_LABEL in record.method.label or _SUPERSEDED_INSTANCE in record.instance.name


def before_force(record: Record) -> Record:
    """The record under a label that keeps it apart from the runs that `run --force` has made."""
    label = f"{record.method.label}{_SUPERSEDED_LABEL}before --force]"
    return replace(record, method=replace(record.method, label=label))


def current_plans(plans: Sequence[Plan]) -> list[Plan]:
    """Those of a folder's plans, newest first, that still stand for a grid.

    The newest does. An older one does if its grid file still exists and has not been run since:
    then several grids share the folder. Otherwise its grid was renamed or deleted.
    """
    current: list[Plan] = []
    files: set[str] = set()
    for plan in plans:
        names = [f"{plan.name}.yaml", f"{plan.name}.yml"] if plan.file is None else [plan.file]
        own = {path for name in names if os.path.isfile(path := os.path.join(plan.folder, name))}
        if not current or own - files:
            current.append(plan)
        files |= own
    return current


@lru_cache(1024)
def _budget_key(text: str) -> str:
    return parse_budget(text).key


class MissingRun(NamedTuple):
    """A planned run that has no record."""

    instance: str
    label: str
    budget: str
    seed: int


class _ReportRow(NamedTuple):
    """The instance, the method and the budget under which a report shows a run."""

    instance: InstanceInfo
    method: MethodInfo
    budget: Budget


def _in_row(record: Record, instance: InstanceInfo, method: MethodInfo, budget: Budget) -> Record:
    """A copy of a record, under the names of a `_ReportRow`."""
    shown = replace(record)
    if record.method.label != method.label:
        shown.method = replace(record.method, label=method.label, params=method.params)
    if record.budget.text != budget.text:
        shown.budget = replace(record.budget, text=budget.text)
    if record.instance.fingerprint == instance.fingerprint:
        shown.instance = instance
        if record.value is not None and record.instance.best_known != instance.best_known:
            shown.gap = gap(record.value, instance.best_known, instance.sense)
    return shown


class Relabeller:
    """Gives records the instance names, labels and budget spellings of a folder's plans.

    Args:
        plans: The plans, newest first. Where two use a name for different things, the newer wins.
    """

    def __init__(self, plans: Sequence[Plan]) -> None:
        self.plans = plans
        self._current = {plan.name for plan in current_plans(plans)}
        self._fingerprints: dict[str, str] = {}
        # For each instance name, label and budget: the plan that decides it, and its cells there.
        self._owners: dict[tuple[str, str, str], tuple[Plan, list[str]]] = {}
        # For each id: its plan, its seed, and the rows in which it appears.
        self.planned: dict[str, tuple[Plan, int, tuple[_ReportRow, ...]]] = {}
        for plan in plans:
            for cell, seeds in plan.cells():
                instance, method = plan.instances[cell.instance], plan.methods[cell.method]
                row = _ReportRow(instance.info, method.info, plan.budgets[cell.budget])
                if self._claim(plan, row, cell.key):
                    self._add(plan, row, cell.key, seeds)

    def _claim(self, plan: Plan, row: _ReportRow, cell: str) -> bool:
        """Reserves a row's names for a plan, and says whether the cell may appear under them.

        It may not if a newer plan uses those names for something else.
        """
        name, fingerprint = row.instance.name, row.instance.fingerprint
        if self._fingerprints.setdefault(name, fingerprint) != fingerprint:
            return False
        owner, cells = self._owners.setdefault((name, row.method.label, row.budget.key), (plan, []))
        if owner is plan:
            cells.append(cell)
        return cell in cells

    def _add(self, plan: Plan, row: _ReportRow, cell: str, seeds: Sequence[int]) -> None:
        """Notes the row for each run of the cell, unless a newer plan has named that run."""
        alone, names = (row,), (row.instance.name, row.method.label)
        for seed in seeds:
            id = run_id(cell, seed)
            owner, _, rows = self.planned.setdefault(id, (plan, seed, alone))
            if rows is alone or owner is not plan:
                continue
            if all((other.instance.name, other.method.label) != names for other in rows):
                self.planned[id] = (plan, seed, (*rows, row))

    def missing(self, id: str) -> Iterator[MissingRun]:
        """A planned run that has no record, once for each row in which it would appear."""
        _, seed, rows = self.planned[id]
        for row in rows:
            yield MissingRun(row.instance.name, row.method.label, row.budget.text, seed)

    def staleness(self, record: Record) -> Literal["unplanned", "outdated"] | UnsetType:
        """Why a record is not a result of the `current_plans`, if it is not.

        It is unplanned if none of them lists it, and outdated if it was made before its grid was
        last forced or found the code changed. Without a plan, the record's own mark stands.
        """
        if not self.plans:
            return record.stale
        plan = self.planned[record.id][0] if record.id in self.planned else None
        if plan is None or plan.name not in self._current:
            return "unplanned"
        return "outdated" if record.environment.started < plan.outdated_before else UNSET

    def relabelled(self, record: Record) -> list[Record]:
        """The record, once for each pair of instance name and label that its grid gives it."""
        if planned := self.planned.get(record.id):
            return [_in_row(record, *row) for row in planned[2]]
        return [self._set_apart(record) if self.plans else record]

    def _set_apart(self, record: Record) -> Record:
        """A record that no plan lists, marked as superseded if its names now mean something else.

        That keeps a run of an earlier grid from being averaged with the present ones.
        """
        instance, method = record.instance, record.method
        if self._fingerprints.get(instance.name, instance.fingerprint) != instance.fingerprint:
            name = f"{instance.name}{_SUPERSEDED_INSTANCE}{instance.fingerprint[:6]}]"
            return replace(record, instance=replace(instance, name=name))
        try:
            owner = self._owners[instance.name, method.label, _budget_key(record.budget.text)]
        except (KeyError, InputError):
            return record
        if any(run_id(cell, record.seed) == record.id for cell in owner[1]):
            return record
        settings = [f"{key}={value}" for key, value in method.params.items()]
        version = f"code {method.code[:6]}" if method.code else f"revision {method.revision}"
        was = ", ".join([f"{method.name} {version}", *settings])
        return replace(
            record, method=replace(method, label=f"{method.label}{_SUPERSEDED_LABEL}{was}]")
        )
