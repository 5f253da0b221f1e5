"""The time and memory that `noisebench report` takes for large studies of simulated runs."""

import itertools
import shutil
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.commits import Build
from benchmarks.harness import SCRATCH, quick
from benchmarks.whole_commands import Timings, Use, delete, measure
from noisebench.experiment.record import BudgetInfo, Environment, InstanceInfo, MethodInfo, Record
from noisebench.experiment.storage import summary_index
from noisebench.experiment.storage.codec import encode_record
from noisebench.trace import TraceInfo

METHODS, BUDGETS, SEEDS, CITIES, TRACE = 10, 2, 50, 120, 200


def write_study(folder: Path, instances: int) -> None:
    """Writes a study of simulated runs: a file for each, with a tour and a trace of usual size."""
    random = np.random.default_rng(0)
    steps = np.geomspace(1, 10**6, TRACE)
    trials, seconds = steps.astype(int).tolist(), (steps / 1e8).round(6).tolist()
    excess = (50_000 / steps**0.5 - 50).astype(int)
    environment = Environment("0", "host", "processor", "avx2", "2000-01-01T00:00:00Z")
    for i, m, b in itertools.product(range(instances), range(METHODS), range(BUDGETS)):
        home = folder / "runs" / f"i{i}"
        home.mkdir(parents=True, exist_ok=True)
        for seed, value in enumerate(7000 + random.geometric(1 / (10 + 5 * m), SEEDS) - 1):
            record = Record(
                id=f"{i:05x}{m:05x}{b:05x}{seed:05x}",
                status="ok",
                instance=InstanceInfo(
                    f"i{i}", "tsp", CITIES, "min", f"{i:032x}", "simulated", 7000
                ),
                method=MethodInfo("sa", f"sa(t_start={m + 1})", 1, {"t_start": m + 1}),
                budget=BudgetInfo(f"{b + 1}e6", (b + 1) * 10**6),
                seed=seed,
                value=int(value),
                solution=list(range(CITIES)),
                trials=10**6,
                cpu_seconds=0.01,
                trace=TraceInfo(trials, seconds, (value + excess).tolist()),
                environment=environment,
            )
            (home / f"{record.id}.json").write_bytes(encode_record(record))


def _report(folder: Path, form: str, is_first: bool, build: Build) -> Use:
    if is_first:
        shutil.rmtree(folder / summary_index.FOLDER, ignore_errors=True)
    return measure(build, SCRATCH, "report", folder, "--format", form)


def time_reports(timings: Timings, instances: int, rounds: int) -> Path:
    """Measures the first report of a new study and later ones, and returns the study's folder."""
    runs, folder = instances * METHODS * BUDGETS * SEEDS, SCRATCH / f"study-{instances}"
    write_study(folder, instances)
    first = partial(_report, folder, "table", True)
    timings.in_turns(f"the first `report` of {runs:,} runs", rounds, first)
    _report(folder, "table", False, timings.builds[0])  # the last round has deleted the index
    timings.in_turns("the same `report` again", rounds, partial(_report, folder, "table", False))
    return folder


def main() -> None:
    """Makes all the measurements, and prints their table."""
    timings = Timings()
    if quick():
        time_reports(timings, 5, 1)
    else:
        time_reports(timings, 10, 5)
        folder = time_reports(timings, 100, 2)
        timings.in_turns("again, as JSON", 1, partial(_report, folder, "json", False))
        timings.in_turns("as an HTML page, with plots", 1, partial(_report, folder, "html", True))
        delete(folder)
    timings.show(
        "Reports",
        f"The studies are simulated: {METHODS} methods, {BUDGETS} budgets and {SEEDS} seeds on "
        f"each instance, with traces of {TRACE} points. The builds take turns.",
    )


if __name__ == "__main__":
    main()
