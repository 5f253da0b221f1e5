"""How many workers this process may start."""

import math
import os
import warnings
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from noisebench.errors import InputWarning

WORKER_BYTES = 64 << 20  # beside its instance
_MOST_READERS = 4
_ROOT = Path("/")
# The CPUs that Slurm, PBS, Torque, Grid Engine and LSF give to a job.
_ALLOCATIONS = (
    *("SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE"),
    *("NCPUS", "PBS_NUM_PPN", "NSLOTS", "LSB_DJOB_NUMPROC"),
)


def count_workers(wanted: int | None, runs: int, instance_bytes: int) -> int:
    """How many workers to start. It warns if that is fewer than wanted for lack of resources.

    Args:
        wanted: The user's choice, or None for one a core. It may exceed the cores, but neither the
            CPUs that a scheduler gave the job nor what fits in memory.
        runs: How many runs there are. More workers would be idle.
        instance_bytes: What one worker needs for the largest instance.
    """
    workers = max(1, min(wanted or cores(), runs))
    allocated = allocation()
    if allocated and allocated < workers:
        workers = allocated
        if wanted:
            _warn(f"using {workers} of {wanted} workers: the job was given no more CPUs")
    free, each = free_memory(), WORKER_BYTES + instance_bytes
    if free < each * workers:
        fewer = max(1, int(free // each))
        _warn(
            f"using {fewer} of {workers} workers: each may need {each >> 20:,} MB, "
            f"and {int(free) >> 20:,} MB are free"
        )
        workers = fewer
    return workers


def count_readers() -> int:
    """How many processes to read a study with. Few, since this may be a cluster's login node."""
    return min(cores(), allocation() or _MOST_READERS, _MOST_READERS)


def _warn(message: str) -> None:
    warnings.warn(message, InputWarning, stacklevel=3)


def cores() -> int:
    """How many cores this process may use, given its affinity and its control groups' quotas."""
    allowed = os.cpu_count() or 1
    if hasattr(os, "sched_getaffinity"):
        allowed = len(os.sched_getaffinity(0))
    for group in _control_groups("cpu"):
        quota = _numbers(group / "cpu.max") or [
            *_numbers(group / "cpu.cfs_quota_us"),
            *_numbers(group / "cpu.cfs_period_us"),
        ]
        if len(quota) == 2:
            allowed = min(allowed, math.ceil(quota[0] / quota[1]))
    return allowed


def allocation() -> int | None:
    """How many CPUs a batch scheduler gave this job, or None outside a job."""
    return next(filter(None, map(_variable, _ALLOCATIONS)), None)


def free_memory() -> float:
    """The bytes that are free: the least that the machine, the control groups and Slurm leave."""
    limits = [float(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))]
    limits += [1024 * kb for kb in _numbers(_ROOT / "proc/meminfo", "MemAvailable:")]
    for group in _control_groups("memory"):
        # Cached files count as use but give way, so only anonymous memory is taken off.
        stat = group / "memory.stat"
        used = sum(_numbers(stat, "anon ") or _numbers(stat, "total_rss "))
        for name in ("memory.max", "memory.limit_in_bytes"):
            limits += [limit - used for limit in _numbers(group / name)]
    a_cpu = _variable("SLURM_MEM_PER_CPU") * (allocation() or 1)
    limits += [mb << 20 for mb in (_variable("SLURM_MEM_PER_NODE"), a_cpu) if mb]
    return max(0, min(limits))


def _variable(name: str) -> int:
    """An environment variable as a whole number, or 0 if it is none."""
    text = os.environ.get(name, "")
    return int(text) if text.isdecimal() else 0


def _numbers(file: Path, prefix: str = "") -> list[int]:
    """The whole numbers on the file's first line with that prefix."""
    with suppress(OSError):
        for line in file.read_text().splitlines():
            if line.startswith(prefix):
                return [int(word) for word in line.split() if word.isdecimal()]
    return []


def _control_groups(controller: str) -> Iterator[Path]:
    """The folders of this process's group and of those above it, in cgroup version 1 or 2."""
    with suppress(OSError):
        for line in (_ROOT / "proc/self/cgroup").read_text().splitlines():
            _, controllers, path = line.split(":", 2)
            if not controllers or controller in controllers.split(","):
                group = Path(path.lstrip("/"))
                mount = _ROOT / "sys/fs/cgroup" / (controller if controllers else "")
                yield from (mount / level for level in (group, *group.parents))
