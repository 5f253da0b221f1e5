"""`run --slurm`, and what it says."""

import shlex
import time
from typing import Any

import click
from msgspec.structs import replace

from noisebench.cli.grid_status import GridStatus
from noisebench.cli.run.local import describe
from noisebench.errors import InputError
from noisebench.experiment.execution.campaign import Campaign
from noisebench.experiment.execution.cost import format_duration
from noisebench.experiment.execution.log import one_line
from noisebench.experiment.grid.slurm import SlurmOptions, megabytes, minutes, sbatch_option, word
from noisebench.experiment.slurm.cluster import active_tasks, array_limit
from noisebench.experiment.slurm.packing import Packing, pack
from noisebench.experiment.slurm.state import Queue
from noisebench.experiment.slurm.submission import Submission
from noisebench.experiment.slurm.submit import submit
from noisebench.plurals import counted

_SILENT_POLLS = 10  # a busy controller often fails to answer for a while


def with_flags(options: SlurmOptions, flags: dict[str, Any]) -> SlurmOptions:
    """The grid's Slurm options with the command line's flags applied.

    A flag replaces the grid's option, but --setup and --sbatch add to it.
    """
    given = {key: value for key, value in flags.items() if value not in (None, ())}
    for key, convert in (("time", minutes), ("memory", megabytes)):
        if key in given:
            given[key] = convert(given[key])
    for key in {"partition", "account"} & given.keys():
        word(key, given[key])
    given["setup"] = options.setup + given.get("setup", ())
    given["extra"] = options.extra | dict(map(sbatch_option, given.pop("sbatch", ())))
    return replace(options, **given)


def send(
    campaign: Campaign, queue: Queue, options: SlurmOptions, *, dry: bool, fail_fast: bool
) -> None:
    """Submits the runs that are neither done nor in the queue, and prints what it did.

    With `dry`, it only prints the tasks and the sbatch options that it would submit.
    """
    runs = [run for run in campaign.todo if not queue.holds(run.id)]
    held = len(campaign.todo) - len(runs)
    packing = pack(campaign, runs, options, array_limit()) if runs else None
    if not dry:
        campaign.open_folder()
    if packing is None:
        click.echo(f"nothing to submit: {campaign.completion.done:,} done, {held:,} in the queue")
    elif dry:
        describe(campaign, runs, packing.cpu_seconds)
        click.echo(f"would submit {_in_brief(packing, held)}")
        count = len(packing.tasks)
        array = {"array": f"0-{count - 1}%{packing.concurrent}"} if count > 1 else {}
        for key, value in (array | packing.sbatch).items():
            click.echo(
                f"  #SBATCH --{key}" + ("" if value is True else f"={shlex.quote(str(value))}")
            )
        for line in "\n".join(options.setup).splitlines():
            click.echo(f"  {one_line(line)}")
    else:
        job = submit(campaign, packing, options.setup, fail_fast=fail_fast)
        click.echo(f"submitted job {job}: {_in_brief(packing, held)}")


def _in_brief(packing: Packing, held: int) -> str:
    """A packing in a few words. `held` counts the runs that were in the queue already."""
    runs, tasks = counted(sum(map(len, packing.tasks)), "run"), counted(len(packing.tasks), "task")
    rest = f"; {held:,} more are in the queue already" if held else ""
    return f"{runs} in {tasks} of up to about {format_duration(packing.longest)}{rest}"


def follow(campaign: Campaign) -> int:
    """Waits until the folder has no task in the queue, and returns the exit status."""
    names = {submission.job_name for submission in Submission.all_in(campaign.store)}
    started, said, silent = time.monotonic(), "", 0
    try:
        while True:
            try:
                tasks, silent = active_tasks(names), 0
            except InputError:
                if (silent := silent + 1) > _SILENT_POLLS:
                    raise
            else:
                if not tasks:
                    break
                names, running = {name for name, _ in tasks}, sum(tasks.values())
                if (line := f"tasks: {running} running, {len(tasks) - running} queued") != said:
                    click.echo(said := line, err=True)
            time.sleep(min(60, 1 + silent**2 + (time.monotonic() - started) / 20))
    except KeyboardInterrupt:
        cancel = "; ".join(f"scancel --name {name}" for name in sorted(names))
        click.echo(f"stopped waiting, but the tasks go on. To cancel them: {cancel}", err=True)
        raise
    status = GridStatus(campaign.runs, campaign.store)
    status.show()
    return 0 if status.counts["done"] == status.counts["total"] else 1
