"""`noisebench solve`: runs one method once, outside any grid."""

import os
import signal
import warnings
from contextlib import nullcontext
from pathlib import Path
from typing import Any

import click

from noisebench.cli.options import instance_options, plugin_option
from noisebench.cli.output import require_output
from noisebench.cli.start_up import heavy_imports
from noisebench.experiment.defaults import DEFAULT_BUDGET, DEFAULT_METHOD


@click.command()
@click.argument("instance")
@click.option("-m", "--method", default=DEFAULT_METHOD, show_default=True, metavar="METHOD")
@click.option(
    "-b",
    "--budget",
    default=DEFAULT_BUDGET,
    show_default=True,
    metavar="BUDGET",
    help="Trials (1e7), neighbourhood sizes (1000NS) or CPU time (2s).",
)
@click.option("-p", "--param", multiple=True, metavar="KEY=VALUE", help="A method's parameter.")
@click.option("--seed", type=int, default=0, show_default=True, metavar="S")
@instance_options
@click.option(
    "-o",
    "--output",
    metavar="FILE",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Write the solution: .tour, .csv, .tsv, .json, or else a plain list.",
)
@click.option("--json", "as_json", is_flag=True, help="Print the run's record.")
@click.option("-q", "--quiet", is_flag=True, help="Print only the value, and no warning.")
@click.option("--negate", is_flag=True, help="With --quiet, negate a maximised value, for tuners.")
@click.option("--watch", is_flag=True, help="Show the search as it goes, on standard error.")
@plugin_option
def command(
    instance: str,
    method: str,
    budget: str,
    param: tuple[str, ...],
    seed: int,
    options: dict[str, Any],
    output: Path | None,
    as_json: bool,
    quiet: bool,
    negate: bool,
    watch: bool,
) -> None:
    """Run one method once on a file or a catalogue instance."""
    if quiet and (as_json or watch):
        raise click.UsageError(f"--quiet and --{'json' if as_json else 'watch'} exclude each other")
    if negate and not quiet:
        raise click.UsageError("--negate needs --quiet")
    if quiet:
        warnings.simplefilter("ignore")

    with heavy_imports():
        from noisebench import catalog
        from noisebench.cli.solve.delivery import Delivery
        from noisebench.cli.solve.follower import Follower
        from noisebench.cli.solve.params import written_params
        from noisebench.cli.watching.one_run import Watch
        from noisebench.experiment.execution.signals import Stopped, stopping_on_signals
        from noisebench.experiment.execution.single import solve_once
        from noisebench.experiment.plan.budget import parse_budget
        from noisebench.experiment.plan.instance_source import InstanceSource
        from noisebench.formats.account import keeping_accounts
        from noisebench.formats.solutions.write import require_fitting_format
        from noisebench.methods.registry import find_method

    parse_budget(budget)  # usage is checked before a long download or load
    written = written_params(find_method(method), param)
    path = os.path.abspath(instance) if os.path.isfile(instance) else None
    if output:
        require_output(output, [path or catalog.locate(instance) or os.path.expanduser(instance)])
    with keeping_accounts() as accounts:
        loaded = catalog.load(instance, **options)
    if output:
        require_fitting_format(loaded, output)
    source = InstanceSource(None if path else loaded.name, path, **options).text
    ignored = [column.title for account in accounts[-1:] for column in account.ignored]
    delivery = Delivery(loaded, output, ignored, as_json=as_json, quiet=quiet, negate=negate)
    follower = Follower(output, show_progress=not (quiet or watch))
    with stopping_on_signals(follower.stop):
        try:
            with follower, Watch(loaded) if watch else nullcontext() as watcher:
                record = solve_once(
                    loaded,
                    method,
                    written,
                    budget,
                    seed,
                    source=source,
                    watch=watcher,
                    follow=follower,
                )
        except BaseException as error:
            # A plug-in may have turned the interruption into an error of its own.
            if not follower.stopped_by and not isinstance(error, KeyboardInterrupt):
                raise
            follower.stopped_by = follower.stopped_by or signal.SIGINT
        if follower.stopped_by:
            delivery.cut_short(follower.cut_record())
            raise Stopped(follower.stopped_by)
        delivery.finished(record)
    if record.error:
        click.get_current_context().exit(1)
