"""The steps of `tune`, and what it says on the way."""

import json
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, redirect_stdout
from pathlib import Path

import click

from noisebench.atomic_write import write_output
from noisebench.cli.downloads import DownloadAnnouncer
from noisebench.cli.progress import progress_log
from noisebench.cli.resuming import saying_how_to_resume
from noisebench.cli.tune import outcome as printing
from noisebench.cli.tune.plot import chart_of
from noisebench.experiment.execution.campaign import store_for
from noisebench.experiment.execution.log import ProgressLog
from noisebench.experiment.storage.store import Store
from noisebench.lossy_output import lossy_output
from noisebench.messages import say
from noisebench.plurals import counted
from noisebench.tuning.planning import PlannedTuning, plan_tuning
from noisebench.tuning.training import NoRunSucceededError
from noisebench.tuning.tuner import Outcome, tune


def tune_file(
    path: Path, out: Path | None, jobs: int | None, *, as_json: bool, allow_external: bool
) -> int:
    """Carries out a tuning file, prints its outcome, and returns the exit status."""
    with _output_on_stderr() if as_json else nullcontext():
        tuning = plan_tuning(path, allow_external=allow_external, fetching=DownloadAnnouncer())
        store = store_for(tuning.grid.plan, out)
        try:
            with lossy_output():
                outcome = _tune(tuning, store, jobs)
        except NoRunSucceededError as error:
            say(f"error: {error}")
            return 1
    plot: Path | None = store.folder / "importance.png"
    try:
        write_output(
            store.folder / "importance.png", chart_of(tuning, outcome).render(["png"])["png"]
        )
    except OSError as error:  # the setting matters more than its plot
        say(f"warning: cannot write {plot}: {error.strerror}")
        plot = None
    if as_json:
        click.echo(json.dumps(printing.as_data(tuning, outcome, store.folder, plot), indent=1))
    else:
        printing.show_outcome(tuning, outcome, store.folder, plot)
    cells = outcome.test.findings.cells if outcome.test else []
    return 1 if any(cell.failures for cell in cells) else 0


def _tune(tuning: PlannedTuning, store: Store, jobs: int | None) -> Outcome:
    """Tunes with progress. After an interruption or a failed write, it says how to resume."""

    def log_for(stage: str) -> ProgressLog:
        log, instances = progress_log(), tuning.test if stage == "test" else tuning.training
        log.say(
            f"{'testing' if stage == 'test' else stage} on {counted(len(instances), 'instance')}"
        )
        return log

    with saying_how_to_resume(lambda: "finished runs are kept"):
        return tune(tuning, store, jobs, log_for)


@contextmanager
def _output_on_stderr() -> Iterator[None]:
    """A context in which what plug-ins print, here or in a worker, goes to standard error."""
    saved = os.dup(1)
    os.dup2(2, 1)
    try:
        with redirect_stdout(sys.stderr):
            yield
    finally:
        os.dup2(saved, 1)
        os.close(saved)
