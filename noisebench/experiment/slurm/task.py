"""What an array task does on its node. It reads only its submission's folder."""

import sys
from pathlib import Path

from noisebench.errors import InputError
from noisebench.experiment.execution.log import ProgressLog
from noisebench.experiment.execution.pool import run_pool
from noisebench.experiment.execution.resources import allocation
from noisebench.experiment.execution.runner import Runner
from noisebench.experiment.execution.signals import exit_status, stopping_on_signals
from noisebench.experiment.plan.instance_cache import InstanceCache
from noisebench.experiment.plan.plan import PlannedRun
from noisebench.experiment.planning.plugins import use_plugins
from noisebench.experiment.slurm.submission import Submission
from noisebench.experiment.storage.completion import index_new_runs
from noisebench.experiment.storage.redo import RedoLists
from noisebench.lossy_output import make_output_lossy
from noisebench.messages import say


# Queued jobs hold this function's name and arguments, so both must stay.
def run_task(folder: str, index: int, force: bool, fail_fast: bool) -> None:
    """Makes the runs of one array task. It is what Slurm starts on a node.

    The process exits with status 1 if a run fails, 2 if the task cannot work, and 128 plus the
    signal's number if it is stopped.

    Args:
        folder: The submission's folder.
        index: The task's number in the array.
        force: Whether to make all finished runs again. Only jobs of the first release set it:
            later ones go by the folder's `RedoLists`, and so resume after a preemption.
        fail_fast: Whether to stop at the first run that fails.
    """
    make_output_lossy()
    try:
        with stopping_on_signals():
            failed = _work(Submission(Path(folder)), index, force, fail_fast)
    except KeyboardInterrupt as stop:
        say("stopped: finished runs are kept, and submitting again sends the rest", err=False)
        sys.exit(exit_status(stop))
    except (InputError, OSError) as error:
        say(f"error: {error}", err=False)
        sys.exit(2)
    if failed:
        sys.exit(1)


def _work(submission: Submission, index: int, force: bool, fail_fast: bool) -> int:
    """Makes the task's unfinished runs, and returns how many failed."""
    plan, listed = submission.task(index)
    use_plugins(plan.plugins)  # as they were submitted
    paths = {run.id: f"{submission.store.runs}/{run.folder}/{run.id}.json" for run in listed}
    redo = RedoLists(submission.store, only=paths)

    def is_done(run: PlannedRun) -> bool:
        return not force and redo.is_done(run.id, paths[run.id])

    # Slurm starts a preempted task again from the top.
    left = [run for run in (each.planned() for each in listed) if not is_done(run)]
    runner = Runner(plan, InstanceCache(plan.instances, submission.instance), submission.store)
    progress = run_pool(
        runner,
        left,
        lambda run: paths[run.id],
        ProgressLog(),
        jobs=allocation(),
        fail_fast=fail_fast,
        is_done=is_done,
    )
    index_new_runs(plan, submission.store, paths.values(), progress.workers)
    return progress.failed
