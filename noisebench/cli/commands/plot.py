"""`noisebench plot`: draws an instance or a stored solution."""

import re
import zlib
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from noisebench.atomic_write import write_output
from noisebench.cli.options import instance_options
from noisebench.cli.output import PICTURE_FORMATS, require_output, show_path
from noisebench.cli.selection import selecting
from noisebench.errors import InputError
from noisebench.selection.filters import Selection

if TYPE_CHECKING:
    from noisebench.experiment.record import Record
    from noisebench.problems.instance import Instance
    from noisebench.reporting.figures.chart import Chart

# Every record has the first of these keys, and every grid one of the others.
_KEY_OF_A_STUDY = re.compile(rb'\b(fingerprint|instances|experiments)"?\s*:')


@click.command()
@selecting
@click.option("--seed", type=int, help="Only this seed.")
@click.option(
    "-o",
    "--output",
    metavar="FILE",
    type=click.Path(dir_okay=False, path_type=Path),
    help="A .png, .svg or .pdf file. Default: <instance>.png.",
)
@instance_options
def command(
    selection: Selection, seed: int | None, output: Path | None, options: dict[str, Any]
) -> None:
    """Draw an instance, or a stored solution.

    A SOURCE is an instance file or a catalogue name, whose cities or matrix are drawn. Or it is a
    result file, a results folder, a grid file or a pack; then the best of the chosen runs is drawn,
    and they must all be on one instance.
    """
    form = output.suffix.lower().removeprefix(".") if output else "png"
    if form not in PICTURE_FORMATS:
        raise InputError("the name must end in .png, .svg or .pdf", output)
    require_output(output, selection.sources)
    source, *others = selection.sources
    if others or not _is_instance(source):
        if options:
            raise click.UsageError(f"--{next(iter(options))} is for an instance, not stored runs")
        chart = _solution_chart(_best(selection, seed), selection)
    elif selection.filters or selection.results or seed is not None:
        raise click.UsageError(f"{source} is an instance, so it has no runs to choose from")
    else:
        chart = _instance_chart(str(source), options)

    from noisebench.reporting.document import slug

    output = output or Path(f"{slug(chart.name)}.png")
    write_output(output, chart.render([form])[form])
    show_path(output)


def _is_instance(source: Path) -> bool:
    """Whether a source is an instance. A file is one unless it is a grid or holds records."""
    from noisebench import catalog

    if not source.is_file():
        return not source.exists() and catalog.find(str(source)) is not None
    if {".yaml", ".yml", ".jsonl"} & {suffix.lower() for suffix in source.suffixes[-2:]}:
        return False
    try:
        with source.open("rb") as file:
            head = file.read(1 << 16)
        if head.startswith(b"\x1f\x8b"):
            head = zlib.decompressobj(wbits=31).decompress(head, 1 << 16)
        return not _KEY_OF_A_STUDY.search(head)
    except (OSError, zlib.error):
        return True  # the reader of instances says what is wrong


def _instance_chart(source: str, options: dict[str, Any]) -> "Chart":
    from noisebench import catalog
    from noisebench.cli.draw import instance_drawing
    from noisebench.reporting.figures.chart import Chart

    instance = catalog.load(source, **options)
    title = f"{instance.name}: {instance.problem}, n = {instance.n:,}"
    return Chart(instance.name, "Instance", title, "", instance_drawing(instance))


def _solution_chart(record: "Record", selection: Selection) -> "Chart":
    from noisebench.cli.draw import DRAWN, drawing
    from noisebench.reporting.figures.chart import Chart

    name, problem = record.instance.name, record.instance.problem
    if problem not in DRAWN:
        raise InputError(f"cannot draw {name}: plot knows {', '.join(DRAWN)}, and not {problem}")
    gap = "" if record.gap is None else f" (gap {record.gap:.3g}%)"
    value = f"{record.value:.10g}" if isinstance(record.value, float) else record.value
    title = (
        f"{name}: {value}{gap} by {record.method.label}, {record.budget.text}, seed {record.seed}"
    )
    draw = drawing(_instance(record, selection), record.solution or [])
    return Chart(name, "Solution", title, "", draw)


def _best(selection: Selection, seed: int | None) -> "Record":
    """The best of the chosen runs, which must all be on one instance. Ties go by seed."""
    from noisebench.selection.load import chosen_records
    from noisebench.sense import sign_of

    def order(record: "Record") -> tuple[float, int]:
        return sign_of(record.instance.sense) * (record.value or 0), record.seed

    best: dict[str, Record] = {}
    for record in chosen_records(selection):
        if record.status == "ok" and seed in (None, record.seed):
            key = record.instance.fingerprint
            best[key] = min(best.get(key, record), record, key=order)
    if not best:
        raise InputError("no chosen run succeeded" + ("" if seed is None else f" with seed {seed}"))
    if len(best) > 1:
        names = sorted(record.instance.name for record in best.values())
        shown = ", ".join(names[:12]) + (", …" if names[12:] else "")
        raise InputError(f"there are {len(names)} instances; choose one with --instance: {shown}")
    return best.popitem()[1]


def _instance(record: "Record", selection: Selection) -> "Instance":
    """Loads a record's instance. A moved file is looked for around each source in turn."""
    from noisebench.experiment.results.load import instance_of

    for source in selection.sources[:-1]:
        try:
            return instance_of(record, source)
        except InputError:
            continue
    return instance_of(record, selection.sources[-1])
