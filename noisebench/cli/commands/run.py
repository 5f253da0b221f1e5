"""`noisebench run`: makes a grid's missing runs, on this machine or through Slurm."""

import shlex
from pathlib import Path
from typing import Any

import click

from noisebench.cli.options import external_option, grid_argument, out_option, shard_option
from noisebench.cli.start_up import heavy_imports

_COUNT = click.IntRange(min=1)


@click.command()
@grid_argument
@out_option
@click.option("-j", "--jobs", type=_COUNT, metavar="N", help="Workers. Default: one for each core.")
@click.option("--dry-run", is_flag=True, help="Check, count and estimate; write no result.")
@click.option("--force", is_flag=True, help="Run again what is already done.")
@click.option("--fail-fast", is_flag=True, help="Stop at the first run that fails.")
@click.option("--watch", is_flag=True, help="Show the runs as they go, on standard error.")
@click.option(
    "--watchdog",
    metavar="LIMIT",
    help="Fail a run that lasts this far past its time budget, or off. Default: 10x+1min.",
)
@shard_option
@external_option
@click.option("--slurm", is_flag=True, help="Submit a Slurm job array, with the options below.")
@click.option("--wait", is_flag=True, help="Follow the job until it ends.")
@click.option("--partition", metavar="NAME", help="The partition to submit to.")
@click.option("--account", metavar="NAME", help="The account to charge.")
@click.option("--time", metavar="TIME", help="A task's limit: 90 (minutes), 2h or 1:30:00.")
@click.option("--memory", metavar="SIZE", help="A task's memory: 500M or 4G.")
@click.option("--cpus", type=_COUNT, metavar="N", help="CPUs, and so workers, for each task.")
@click.option("--tasks", type=_COUNT, metavar="N", help="Array tasks. Default: by estimated cost.")
@click.option("--concurrent", type=_COUNT, metavar="N", help="Most tasks running at once.")
@click.option("--setup", multiple=True, metavar="LINE", help="A shell line to start each task.")
@click.option("--sbatch", multiple=True, metavar="KEY[=VALUE]", help="A further sbatch option.")
def command(
    grid: Path,
    out: Path | None,
    jobs: int | None,
    dry_run: bool,
    force: bool,
    fail_fast: bool,
    watch: bool,
    watchdog: str | None,
    shard: str | None,
    allow_external: bool,
    slurm: bool,
    wait: bool,
    **slurm_flags: Any,
) -> None:
    """Run what a grid still lacks.

    Finished runs are kept, so the same command resumes after any interruption.
    """
    given = [key for key, value in {"wait": wait, **slurm_flags}.items() if value]
    if given and not slurm:
        raise click.UsageError(f"--{given[0]} needs --slurm")
    if jobs and slurm:
        raise click.UsageError("with --slurm, the workers of a task are set by --cpus, not -j")
    if watch and slurm:
        raise click.UsageError("--watch shows only runs on this machine; with --slurm, use --wait")

    with heavy_imports():
        from noisebench.cli.downloads import DownloadAnnouncer
        from noisebench.cli.run import local
        from noisebench.experiment.execution.campaign import Campaign, store_for
        from noisebench.experiment.execution.sharding import parse_shard
        from noisebench.experiment.planning.planner import plan_grid
        from noisebench.lossy_output import make_output_lossy

    if not dry_run:
        make_output_lossy()
    part = None if shard is None else parse_shard(shard)
    planned = plan_grid(grid, allow_external=allow_external, fetching=DownloadAnnouncer())
    store = store_for(planned.plan, out)
    if slurm:
        from noisebench.cli.run.slurm import follow, send, with_flags
        from noisebench.experiment.slurm.state import Queue
        from noisebench.experiment.slurm.submit import require_slurm

        options = with_flags(planned.slurm, slurm_flags)
        if not dry_run:
            require_slurm("--slurm", "sbatch", "squeue")
        queue = Queue(store)
    campaign = Campaign(
        planned, store, shard=part, force=force, clean_up=not dry_run, watchdog=watchdog
    )
    if dry_run:
        campaign.completion.warn_of_damage()
    status = 0
    if slurm:
        send(campaign, queue, options, dry=dry_run, fail_fast=fail_fast)
        if wait and not dry_run:
            cancel = ["noisebench", "cancel", str(grid), *(["-o", str(out)] if out else [])]
            status = follow(campaign, shlex.join(cancel))
    elif dry_run:
        local.dry_run(campaign, jobs)
    else:
        status = local.run_locally(campaign, jobs, fail_fast, watch)
    click.get_current_context().exit(status)
