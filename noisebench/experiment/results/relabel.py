"""Shows stored runs under the names that their grids give them now.

A result file keeps the names under which it was run. Plans, newest first, have the last word.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from msgspec.structs import replace

from noisebench.errors import InputError
from noisebench.experiment.plan.budget import Budget, parse_budget
from noisebench.experiment.plan.plan import Plan, run_id
from noisebench.experiment.record import InstanceInfo, MethodInfo, Record, gap

# These mark the names of runs whose grid has since given those names another meaning. A pack stores
# records under the names that a report shows, and has no other trace of it, so they are a format.
_SUPERSEDED_INSTANCE = " [superseded "
_SUPERSEDED_LABEL = " [superseded: "


def is_superseded(record: Record) -> bool:
    """Whether the run's grid has since given its label or its instance's name another meaning."""
    return _SUPERSEDED_LABEL in record.method.label or _SUPERSEDED_INSTANCE in record.instance.name


class MissingRun(NamedTuple):
    """A planned run that has no record."""

    instance: str
    label: str
    budget: str
    seed: int


class _ReportRow(NamedTuple):
    instance: InstanceInfo
    method: MethodInfo
    budget: Budget


class Relabeller:
    def __init__(self, plans: Sequence[Plan]) -> None:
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
        """Whether no newer plan uses the row's names for something else."""
        name, fingerprint = row.instance.name, row.instance.fingerprint
        if self._fingerprints.setdefault(name, fingerprint) != fingerprint:
            return False
        owner, cells = self._owners.setdefault((name, row.method.label, row.budget.key), (plan, []))
        if owner is plan:
            cells.append(cell)
        return cell in cells

    def _add(self, plan: Plan, row: _ReportRow, cell: str, seeds: Sequence[int]) -> None:
        alone, names = (row,), (row.instance.name, row.method.label)
        for seed in seeds:
            id = run_id(cell, seed)
            owner, _, rows = self.planned.setdefault(id, (plan, seed, alone))
            if rows is alone or owner is not plan:
                continue
            if all((other.instance.name, other.method.label) != names for other in rows):
                self.planned[id] = (plan, seed, (*rows, row))

    def missing(self, id: str) -> Iterator[MissingRun]:
        _, seed, rows = self.planned[id]
        for row in rows:
            yield MissingRun(row.instance.name, row.method.label, row.budget.text, seed)

    def relabelled(self, record: Record) -> Iterator[Record]:
        """The record, once for each pair of instance name and label that its grid gives it."""
        if record.id not in self.planned:
            yield self._set_apart(record)
            return
        for instance, method, budget in self.planned[record.id][2]:
            shown = replace(record)
            if record.method.label != method.label:
                shown.method = replace(record.method, label=method.label, params=method.params)
            if record.budget.text != budget.text:
                shown.budget = replace(record.budget, text=budget.text)
            if record.instance.fingerprint == instance.fingerprint:
                shown.instance = instance
                if record.value is not None and record.instance.best_known != instance.best_known:
                    shown.gap = gap(record.value, instance.best_known, instance.sense)
            yield shown

    def _set_apart(self, record: Record) -> Record:
        """Keeps a run of an earlier grid out of a row whose name now means something else."""
        instance, method = record.instance, record.method
        if self._fingerprints.get(instance.name, instance.fingerprint) != instance.fingerprint:
            name = f"{instance.name}{_SUPERSEDED_INSTANCE}{instance.fingerprint[:6]}]"
            return replace(record, instance=replace(instance, name=name))
        try:
            owner = self._owners[instance.name, method.label, parse_budget(record.budget.text).key]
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
