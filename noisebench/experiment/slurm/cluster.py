"""Asks Slurm about its limits and its queue. Nothing here needs accounting (sacct)."""

import re
import shutil
import subprocess
from collections.abc import Collection

from noisebench.errors import InputError

USUAL_ARRAY_LIMIT = 1001
_RUNNING = {"RUNNING", "COMPLETING", "STAGE_OUT", "SIGNALING"}
_ENDED = {
    *("BOOT_FAIL", "CANCELLED", "COMPLETED", "DEADLINE", "FAILED"),
    *("NODE_FAIL", "OUT_OF_MEMORY", "PREEMPTED", "TIMEOUT"),
}


def _ask(*command: str) -> str:
    """The output of one of Slurm's commands. Raises InputError if it fails or does not answer."""
    try:
        answer = subprocess.run(command, capture_output=True, text=True, timeout=120, check=False)
    except (OSError, subprocess.TimeoutExpired) as error:
        raise InputError(f"{command[0]} failed: {error}") from None
    if answer.returncode:
        raise InputError(f"{command[0]} failed: {answer.stderr.strip()}")
    return answer.stdout


def array_limit() -> int:
    """The most tasks that one array may have."""
    try:
        config = _ask("scontrol", "show", "config")
    except InputError:
        return USUAL_ARRAY_LIMIT
    limits = re.findall(r"(?:MaxArraySize\s*= |max_array_tasks=)(\d+)", config)
    return max(1, min(map(int, limits), default=USUAL_ARRAY_LIMIT))


def active_tasks(job_names: Collection[str]) -> dict[tuple[str, int], bool]:
    """For each task in the queue, by job name and index, whether it is running.

    Without Slurm, as on a laptop with a copy of the results, nothing is queued.
    """
    if not job_names or shutil.which("squeue") is None:
        return {}
    options = ("--noheader", "--all", "--array", "--states=all", "--format=%j %K %T")
    active = {}
    for line in _ask("squeue", *options, f"--name={','.join(job_names)}").splitlines():
        words = line.split()
        if len(words) == 3 and words[0] in job_names and words[2] not in _ENDED:
            # A job of one task is no array, and has no index.
            active[words[0], int(words[1]) if words[1].isdecimal() else 0] = words[2] in _RUNNING
    return active
