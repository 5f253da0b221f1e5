"""`noisebench export`: converts results to a pack, or to IOHprofiler's layout."""

import tempfile
from pathlib import Path

import click

from noisebench.cli.selection import selecting
from noisebench.errors import InputError
from noisebench.selection.filters import Selection


@click.command()
@selecting
@click.option(
    "--format",
    "form",
    type=click.Choice(["jsonl", "iohprofiler"]),
    help="Default: jsonl, if PATH ends in .jsonl or .gz.",
)
@click.option(
    "-o",
    "--output",
    metavar="PATH",
    required=True,
    type=click.Path(path_type=Path),
    help="A file for jsonl, a new folder for iohprofiler.",
)
def command(selection: Selection, form: str | None, output: Path) -> None:
    """Convert results to one JSON Lines file, or for IOHanalyzer.

    A SOURCE is a results folder, a grid file or a pack. A jsonl export is a pack: it is compressed
    with gzip unless its name ends in .jsonl, and other commands read it like a folder.
    """
    from noisebench.atomic_write import is_replaceable
    from noisebench.experiment.storage.pack import write_pack
    from noisebench.plurals import counted
    from noisebench.selection.load import chosen_records

    if form is None and output.suffix.lower() not in (".jsonl", ".gz"):
        raise InputError("give --format jsonl or --format iohprofiler")
    if output.resolve() in [source.resolve() for source in selection.sources]:
        raise InputError("the export would replace its own source", output)
    if form == "iohprofiler":
        count = _iohprofiler(selection, output)
    elif not is_replaceable(output):
        raise InputError("a pack must be an ordinary file", output)
    else:
        count = write_pack(chosen_records(selection), output.resolve())
    click.echo(f"wrote {counted(count, 'run')} to {output}", err=True)


def _iohprofiler(selection: Selection, output: Path) -> int:
    """Exports into a new or empty folder, which an error leaves empty, and counts the runs."""
    from noisebench.reporting.writers.iohprofiler import write_iohprofiler
    from noisebench.selection.load import chosen_records

    # Its readers take every file in the folder, so what an older export left would count too.
    if output.exists() and (not output.is_dir() or any(output.iterdir())):
        raise InputError("exists already; export to a new or empty folder", output)
    output.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".export-", dir=output.parent) as temporary:
        count = write_iohprofiler(chosen_records(selection), Path(temporary))
        if not count:
            raise InputError("no chosen run succeeded")
        output.mkdir(exist_ok=True)
        for folder in Path(temporary).iterdir():
            folder.rename(output / folder.name)
    return count
