"""Carries out one planned run and writes it up as a record."""

import traceback
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import msgspec
import numpy as np

from noisebench import formats
from noisebench.errors import InputError
from noisebench.experiment.execution.environment import environment_now
from noisebench.experiment.execution.program_check import ProgramCheck
from noisebench.experiment.execution.warmup import warm_up
from noisebench.experiment.plan.methods import resolve_method
from noisebench.experiment.plan.plan import Plan, PlannedCell, PlannedRun
from noisebench.experiment.record import CUT_SHORT, UNSOLVED, BudgetInfo, Record, gap
from noisebench.experiment.storage.store import Store, safe_name
from noisebench.file_names import storable
from noisebench.methods.base.execute import Setup
from noisebench.methods.base.live import LiveRun, Snapshot
from noisebench.methods.base.method import Method
from noisebench.methods.base.outcome import Outcome
from noisebench.methods.base.params import Params
from noisebench.methods.base.reduced import UnsolvedError
from noisebench.methods.external import ExternalParams
from noisebench.problems import Instance, Solution
from noisebench.problems.registry import searched
from noisebench.sense import sign_of

# Takes a run's record, which is blank until the run ends, its instance and its best solution.
RunWatcher = Callable[[Record, Instance, Snapshot], None]


class FormatFiles:
    """The file formats, for methods that talk to other programs.

    It implements the protocol `methods.base.run.Files`, since methods may not import `formats`.
    """

    def __init__(self, folder: str) -> None:
        self.folder = Path(folder)

    def write_instance(self, instance: Instance, folder: Path) -> Path:
        """Writes the instance into a folder, as other programs read it, and returns the file."""
        from noisebench.formats.solver_input import write_for_solvers

        path = Path(folder, safe_name(instance.name) + formats.standard_suffix(instance))
        write_for_solvers(instance, path)
        return path

    def read_solution(self, path: Path, instance: Instance) -> Solution:
        """Reads and checks a solution file."""
        return formats.read_solution(path, instance)


