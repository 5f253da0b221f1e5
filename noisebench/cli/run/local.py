"""`run` on this machine, and what it says."""

import shlex
import sys
from collections import Counter
from collections.abc import Sequence

import click

from noisebench.cli.progress import progress_log
from noisebench.errors import InputError
from noisebench.experiment.execution.campaign import Campaign
from noisebench.experiment.execution.cost import in_words
from noisebench.experiment.execution.log import Log, one_line
from noisebench.experiment.execution.resources import count_workers
from noisebench.experiment.execution.runner import new_best_message
from noisebench.experiment.plan.plan import PlannedRun
from noisebench.plurals import counted

_ROWS = 20


def run_here(campaign: Campaign, jobs: int | None, fail_fast: bool) -> int:
    """Returns the exit status."""
    log = progress_log()
    try:
        summary = campaign.run_here(jobs, log, fail_fast=fail_fast)
    except KeyboardInterrupt:
        click.echo(f"stopped: {_kept(campaign, log)}. To resume: {_resume()}", err=True)
        raise
    except OSError as error:
        if error.filename is None:
            raise
        cause = f"cannot write: {error.strerror}; {_kept(campaign, log)}. To resume: {_resume()}"
        raise InputError(cause, error.filename) from None
    finally:
        for record in log.news.values():  # again, where it cannot scroll away
            click.secho(one_line(f"*** {new_best_message(record)} ***"), err=True, bold=True)
    counts = f"{summary.done:,} done, {summary.failed:,} failed, {summary.missing:,} missing"
    said = f"{counts} of {counted(summary.total, 'run')} in {summary.folder}"
    click.echo(one_line(said if summary.ran else f"nothing to run: {said}"))
    return 1 if summary.failed else 0


def _kept(campaign: Campaign, log: Log) -> str:
    done = len(campaign.runs) - len(campaign.todo) + (log.tally.done if log.tally else 0)
    state = "made again; the others keep their results" if campaign.force else "done and kept"
    return f"{done:,} of {counted(len(campaign.runs), 'run')} are {state}"


def _resume() -> str:
    return shlex.join(["noisebench", *(word for word in sys.argv[1:] if word != "--force")])


def describe(campaign: Campaign, runs: Sequence[PlannedRun], cpu_seconds: float) -> None:
    """What a dry run says about the runs that would be made."""
    plan, survey = campaign.plan, campaign.survey
    click.echo(
        one_line(
            f"{counted(len(campaign.runs), 'run')} in {campaign.store.folder}: "
            f"{survey.done:,} done, {len(runs):,} to run"
        )
    )
    counts: Counter[str] = Counter()
    seconds: dict[str, float] = {}
    for run in runs:
        name = plan.instances[run.cell.instance].info.name
        counts[name] += 1
        seconds[name] = seconds.get(name, 0) + campaign.costs(run)
    dearest = sorted(seconds, key=lambda name: -seconds[name])[:_ROWS]
    width = max(map(len, dearest), default=0)
    for name in dearest:
        row = f"  {name:<{width}} {counts[name]:>9,} to run {in_words(seconds[name]):>9}"
        click.echo(one_line(row))
    if len(seconds) > _ROWS:
        click.echo(f"  and {counted(len(seconds) - _ROWS, 'cheaper instance')}")
    click.echo(f"estimated cost: {in_words(cpu_seconds)} of CPU time")


def dry_run(campaign: Campaign, jobs: int | None) -> None:
    runs = campaign.todo
    total = campaign.estimate(runs)
    describe(campaign, runs, total)
    if runs:
        workers = count_workers(jobs, len(runs), campaign.largest_memory(runs))
        wall = max(total / workers, max(map(campaign.costs, runs)))
        click.echo(f"about {in_words(wall)} on {counted(workers, 'worker')}")
