"""Where a grid's runs stand, for `status` and for the end of `run --wait`."""

import json
import warnings
from collections.abc import Sequence
from itertools import islice

import click

from noisebench.errors import InputError, InputWarning
from noisebench.experiment.execution.log import one_line
from noisebench.experiment.execution.resources import count_readers
from noisebench.experiment.plan.plan import Plan, PlannedRun
from noisebench.experiment.slurm.state import Queue, waiting_tasks
from noisebench.experiment.storage.completion import read_completion
from noisebench.experiment.storage.cut_short import CutSolutions
from noisebench.experiment.storage.redo import RedoLists
from noisebench.experiment.storage.scan import Scan
from noisebench.experiment.storage.store import Store
from noisebench.plurals import counted

_SHOWN = 10  # errors, and failed tasks


class GridStatus:
    """The counts of a grid's runs by state, their errors, and the Slurm tasks that wait or failed.

    Each run counts once: one that Slurm holds is neither failed nor missing. If Slurm does not
    answer, there is a warning and its runs count as missing. A run is not done while its result
    awaits replacement by `run --force`.
    """

    def __init__(self, plan: Plan, runs: Sequence[PlannedRun], store: Store) -> None:
        try:
            queue, self.queue_known = Queue(store), True
        except InputError as error:
            warnings.warn(f"{error}; queued runs count as missing", InputWarning, stacklevel=2)
            queue, self.queue_known = Queue(store, ask=False), False
        redo, index = RedoLists(store), store.index()
        scan = Scan(count_readers(), store.folder, len(index))
        completion = read_completion(runs, index, redo, scan=scan)
        completion.warn_of_damage()
        unfinished = [run.id for run in completion.unfinished]
        self.counts = {
            "done": completion.done,
            "failed": sum(not queue.holds(run.id) for run in completion.failed),
            "missing": sum(not queue.holds(run.id) for run in completion.missing),
            "queued": sum(id in queue.queued for id in unfinished),
            "running": sum(id in queue.running for id in unfinished),
            "total": len(runs),
        }
        self.errors = completion.errors if self.counts["failed"] else {}
        self.tasks = queue.failed_tasks(unfinished) if self.queue_known else []
        self.waiting = waiting_tasks(queue.jobs_of(runs))
        self.outdated, self._redo_folder = len(completion.outdated), redo.folder
        idle = (run for run in completion.unfinished if run.id not in queue.running)
        self.cut_short = [path for _, path in CutSolutions(store, plan).of(idle)]
        self._on_slurm = (store.folder / "slurm").is_dir()

    def show(self) -> None:
        """Prints the counts, and the first few errors, waiting tasks and failed tasks."""
        for key, count in self.counts.items():
            if self._on_slurm or key not in ("queued", "running"):
                click.echo(f"{key:<8}{count:>9}")
        lines = [f"error: {error} ({file})" for error, file in islice(self.errors.items(), _SHOWN)]
        if self.outdated:
            results = counted(self.outdated, "result")
            lines.append(
                f"an unfinished `run --force` has yet to replace {results}. `run` without --force "
                f"makes the rest; to keep the old ones instead, delete {self._redo_folder}"
            )
        if self.cut_short:
            runs = counted(len(self.cut_short), "unfinished run")
            lines.append(f"the best solution so far of {runs} is in {self.cut_short[0].parent}")
        lines += map(str, sorted(self.waiting, key=lambda each: not each.blocked)[:_SHOWN])
        for task in self.tasks[:_SHOWN]:
            log = f"log: {task.log}" if task.log else "it never started"
            left = counted(task.unfinished, "run")
            lines.append(f"task {task.task} of {task.job} left {left} unfinished; {log}")
        if max(len(self.errors), len(self.waiting), len(self.tasks)) > _SHOWN:
            lines.append("there are more: `status --json` lists them all")
        for line in lines:
            click.echo(one_line(line))

    def as_json(self) -> str:
        """The counts, with all errors, waiting tasks and failed tasks, as one JSON object."""
        errors = [{"error": error, "file": file} for error, file in self.errors.items()]
        details = {
            "errors": errors,
            "failed_tasks": [task._asdict() for task in self.tasks],
            "waiting_tasks": [tasks._asdict() for tasks in self.waiting],
            "outdated": self.outdated,
            "cut_short": self.cut_short,
            "queue_known": self.queue_known,
        }
        return json.dumps(self.counts | details, default=str)
