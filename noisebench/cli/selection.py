"""The arguments by which a command names a study and chooses its runs."""

import math
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any

import click

from noisebench.selection.filters import Selection

Command = Callable[..., None]


def finite(_: click.Context, __: click.Parameter, number: float | None) -> float | None:
    """A Click callback that refuses NaN and infinity, which `FloatRange` can let through."""
    if number is not None and not math.isfinite(number):
        raise click.BadParameter(f"{number} is not a finite number")
    return number


def alpha_option(help: str) -> Callable[[Command], Command]:
    """The option --alpha, a significance level, with this help text."""
    between = click.FloatRange(0, 1, min_open=True, max_open=True)
    return click.option(
        "--alpha", type=between, default=0.05, show_default=True, callback=finite, help=help
    )


def source_arguments(command: Command) -> Command:
    """Gives a command the arguments SOURCE... and the option --results."""
    sources = click.argument(
        "sources", metavar="SOURCE...", nargs=-1, required=True, type=click.Path(path_type=Path)
    )
    results = click.option(
        "--results",
        metavar="DIR",
        type=click.Path(file_okay=False, path_type=Path),
        help="Where a grid's results are, if not in results/<name>.",
    )
    return sources(results(command))


def selecting(command: Command) -> Command:
    """Gives a command the sources and the filters, which it receives as one Selection."""

    @source_arguments
    @click.option("-i", "--instance", multiple=True, metavar="NAME", help="Only this instance.")
    @click.option(
        "-m", "--method", multiple=True, metavar="NAME", help="Only this method or label."
    )
    @click.option("-b", "--budget", multiple=True, metavar="BUDGET", help="Only this budget.")
    @wraps(command)
    def gather(sources: tuple[Path, ...], results: Path | None, **options: Any) -> None:
        given = {kind: options.pop(kind) for kind in ("instance", "method", "budget")}
        filters = {kind: patterns for kind, patterns in given.items() if patterns}
        command(selection=Selection(sources, results, filters), **options)

    return gather
