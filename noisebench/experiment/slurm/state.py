"""Which unfinished runs Slurm still holds, and which tasks ended without finishing theirs."""

from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from noisebench.experiment.slurm.cluster import active_tasks
from noisebench.experiment.slurm.submission import Submission
from noisebench.experiment.storage.store import Store


class FailedTask(NamedTuple):
    """An array task that has left the queue with some of its runs unfinished."""

    job: str
    task: int
    unfinished: int
    log: Path | None  # None if it never started


class Queue:
    """The runs of a results folder that Slurm holds, queued or running, at one moment.

    Create it before reading the folder's records. A task that ends in between then counts as done,
    and not as missing.

    Args:
        store: The results folder.
        ask: Whether to ask Slurm. Without that, nothing counts as held.

    Raises:
        InputError: If squeue fails.
    """

    def __init__(self, store: Store, *, ask: bool = True) -> None:
        self._submissions = Submission.all_in(store)
        by_name = {submission.job_name: submission for submission in self._submissions}
        self.tasks = active_tasks(by_name) if ask else {}
        self.queued: set[str] = set()
        self.running: set[str] = set()
        for (name, index), running in self.tasks.items():
            ids = self.running if running else self.queued
            ids.update(run.id for run in by_name[name].runs(index))
        self.queued -= self.running

    def holds(self, id: str) -> bool:
        """Whether the run with this id is queued or running."""
        return id in self.queued or id in self.running

    def failed_tasks(self, unfinished: Iterable[str]) -> list[FailedTask]:
        """The tasks that last had these unfinished runs, given by id, and hold them no more."""
        left = {id for id in unfinished if not self.holds(id)}
        failed = []
        for submission in self._submissions:
            logs = submission.log_files() if left else {}
            for index in submission.indices() if left else ():
                if ids := left.intersection(run.id for run in submission.runs(index)):
                    left -= ids
                    failed.append(FailedTask(submission.job_name, index, len(ids), logs.get(index)))
        return failed
