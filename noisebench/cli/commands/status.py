"""`noisebench status`: counts a grid's done, failed and missing runs."""

from pathlib import Path

import click

from noisebench.cli.options import external_option, grid_argument, out_option, shard_option
from noisebench.cli.start_up import heavy_imports
from noisebench.lasting import lasting_objects


@click.command()
@grid_argument
@out_option
@shard_option
@external_option
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
def command(
    grid: Path, out: Path | None, shard: str | None, allow_external: bool, as_json: bool
) -> None:
    """Count a grid's done, failed and missing runs.

    After `run --slurm` it also counts those that are queued or running, says why tasks wait,
    and names the logs of failed tasks.
    """
    with heavy_imports():
        from noisebench.cli.downloads import DownloadAnnouncer
        from noisebench.cli.grid_status import GridStatus
        from noisebench.experiment.execution.campaign import store_for
        from noisebench.experiment.execution.cost import CostModel
        from noisebench.experiment.execution.sharding import parse_shard, shard_of
        from noisebench.experiment.planning.planner import plan_grid
        from noisebench.experiment.planning.programs import cover_programs
        from noisebench.experiment.planning.stored_plan import (
            no_stored_plan_error,
            plan_for_reading,
        )

    part = None if shard is None else parse_shard(shard)
    if allow_external:
        plan = plan_grid(grid, allow_external=True, fetching=DownloadAnnouncer()).plan
        cover_programs(plan, store_for(plan, out), reading=True)
    elif stored := plan_for_reading(grid, out, DownloadAnnouncer()):
        plan = stored
    else:
        raise no_stored_plan_error(grid, "if you trust them, add --allow-external")
    with lasting_objects():
        runs = plan.runs()
        if part:
            runs = shard_of(runs, *part, CostModel(plan))
        status = GridStatus(plan, runs, store_for(plan, out))
    if as_json:
        click.echo(status.as_json())
    else:
        status.show()
