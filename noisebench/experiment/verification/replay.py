"""Rebuilds the plan of stored runs, to check their ids and to make them again."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from msgspec.structs import replace

from noisebench.errors import InputError, UnknownNameError
from noisebench.experiment.execution.pool import run_pool
from noisebench.experiment.execution.progress import ProgressListener
from noisebench.experiment.execution.runner import Runner
from noisebench.experiment.plan.budget import parse_budget
from noisebench.experiment.plan.instance_cache import InstanceCache
from noisebench.experiment.plan.instance_source import planned_instance
from noisebench.experiment.plan.methods import planned_method
from noisebench.experiment.plan.plan import (
    Plan,
    PlannedCell,
    PlannedRun,
    cell_key,
    digest,
    pair_key,
    run_id,
)
from noisebench.experiment.planning.start_file import read_start
from noisebench.experiment.record import Record
from noisebench.experiment.results.find_instance import find_instance, moved_copies
from noisebench.experiment.storage.codec import read_record
from noisebench.experiment.storage.store import Store, study_folders
from noisebench.experiment.verification.stored_method import (
    StoredMethod,
    UntrueError,
)
from noisebench.file_names import stored_path
from noisebench.problems import Instance
from noisebench.problems.registry import searched, solution_shape


class SkipReason(NamedTuple):
    """Why a stored run could not be checked or replayed."""

    message: str
    # If a method or a problem is unknown, the message without its hint. A plug-in may be the cause.
    unknown_name: str | None = None

    @classmethod
    def of(cls, error: InputError) -> "SkipReason":
        """The reason that an error gives."""
        return cls(str(error), error.statement if isinstance(error, UnknownNameError) else None)


class Replay:
    """A plan that is rebuilt from stored records, to check their ids and to make them again.

    Args:
        source: Where the records come from. Instances and start files are looked for around it.
        allow_external: Whether methods that start programs may be replayed.

    Attributes:
        runs: The runs that can be replayed.
        timed: How many others have a budget in time, and so would not repeat exactly.
        skipped: How many cannot be replayed for each further reason.
    """

    def __init__(self, source: Path, *, allow_external: bool) -> None:
        self.source, self.allow_external = source, allow_external
        self.plan = Plan(name="", folder="", instances=[], methods=[], budgets=[], blocks=[])
        self.instance_cache = InstanceCache(
            self.plan.instances, lambda at: find_instance(self.plan.instances[at].info, source)
        )
        self.skipped: Counter[SkipReason] = Counter()  # runs that cannot be replayed
        self.timed = 0
        self.runs: list[PlannedRun] = []
        self._expected: dict[str, tuple[Record, str]] = {}
        self._cells: dict[str, tuple[PlannedCell, int | None]] = {}
        self._instances: dict[str, int] = {}
        folders = study_folders(source) if source.is_dir() else []
        self._starts = {
            (planned.info.fingerprint, written): solution
            for folder in folders
            for plan in reversed(Store(folder).plans())
            for planned in plan.instances
            for written, solution in planned.starts.items()
        }

    def add(
        self, record: Record, instance: Instance, stored: StoredMethod, *, replay: bool
    ) -> None:
        """Checks a record's id and budget, and plans its run again if that must give the same.

        Without `replay`, as for a further copy of a run, it is only checked.

        Raises:
            UntrueError: If they are not those of its instance and method.
            InputError: If that cannot be told.
        """
        key = repr((instance.fingerprint, record.method, record.budget.text))
        if key not in self._cells:
            self._cells[key] = self._cell(record, instance, stored)
        cell, trials = self._cells[key]
        if run_id(cell.key, record.seed) != record.id:
            if stored.change and record.method.params:  # ids leave out defaults, which may differ
                raise InputError(f"{stored.change}, so its id cannot be checked")
            if start := self.plan.methods[cell.method].start:
                raise InputError(f"the start file {start} has changed, or else the id is wrong")
            raise UntrueError("its id is not that of its instance, method, budget and seed")
        if record.budget.trials not in (None, trials) and trials is not None:
            fault = (
                f"its budget {record.budget.text} is {trials} trials, not {record.budget.trials}"
            )
            if stored.change and record.method.code:  # a plug-in's default neighbourhood may differ
                raise InputError(f"{stored.change}, so its budget in NS cannot be checked")
            raise UntrueError(fault)
        if not replay:
            return
        if record.budget.trials is None:
            self.timed += 1
        elif stored.change:
            self._skip(stored.change)
        elif stored.method.runs_programs and not self.allow_external:
            self._skip(f"{stored.method.name} starts programs, which needs --allow-external")
        else:
            self.runs.append(PlannedRun(record.id, cell, record.seed))
            slim = replace(record, solution=None, trace=None, details={})
            self._expected[record.id] = slim, _solution_digest(record)

    def _skip(self, message: str) -> None:
        self.skipped[SkipReason(message)] += 1

    def _cell(
        self, record: Record, instance: Instance, stored: StoredMethod
    ) -> tuple[PlannedCell, int | None]:
        """Adds the record's cell to the plan, and returns it with the trials of its budget.

        Raises:
            InputError: If its start file is no longer available, or its method cannot run there.
        """
        info, plan, (method, params, change) = record.method, self.plan, stored
        for _, fault in method.faults_on(instance, params):
            raise InputError(f"{change}, and {fault}") if change else UntrueError(fault)
        start = params.start_file(instance)
        planned = planned_method(method, params, info.params, info.label, start, like=info)
        position = self._instances.setdefault(instance.fingerprint, len(plan.instances))
        if position == len(plan.instances):
            plan.instances.append(planned_instance(instance, instance.name, record.instance.source))
            self.instance_cache.offer(position, instance)
        if planned.start is not None:
            plan.instances[position].starts[planned.start] = self._start(planned.start, instance)
        budget, space = parse_budget(record.budget.text), searched(instance)
        size = (
            space.neighbourhood_size(params.neighbourhood_on(space)) if budget.unit == "NS" else 0
        )
        key = cell_key(pair_key(plan.instances[position], planned), budget)
        cell = PlannedCell(position, len(plan.methods), len(plan.budgets), key)
        plan.methods.append(planned)
        plan.budgets.append(budget)
        return cell, budget.on(size).trials

    def _start(self, written: str, instance: Instance) -> list[int]:
        """The solution in a start file: as a stored plan has it, or else from the file."""
        kept = self._starts.get((instance.fingerprint, written))
        return kept or read_start(
            next(moved_copies(stored_path(written), self.source), written), Path(), instance
        )

    def differences(
        self, jobs: int | None, listener: ProgressListener
    ) -> Iterator[tuple[Record, str]]:
        """Makes the runs again in a scratch folder, on `jobs` workers.

        Yields:
            Each stored record whose replay differs, with a sentence that says how.
        """
        if not self.runs:
            return
        with TemporaryDirectory(prefix="noisebench-") as scratch:

            def path_of(run: PlannedRun) -> str:
                return f"{scratch}/{run.id[:2]}/{run.id}.json"

            runner = Runner(self.plan, self.instance_cache)
            for run in run_pool(runner, self.runs, path_of, listener, jobs=jobs).runs:
                (stored, solution), again = self._expected[run.id], read_record(path_of(run))
                if again.error:
                    yield stored, f"its replay failed: {again.error}"
                elif _solution_digest(again) != solution:
                    yield stored, f"its replay gives another solution, of value {again.value}"
                elif again.trials != stored.trials:
                    yield stored, f"its replay makes {again.trials} trials, not {stored.trials}"
                elif again.accepted != stored.accepted:
                    yield (
                        stored,
                        f"its replay accepts {again.accepted} moves, not {stored.accepted}",
                    )


def _solution_digest(record: Record) -> str:
    """A hash of a record's solution. Runs share a closed tour whichever city it is listed from."""
    solution = record.solution or []
    if solution_shape(record.instance.problem) == "tour" and 0 in solution:
        at = solution.index(0)
        solution = solution[at:] + solution[:at]
    return digest(solution)
