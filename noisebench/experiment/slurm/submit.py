"""Hands packed tasks to Slurm, through submitit."""

import re
import shutil
from collections.abc import Sequence

from noisebench.errors import InputError
from noisebench.experiment.execution.campaign import Campaign
from noisebench.experiment.execution.signals import deferring_stops
from noisebench.experiment.slurm.cluster import active_tasks
from noisebench.experiment.slurm.packing import Packing
from noisebench.experiment.slurm.submission import Submission
from noisebench.experiment.slurm.task import run_task


def require_slurm() -> None:
    """Raises InputError unless Slurm's commands are on the PATH."""
    for program in ("sbatch", "squeue", "srun"):
        if shutil.which(program) is None:
            raise InputError(
                f"--slurm needs {program}, which is not on the PATH; "
                "under another scheduler, use --shard"
            )


def submit(campaign: Campaign, packing: Packing, setup: Sequence[str], *, fail_fast: bool) -> str:
    """Writes a submission's folder and submits its job array.

    Args:
        campaign: The plan and its results folder.
        packing: The tasks and their sbatch options.
        setup: Shell lines with which each task starts.
        fail_fast: Whether a task stops at its first failed run.

    Returns:
        The job's number.

    Raises:
        InputError: If Slurm refuses the job, or could not log to the folder.
    """
    from submitit import SlurmExecutor
    from submitit.core.utils import FailedJobError

    submission = Submission.new(campaign.store)
    if re.search(r"[%'\\\n]", str(submission.folder)):
        cause = "Slurm cannot log to a path with %, ' or \\ in it; choose another with -o"
        raise InputError(cause, submission.store.folder)
    prefix = len(str(campaign.store.runs)) + 1
    executor = SlurmExecutor(submission.logs, max_num_timeout=0)
    executor.update_parameters(
        job_name=submission.job_name,
        ntasks_per_node=1,
        array_parallelism=packing.concurrent,
        setup=list(setup) or None,
        stderr_to_stdout=True,
        use_srun=False,  # a task is one process and its workers: a job step would add nothing
        wckey=None,
        additional_parameters={
            key.replace("-", "_"): value for key, value in packing.sbatch.items()
        },
    )
    count = len(packing.tasks)
    arguments = [str(submission.folder)] * count, range(count)
    try:
        submission.freeze(
            campaign.plan,
            campaign.instance_cache.fresh,
            packing.tasks,
            lambda run: campaign.path_of(run)[prefix:],
        )
    except BaseException:
        shutil.rmtree(submission.folder, ignore_errors=True)
        raise
    try:
        # submitit moves the tasks' inputs into place after sbatch, and must get to finish that.
        with deferring_stops():
            flags = [campaign.force] * count, [fail_fast] * count
            jobs = executor.map_array(run_task, *arguments, *flags)
    except FailedJobError as error:
        if not _maybe_queued(submission):
            shutil.rmtree(submission.folder, ignore_errors=True)
        raise InputError(f"Slurm refused the job: {str(error).strip()}") from None
    return str(jobs[0].job_id).partition("_")[0]


def _maybe_queued(submission: Submission) -> bool:
    """Whether a job that sbatch reported as failed is in the queue, or may be.

    sbatch can time out on a job that the controller has taken all the same.
    """
    try:
        return bool(active_tasks([submission.job_name]))
    except InputError:
        return True
