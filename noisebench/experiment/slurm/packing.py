"""Packs runs into array tasks, and decides what to ask of Slurm for each."""

import math
import warnings
from collections.abc import Sequence
from typing import NamedTuple

from noisebench.errors import InputError, InputWarning
from noisebench.experiment.execution.campaign import Campaign
from noisebench.experiment.execution.cost import format_duration
from noisebench.experiment.execution.resources import WORKER_BYTES
from noisebench.experiment.execution.sharding import partition_lpt
from noisebench.experiment.grid.slurm import SlurmOptions
from noisebench.experiment.plan.plan import PlannedRun

_TASK_SECONDS = 300  # long enough that scheduling and start-up are a small share
_MARGIN = 3  # estimates are rough, and compute nodes may be slower than this one
_USUAL_TASKS = 1000
_USUAL_MEGABYTES = 1024  # for one CPU; a task that needs less leaves the choice to the cluster


class Packing(NamedTuple):
    """The runs of each task of a job array, their estimated cost, and the options for sbatch."""

    tasks: list[list[PlannedRun]]
    cpu_seconds: float
    longest: float  # seconds, for the slowest task
    sbatch: dict[str, str | bool]  # by the names of sbatch's long options, without `array`
    concurrent: int


def pack(
    campaign: Campaign, runs: Sequence[PlannedRun], options: SlurmOptions, limit: int
) -> Packing:
    """Divides runs into array tasks of equal estimated cost, and chooses their time and memory.

    Unless the options say how many, the tasks aim at about five minutes each.

    Args:
        campaign: Supplies the plan and the estimates.
        runs: What is to be submitted: at least one run.
        options: What the user asked for.
        limit: The most tasks that the cluster allows in one array.

    Raises:
        InputError: If a run's budget in time does not fit in a task's time limit.
    """
    total = campaign.estimate(runs)
    aim = min(_TASK_SECONDS, 60 * (options.time or math.inf) / _MARGIN)
    by_cost = min(math.ceil(total / options.cpus / aim), math.ceil(len(runs) / options.cpus))
    if options.tasks and min(options.tasks, len(runs)) > limit:
        _warn(f"using {limit} tasks, not {options.tasks}: the cluster allows no larger array")
    tasks = partition_lpt(
        runs, min(options.tasks or min(by_cost, _USUAL_TASKS), limit), campaign.costs
    )
    longest = max(_wall(list(map(campaign.costs, task)), options.cpus) for task in tasks)
    if options.time:
        _check_time(campaign, runs, options.time, longest)
    sbatch: dict[str, str | bool] = {
        "time": str(options.time or math.ceil(_MARGIN * longest / 60) + 5),
        "cpus-per-task": str(options.cpus),
    }
    needed = (options.cpus * (campaign.plan.largest_memory(runs) + WORKER_BYTES) >> 20) + 256
    chosen = options.memory or any(key.startswith("mem-per") for key in options.extra)
    if options.memory or (not chosen and needed > options.cpus * _USUAL_MEGABYTES):
        sbatch["mem"] = f"{options.memory or needed}M"
    destination = {"partition": options.partition, "account": options.account}
    sbatch |= {key: value for key, value in destination.items() if value} | options.extra
    return Packing(tasks, total, longest, sbatch, min(options.concurrent or len(tasks), len(tasks)))


def _wall(costs: list[float], cpus: int) -> float:
    """An upper bound on the time that a pool takes: that of list scheduling (Graham, 1966)."""
    return sum(costs) / cpus + max(costs) * (1 - 1 / cpus)


def _check_time(campaign: Campaign, runs: Sequence[PlannedRun], time: int, longest: float) -> None:
    """Refuses a limit of `time` minutes that no run fits in, and warns of one that is tight."""
    for position in {run.cell.budget for run in runs}:
        budget = campaign.plan.budgets[position]
        if budget.unit == "s" and float(budget.amount) >= 60 * time:
            raise InputError(f"a run of {budget.text} cannot finish in tasks of {time} min")
    if longest > 0.8 * 60 * time:
        _warn(
            f"a task may need {format_duration(longest)} of its {time} min. "
            "Raise time, cpus or tasks, or submit again afterwards: "
            "what is finished at the limit is kept"
        )


def _warn(message: str) -> None:
    warnings.warn(message, InputWarning, stacklevel=3)
