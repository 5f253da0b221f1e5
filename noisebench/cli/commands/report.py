"""`noisebench report`: compares the methods of a study, in tables and plots."""

import warnings
from pathlib import Path
from typing import TYPE_CHECKING

import click

from noisebench.cli.output import PICTURE_FORMATS, show, write
from noisebench.cli.selection import alpha_option, selecting
from noisebench.errors import InputError, InputWarning
from noisebench.selection.filters import Selection

if TYPE_CHECKING:
    from noisebench.analysis.curves import Against
    from noisebench.analysis.findings import Findings
    from noisebench.reporting.figures.chart import Chart

_SUFFIXES = {
    "table": (".txt",),
    "markdown": (".md", ".markdown"),
    "csv": (".csv",),
    "json": (".json",),
    "latex": (".tex",),
    "html": (".html", ".htm"),
}


@click.command()
@selecting
@click.option(
    "--format",
    "form",
    type=click.Choice(list(_SUFFIXES)),
    help="Default: by the name of FILE, else a table.",
)
@click.option(
    "-o",
    "--output",
    metavar="FILE",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Write the report here.",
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
    plots: Path | None,
    plot_formats: tuple[str, ...],
    against: "Against | None",
    alpha: float,
) -> None:
    """Compare the methods of a study.

    A SOURCE is a results folder, a grid file or a pack. Filters can be repeated, and take the
    wildcards * and ?.
    """
    from noisebench.analysis.findings import Findings
    from noisebench.reporting.document import printable
    from noisebench.reporting.outline import outline
    from noisebench.selection.load import chosen_cells

    form = form or _guessed(output)
    drawn = form == "html" or plots is not None
    if (plot_formats and plots is None) or (against and not drawn):
        raise InputError("--plot-format and --against shape plots: add --plots DIR")
    if output and output.resolve() in [source.resolve() for source in selection.sources]:
        raise InputError("the report would replace its own source", output)
    cells, context = chosen_cells(selection, traces=drawn)
    findings = Findings(cells, context, selection.title, alpha)
    pictures = []
    if drawn:
        formats = (plot_formats or PICTURE_FORMATS) if plots else ()
        pictures = _draw(findings, against, plots, formats, for_page=form == "html")
    if output is not None:
        write(output, _rendered(findings, form, pictures))
    elif form == "table":
        show(outline(findings))
    else:
        click.echo(_rendered(findings, form, pictures).encode(), nl=False)
    for caveat in findings.caveats:
        warnings.warn(printable(caveat), InputWarning, stacklevel=1)


def _guessed(output: Path | None) -> str:
    """The format that the output file's suffix stands for."""
    if output is None or not output.suffix:
        return "table"
    for form, suffixes in _SUFFIXES.items():
        if output.suffix.lower() in suffixes:
            return form
    known = ", ".join(suffixes[0] for suffixes in _SUFFIXES.values())
    raise InputError(
        f"cannot tell the format: end the name in one of {known}, or give --format", output
    )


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

    from noisebench.reporting.figures.gallery import charts_of

    charts, pictures, console = charts_of(findings, against), [], Console(stderr=True)
    wanted = sorted({*formats, "svg"} if for_page else {*formats})
    hidden = not console.is_terminal
    for chart in track(charts, "Drawing", console=console, transient=True, disable=hidden):
        files = chart.render(wanted)
        if for_page:
            pictures.append((chart, files["svg"]))
        if folder is not None:
            for form in formats:
                write(folder / f"{chart.name}.{form}", files[form])
    if folder is not None:
        click.echo(f"wrote {len(charts)} plots to {folder}", err=True)
    return pictures


def _rendered(findings: "Findings", form: str, pictures: list[tuple["Chart", bytes]]) -> str:
    from noisebench.reporting.outline import outline
    from noisebench.reporting.writers import data, latex, markdown, terminal

    if form == "html":
        from noisebench.reporting.writers.html import as_html

        return as_html(findings, pictures)
    if form in ("csv", "json"):
        return data.as_csv(findings) if form == "csv" else data.as_json(findings)
    if form == "table":
        return terminal.as_terminal(outline(findings))
    return (latex.as_latex if form == "latex" else markdown.as_markdown)(outline(findings))
