"""Arguments that several commands share."""

from pathlib import Path

import click

grid_argument = click.argument("grid", type=click.Path(path_type=Path))
out_option = click.option(
    "-o",
    "--out",
    metavar="DIR",
    type=click.Path(path_type=Path),
    help="The results folder. Default: results/<name>.",
)
shard_option = click.option(
    "--shard", metavar="K/N", help="Only part K of N, counting from 0. The parts are balanced."
)
external_option = click.option(
    "--allow-external",
    is_flag=True,
    help="Trust the grid or the results: load their plug-ins, and start the programs they name.",
)


def _use_plugins(context: click.Context, _: click.Parameter, files: tuple[str, ...]) -> None:
    """The callback of --plugin, which puts the files in force before the command runs."""
    if files and not context.resilient_parsing:  # completing a command line runs no code
        from noisebench.experiment.planning.plugins import use_files

        use_files(files)


plugin_option = click.option(
    "--plugin",
    multiple=True,
    metavar="FILE",
    type=click.Path(dir_okay=False),
    expose_value=False,
    callback=_use_plugins,
    help="Load a file of methods or problems.",
)
