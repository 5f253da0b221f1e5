"""`noisebench schema`: prints the JSON Schema of a grid or of a result file."""

import json

import click

from noisebench.cli.options import plugin_option


@click.command()
@click.argument("kind", type=click.Choice(["grid", "result"]))
@plugin_option
def command(kind: str) -> None:
    """Print the JSON Schema of a grid or a result file."""
    from noisebench.experiment.schemas import grid_schema, result_schema

    click.echo(json.dumps(grid_schema() if kind == "grid" else result_schema(), indent=1))
