"""`run` on this machine, and what it says."""

from collections import Counter
from collections.abc import Sequence

import click

from noisebench.cli.progress import progress_log
from noisebench.cli.resuming import saying_how_to_resume
from noisebench.cli.watching.many_runs import WatchBoard
from noisebench.experiment.execution.campaign import Campaign
from noisebench.experiment.execution.cost import format_duration
from noisebench.experiment.execution.log import ProgressLog, one_line
from noisebench.experiment.execution.resources import count_workers
from noisebench.experiment.execution.runner import new_best_message
from noisebench.experiment.plan.plan import PlannedRun
from noisebench.plurals import counted

_ROWS = 20  # instances that a dry run lists


def run_locally(campaign: Campaign, jobs: int | None, fail_fast: bool, watch: bool) -> int:
    """Makes a campaign's runs with progress and a closing summary, and returns the exit status.

    After an interruption or a failed write, it says what is kept and how to resume.
    """
    board = WatchBoard() if watch else None
    log = progress_log(board)
    try:
        with saying_how_to_resume(lambda: _kept(campaign, log)):
            post = board.post if board else None
            summary = campaign.run_locally(jobs, log, fail_fast=fail_fast, watch=post)
    finally:
        if board:
            board.close()
        for record in log.new_bests.values():  # again, where it cannot scroll away
            click.secho(one_line(f"*** {new_best_message(record)} ***"), err=True, bold=True)
    counts = f"{summary.done:,} done, {summary.failed:,} failed, {summary.missing:,} missing"
    said = f"{counts} of {counted(summary.total, 'run')} in {summary.folder}"
    click.echo(one_line(said if summary.ran else f"nothing to run: {said}"))
    return 1 if summary.failed else 0


def _kept(campaign: Campaign, log: ProgressLog) -> str:
    """The part of a message that says how many runs have their results."""
    done = len(campaign.runs) - len(campaign.todo) + (log.progress.done if log.progress else 0)
    forced = campaign.force or campaign.completion.outdated
    state = (
        "made again; the others keep their old results until then" if forced else "done and kept"
    )
    return f"{done:,} of {counted(len(campaign.runs), 'run')} are {state}"


def describe(campaign: Campaign, runs: Sequence[PlannedRun], cpu_seconds: float) -> None:
    """Prints what a dry run would do: the counts, the costliest instances and the total cost."""
    plan, completion = campaign.plan, campaign.completion
    click.echo(
        one_line(
            f"{counted(len(campaign.runs), 'run')} in {campaign.store.folder}: "
            f"{completion.done:,} done, {len(runs):,} to run"
        )
    )
    counts: Counter[str] = Counter()
    seconds: dict[str, float] = {}
    for run in runs:
        name = plan.instances[run.cell.instance].info.name
        counts[name] += 1
        seconds[name] = seconds.get(name, 0) + campaign.costs(run)
    costliest = sorted(seconds, key=lambda name: -seconds[name])[:_ROWS]
    width = max(map(len, costliest), default=0)
    for name in costliest:
        row = f"  {name:<{width}} {counts[name]:>9,} to run {format_duration(seconds[name]):>9}"
        click.echo(one_line(row))
    if len(seconds) > _ROWS:
        click.echo(f"  and {counted(len(seconds) - _ROWS, 'cheaper instance')}")
    click.echo(f"estimated cost: {format_duration(cpu_seconds)} of CPU time")


def dry_run(campaign: Campaign, jobs: int | None) -> None:
    """Prints what running a campaign on this machine would take, and stores nothing."""
    runs = campaign.todo
    total = campaign.estimate(runs)
    describe(campaign, runs, total)
    if runs:
        workers = count_workers(jobs, len(runs), campaign.plan.largest_memory(runs))
        wall = max(total / workers, max(map(campaign.costs, runs)))
        click.echo(f"about {format_duration(wall)} on {counted(workers, 'worker')}")
