"""`noisebench verify`: checks stored records, and replays them if asked."""

from pathlib import Path

import click

from noisebench.cli.options import external_option, plugin_option


@click.command()
@click.argument("source", metavar="DIR", type=click.Path(path_type=Path))
@click.option("--rerun", is_flag=True, help="Also replay the runs that have trial budgets.")
@click.option("-j", "--jobs", type=click.IntRange(min=1), metavar="N", help="Workers for --rerun.")
@external_option
@plugin_option
def command(source: Path, rerun: bool, jobs: int | None, allow_external: bool) -> None:
    """Recompute every stored value from its solution.

    DIR may also be a pack or a grid. Nothing in it is changed. The exit status is 1 if a record
    is untrue or damaged, or if its instance cannot be found.
    """
    from noisebench.cli.verify import Verification

    verification = Verification(source, allow_external=allow_external)
    verification.recompute()
    if rerun:
        verification.rerun(jobs)
    click.get_current_context().exit(verification.conclude())
