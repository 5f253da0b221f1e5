"""`noisebench check`: the regression gate, which compares results with a saved baseline."""

import warnings
from pathlib import Path
from typing import TYPE_CHECKING

import click

from noisebench.cli.output import show, write
from noisebench.cli.selection import alpha_option, finite, source_arguments
from noisebench.errors import InputError, InputWarning
from noisebench.selection.filters import Selection

if TYPE_CHECKING:
    from noisebench.analysis.cells import Cell

_FILE = click.Path(dir_okay=False, path_type=Path)


@click.command()
@source_arguments
@click.option("--baseline", required=True, type=_FILE, help="The saved values to compare with.")
@click.option("--save", is_flag=True, help="Write the baseline instead.")
@click.option("--exact", is_flag=True, help="Demand identical values under trial budgets.")
@alpha_option("The chance of a false alarm, over all cells.")
@click.option(
    "--tolerance",
    metavar="PERCENT",
    type=click.FloatRange(min=0),
    default=0.0,
    callback=finite,
    help="How much worse a cell may be.",
)
@click.option("--junit", type=_FILE, help="Also write JUnit XML.")
@click.option("--summary", type=_FILE, help="Also write a Markdown summary.")
def command(
    sources: tuple[Path, ...],
    results: Path | None,
    baseline: Path,
    save: bool,
    exact: bool,
    alpha: float,
    tolerance: float,
    junit: Path | None,
    summary: Path | None,
) -> None:
    """Fail if results are worse than a saved baseline.

    The exit status is 1 if a cell is significantly worse, missing or failed, and 2 if the seeds
    are too few to tell. A SOURCE is a results folder, a grid file or a pack.
    """
    from noisebench.analysis.caveats import caveats_of
    from noisebench.analysis.gate.baseline import decode_baseline
    from noisebench.analysis.gate.checks import FAILING, check_cells
    from noisebench.reporting import gate
    from noisebench.reporting.document import printable
    from noisebench.reporting.writers.markdown import as_markdown
    from noisebench.selection.load import chosen_cells

    if save and (junit or summary):
        raise InputError("--save checks nothing, so it writes no --junit or --summary")
    if baseline.resolve() in [path.resolve() for path in (junit, summary) if path]:
        raise InputError("--junit or --summary would replace the baseline", baseline)
    if not save and not baseline.exists():
        raise InputError("no such baseline; --save writes one", baseline)
    cells, _ = chosen_cells(Selection(sources, results, {}), superseded=False)
    for caveat in caveats_of(cells):
        warnings.warn(printable(caveat), InputWarning, stacklevel=1)
    if save:
        _save(cells, baseline, None if exact else alpha)
        return
    saved_cells = decode_baseline(baseline.read_bytes(), baseline)
    checks = check_cells(saved_cells, cells, alpha=alpha, tolerance=tolerance, exact=exact)
    blocks = gate.summary(checks)
    if junit:
        write(junit, gate.as_junit(checks))
    if summary:
        write(summary, as_markdown(blocks))
    show(blocks)
    if any(check.status in FAILING for check in checks):
        raise click.exceptions.Exit(1)
    for check in checks:
        if check.status == "undecidable":
            raise InputError(check.reason)


def _save(cells: list["Cell"], path: Path, alpha: float | None) -> None:
    """Writes the cells as a baseline. With `alpha`, it warns if their seeds are too few to test."""
    from noisebench.analysis.gate.baseline import encode_baseline, to_saved_cell
    from noisebench.analysis.gate.checks import FAILING, check_cells, seeds_needed
    from noisebench.plurals import counted
    from noisebench.reporting.document import printable

    # A baseline with merge conflicts may be replaced; a grid named by mistake may not.
    if path.is_file() and (old := path.read_bytes().strip()) and b'"cells"' not in old:
        raise InputError("is not a baseline, so --save will not replace it", path)
    broken = [check for check in check_cells([], cells) if check.status in FAILING]
    for check in broken:
        click.echo(printable(f"error: not saved: {check.name}: {check.reason}"), err=True)
    if broken:
        raise click.exceptions.Exit(1)
    write(path, encode_baseline(map(to_saved_cell, cells)))
    click.echo(f"saved {counted(len(cells), 'cell')} to {path}", err=True)
    if alpha and min(len(cell.runs) for cell in cells) < (
        needed := seeds_needed(len(cells), alpha)
    ):
        message = f"too few seeds to detect a regression without --exact; use at least {needed}"
        warnings.warn(message, InputWarning, stacklevel=1)
