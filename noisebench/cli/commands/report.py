"""`noisebench report`: compares the methods of a study, in tables and plots."""

import sys
import warnings
from pathlib import Path
from typing import TYPE_CHECKING

import click

from noisebench.atomic_write import write_output
from noisebench.cli.output import PICTURE_FORMATS, require_output, show
from noisebench.cli.selection import alpha_option, selecting
from noisebench.cli.start_up import heavy_imports
from noisebench.errors import InputError, InputWarning
from noisebench.file_names import storable
from noisebench.messages import say
from noisebench.reporting.writers.formats import SUFFIXES, format_of, summary_written, written
from noisebench.selection.filters import Selection

if TYPE_CHECKING:
    from noisebench.analysis.curves import Against
    from noisebench.analysis.findings import Findings
    from noisebench.reporting.figures.chart import Chart

_LARGE_STUDY = 5000  # runs, from which several processes draw the plots


def _gap(text: str) -> float:
    """A gap as an option gives it, with or without its percent sign."""
    try:
        return float(text.removesuffix("%"))
    except ValueError:
        raise click.BadParameter(f"{text!r} is not a gap in percent, such as 0.5") from None


@click.command()
@selecting
@click.option(
    "--format",
    "form",
    type=click.Choice(list(SUFFIXES)),
    help="Default: by the name of FILE, else a table.",
)
@click.option(
    "-o",
    "--output",
    metavar="FILE",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Write the report here.",
)
@click.option("--details", is_flag=True, help="Show everything in a terminal too, as in a file.")
@click.option("--summary", is_flag=True, help="Only the tables of instances × methods.")
@click.option("--control", metavar="LABEL", help="Test this method against each of the others.")
@click.option(
    "--published",
    metavar="FILE",
    multiple=True,
    type=click.Path(path_type=Path),
    help="Add a table of figures from the literature: instance, method, value.",
)
@click.option(
    "--target",
    "targets",
    metavar="GAP",
    multiple=True,
    type=_gap,
    help="Add the expected time and trials to reach this gap, in percent.",
)
@click.option(
    "--plots",
    metavar="DIR",
    type=click.Path(file_okay=False, path_type=Path),
    help="Also write every plot into this folder.",
)
@click.option(
    "--plot-format",
    "plot_formats",
    multiple=True,
    type=click.Choice(PICTURE_FORMATS),
    help="Only this format in --plots. Default: all three.",
)
@click.option(
    "--against",
    type=click.Choice(["trials", "time", "effort"]),
    help="The horizontal axis for traces. Default: what the budget counts.",
)
@alpha_option("The significance level.")
def command(
    selection: Selection,
    form: str | None,
    output: Path | None,
    details: bool,
    summary: bool,
    control: str | None,
    published: tuple[Path, ...],
    targets: tuple[float, ...],
    plots: Path | None,
    plot_formats: tuple[str, ...],
    against: "Against | None",
    alpha: float,
) -> None:
    """Compare the methods of a study.

    A SOURCE is a results folder, a grid file or a pack. Filters take the wildcards * and ?. They
    can be repeated, as can --published and --target.
    """
    with heavy_imports():
        from noisebench.reporting.document import printable
        from noisebench.reporting.outline import (
            for_a_screen,
            outline,
            warnings_of,
            warnings_of_study,
        )
        from noisebench.reporting.sections.summary import summary_tables
        from noisebench.selection.findings import findings_of

    form = form or format_of(output, "give --format")
    for_page = form == "html" and not summary
    drawn = for_page or plots is not None
    if (plot_formats and plots is None) or (against and not drawn):
        raise InputError("--plot-format and --against shape plots: add --plots DIR")
    if summary and (details or (targets and not drawn)):
        raise InputError("--summary is only the tables: it has no --details and no --target")
    if output and output.resolve() in [path.resolve() for path in (*selection.sources, *published)]:
        raise InputError("the report would replace its own source", output)
    require_output(output)
    require_output(plots and plots / "plot")
    findings = findings_of(
        selection, alpha=alpha, control=control, published=published, targets=targets, traces=drawn
    )
    pictures = []
    if drawn:
        formats = (plot_formats or PICTURE_FORMATS) if plots else ()
        pictures = _draw(findings, against, plots, formats, for_page)
    if output is None and form == "table" and sys.stdout.isatty() and not summary:
        show(for_a_screen(findings, everything=details))
        return  # it has the warnings, and must end with the answer
    if output is None and form == "table":
        show(summary_tables(findings) if summary else outline(findings))
    else:
        text = summary_written(findings, form) if summary else written(findings, form, pictures)
        if output is None:
            click.echo(storable(text).encode(), nl=False)
        else:
            write_output(output, text)
    has_verdicts = form != "csv" and not summary  # which say the rest themselves
    for doubt in warnings_of_study(findings) if has_verdicts else warnings_of(findings):
        warnings.warn(printable(doubt), InputWarning, stacklevel=1)


def _draw(
    findings: "Findings",
    against: "Against | None",
    folder: Path | None,
    formats: tuple[str, ...],
    for_page: bool,
) -> list[tuple["Chart", bytes]]:
    """Draws every plot, and writes it into `folder` in each of the `formats`.

    Returns:
        With `for_page`, each chart with its SVG, for the HTML page. Otherwise nothing.
    """
    from rich.console import Console
    from rich.progress import track

    from noisebench.experiment.execution.resources import count_readers
    from noisebench.forking import forked_map
    from noisebench.reporting.figures.gallery import charts_of

    charts, pictures, console = charts_of(findings, against), [], Console(stderr=True)
    wanted = sorted({*formats, "svg"} if for_page else {*formats})
    hidden = not console.is_terminal
    is_large = sum(cell.attempts for cell in findings.cells) >= _LARGE_STUDY
    drawn = forked_map(
        lambda chart: chart.render(wanted), charts, count_readers() if is_large else 1
    )
    # No thread redraws the bar: a forked process could inherit a lock that it holds.
    steps = track(
        drawn,
        "Drawing",
        len(charts),
        auto_refresh=False,
        console=console,
        transient=True,
        disable=hidden,
    )
    for chart, files in zip(charts, steps, strict=True):
        if for_page:
            pictures.append((chart, files["svg"]))
        if folder is not None:
            for form in formats:
                write_output(folder / f"{chart.name}.{form}", files[form])
    if folder is not None:
        say(f"wrote {len(charts)} plots to {folder}")
    return pictures