class Runner:
    """Carries out the runs of a plan, one at a time, in this process.

    Args:
        plan: The plan.
        instances: Gives the instance at a position in the plan.
        store: The results folder, if the runs are stored in one.
    """

    def __init__(
        self, plan: Plan, instances: Callable[[int], Instance], store: Store | None = None
    ) -> None:
        self.plan = plan
        self.instances = instances
        self.store = store
        # Is called as each run begins, and then ten times a second, with the run's blank record.
        self.follow: Callable[[Record, LiveRun], None] | None = None
        # Is called ten times a second during each run, and at its end, with its best solution.
        self.watch: RunWatcher | None = None
        # Is called when the time budget of a run begins, unless the method has a limit of its own.
        self.on_timed_start: Callable[[], None] | None = None
        self._files = FormatFiles(plan.folder)
        self._methods: dict[int, tuple[Method, Params]] = {}
        self._setups: dict[PlannedCell, tuple[Setup, BudgetInfo]] = {}
        self._checks: dict[int, ProgramCheck] = {}

    def attempt(self, run: PlannedRun) -> Record:
        """Carries out a run like `perform`, but turns any error into a failed record."""
        try:
            if check := self._program_check(run.cell.method):
                with check.around_run():
                    return self.perform(run)
            return self.perform(run)
        except InputError as error:
            return self.failure(run, str(error))
        except (Exception, SystemExit) as error:
            record = self.failure(run, f"{type(error).__name__}: {error}")
            record.details = {"traceback": storable(traceback.format_exc())}
            return record

    def perform(self, run: PlannedRun, watch: Callable[[Any], None] | None = None) -> Record:
        """Carries out a run, and returns its record. What the method raises is passed on.

        Finding no valid solution, or a value that beats a proven optimum, gives a failed record.

        Args:
            run: A run of the plan.
            watch: Is given a `Snapshot` about ten times a second, outside the budget.
        """
        cell = run.cell
        planned, start = self.plan.instances[cell.instance], self.plan.methods[cell.method].start
        setup, budget = self._setups.get(cell) or self._set_up(cell)
        record = self.failure(run, "", budget)
        watched = budget.seconds is not None and not setup.method.runs_programs
        if self.watch:
            watch = partial(self.watch, record, setup.instance)
        try:
            outcome = setup.run(
                trials=budget.trials,
                seconds=budget.seconds,
                seed=run.seed,
                start=None if start is None else setup.instance.check(planned.starts[start]),
                files=self._files,
                watch=watch,
                follow=self.follow and partial(self._follow, run, record),
                on_start=self.on_timed_start if watched else None,
            )
        except UnsolvedError as error:
            record.error, record.details = str(error), {UNSOLVED: True}
            _note_work(record, error.spent)
            return record
        record.status, record.error = "ok", None
        record.value, record.solution = as_builtins(outcome.value), outcome.solution.tolist()
        record.gap = gap(outcome.value, planned.info.best_known, planned.info.sense)
        record.trace, record.details = outcome.trace, as_builtins(outcome.details)
        _note_work(record, outcome)
        if self.watch:
            last = Snapshot(outcome.solution, outcome.value, record.trials, outcome.cpu_seconds, 1)
            self.watch(record, setup.instance, last)
        if planned.proved and beats_best_known(record):
            return self._impossible(run, record)
        return record

    def _set_up(self, cell: PlannedCell) -> tuple[Setup, BudgetInfo]:
        """Does what the runs of a cell have in common, and keeps it until the next instance."""
        if next(iter(self._setups), cell).instance != cell.instance:
            self._setups.clear()  # frees that instance's tables before the next are built
        if cell.method not in self._methods:
            self._methods[cell.method] = resolve_method(self.plan.methods[cell.method])
        method, params = self._methods[cell.method]
        instance = self.instances(cell.instance)
        space = searched(instance)
        size = space.neighbourhood_size(params.neighbourhood_on(space))
        warm_up(method, params, instance)
        ready = Setup(method, params, instance), self.plan.budgets[cell.budget].on(size)
        if not method.runs_programs:  # a program may be gone by the next run
            self._setups[cell] = ready
        return ready

    def _follow(self, run: PlannedRun, blank: Record, live: LiveRun) -> None:
        if check := self._checks.get(run.cell.method):
            check.note_outputs()
        if self.follow:
            self.follow(blank, live)

    def _program_check(self, position: int) -> ProgramCheck | None:
        """The check of the method at a position in the plan, if it runs a command for a study."""
        planned = self.plan.methods[position]
        if planned.programs and self.store and position not in self._checks:
            _, params = resolve_method(planned)
            if isinstance(params, ExternalParams):
                check = ProgramCheck(params, planned.programs, self.plan.folder, self.store)
                self._checks[position] = check
        return self._checks.get(position)

    def failure(self, run: PlannedRun, error: str, budget: BudgetInfo | None = None) -> Record:
        """The record of a run that failed with this message. `budget` is its own, if known."""
        instance = self.plan.instances[run.cell.instance]
        return Record(
            id=run.id,
            status="failed",
            instance=instance.info,
            method=self.plan.methods[run.cell.method].info,
            budget=budget or self.plan.budgets[run.cell.budget].on(instance.size),
            seed=run.seed,
            environment=environment_now(),
            error=storable(error),
        )

    def _impossible(self, run: PlannedRun, record: Record) -> Record:
        """The failed record of a run that beat a proven optimum. It keeps the evidence."""
        failure = self.failure(
            run,
            f"the value {record.value} beats the proven optimum {record.instance.best_known}, so "
            "the instance or its objective is wrong; the solution is in the record's details",
        )
        failure.details = {"value": record.value, "solution": record.solution}
        return failure


def cut_record(blank: Record, live: LiveRun, best: Snapshot, cause: str) -> Record:
    """The record of a run that was cut short. It is a failed one, so no report can count it."""
    info = blank.instance
    return msgspec.structs.replace(
        blank,
        status="failed",
        error=cause,
        value=as_builtins(best.value),
        gap=gap(best.value, info.best_known, info.sense),
        solution=as_builtins(best.solution),
        trials=best.trials,
        accepted=live.accepted,
        cpu_seconds=round(best.seconds, 9),
        trace=None,
        details=as_builtins({CUT_SHORT: True, **live.instance.details(best.solution)}),
    )


def _note_work(record: Record, outcome: Outcome) -> None:
    record.trials, record.accepted = int(outcome.trials), int(outcome.accepted)
    record.cpu_seconds = outcome.cpu_seconds


def as_builtins(data: Any) -> Any:
    """Data in the types that JSON has. Arrays become lists, and unknown objects text."""
    return msgspec.to_builtins(data, enc_hook=_from_numpy, str_keys=True)


def _from_numpy(data: Any) -> Any:
    return data.tolist() if isinstance(data, np.ndarray | np.generic) else str(data)


def beats_best_known(record: Record) -> bool:
    """Whether a run's value is better than its instance's best-known value, beyond rounding."""
    value, known = record.value, record.instance.best_known
    if value is None or known is None:
        return False
    # A sum of reals depends a little on its order.
    slack = 0 if isinstance(value, int) else 1e-9 * abs(known)
    return sign_of(record.instance.sense) * (known - value) > slack


def new_best_message(record: Record) -> str:
    """The announcement of a run that beats a best-known value."""
    return (
        f"NEW BEST-KNOWN VALUE for {record.instance.name}: {record.value} beats "
        f"{record.instance.best_known} ({record.method.label}, {record.budget.text}, "
        f"seed {record.seed})"
    )
