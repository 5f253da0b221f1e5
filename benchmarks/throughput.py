"""What the runner itself costs: start-up, tiny runs, parallel speed-up, and a very large study.

The large study takes about 8 GB in the temporary folder; --quick makes it 100 times smaller.
"""

import shutil
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import noisebench as nb
from benchmarks.commits import Build
from benchmarks.harness import SCRATCH, quick
from benchmarks.whole_commands import Timings, Use, delete, measure, write_grid
from noisebench.experiment.storage import summary_index
from noisebench.experiment.storage.completion import index_new_runs
from noisebench.experiment.storage.store import FolderLayout, Store

METHODS = "[noising1, sa]"


def start_up(timings: Timings, rounds: int) -> None:
    """Measures `--help`, and a `solve` whose search takes no time to speak of."""
    cities = "generate tsp-uniform -p n=50 -p size=1000 -p rounding=nearest -o 50.tsp"
    measure(timings.builds[0], SCRATCH, *cities.split())
    solve = "solve 50.tsp -b 1000"
    for line in ("--help", f"{solve} -m noising1", f"{solve} -m noising1 --json", solve):
        command = partial(_in_scratch, line.split())
        for build in timings.builds:
            command(build)  # which compiles what it imports
        timings.in_turns(f"`{line}`", rounds, command)


def _in_scratch(arguments: list[str], build: Build) -> Use:
    return measure(build, SCRATCH, *arguments)


def _run_afresh(grid: str, jobs: int, build: Build) -> Use:
    use = measure(build, SCRATCH, "run", grid, "-j", jobs, "-o", "fresh")
    delete(SCRATCH / "fresh")
    return use


def tiny_runs(timings: Timings, runs: int, rounds: int) -> None:
    """Measures very short runs, on two workers and on one."""
    instances = "[{generate: tsp-uniform, n: 20}]"
    keys = {"instances": instances, "methods": METHODS, "budgets": [1000], "seeds": runs // 2}
    grid = write_grid(SCRATCH, "tiny", **keys)
    for jobs in (2, 1):
        what = f"{runs:,} runs of 1,000 trials, `-j {jobs}`"
        timings.in_turns(what, rounds, partial(_run_afresh, grid, jobs))


def parallel_speed_up(timings: Timings, runs: int) -> float:
    """How many times as fast two workers are as one, in the current build, on runs of about 0.1 s.

    The budgets are in trials, so that workers which slow each other down would show.
    """
    keys = {"instances": "[{generate: tsp-uniform, n: 100}]", "methods": METHODS}
    probe = write_grid(SCRATCH, "probe", **keys, budgets=[10**7], seeds=2)
    nb.run(SCRATCH / probe, SCRATCH / "probe", jobs=1)
    seconds = [run["cpu_seconds"] for run in nb.load_results(SCRATCH / "probe")]
    trials = round(0.1 * 1e7 * len(seconds) / sum(seconds))
    grid = write_grid(SCRATCH, "parallel", **keys, budgets=[trials], seeds=runs // 2)
    one, two = (_run_afresh(grid, jobs, timings.builds[0]) for jobs in (1, 2))
    return one.wall / two.wall


def fill(folder: Path) -> None:
    """Stores copies of a folder's one run under all the ids of its plan, and indexes them."""
    store = Store(folder)
    (plan,), (path,) = store.plans(), store.runs.rglob("*.json")
    content, runs = path.read_bytes(), plan.runs()
    shutil.rmtree(store.runs)
    layout = FolderLayout.of(plan, runs, store, {})
    paths = [layout.path(run, store, {}) for run in runs]
    for run, copy in zip(runs, map(Path, paths), strict=True):
        if not copy.parent.exists():
            copy.parent.mkdir(parents=True)
        copy.write_bytes(content.replace(path.stem.encode(), run.id.encode()))
    index_new_runs(plan, store, paths, 2)


def large_study(timings: Timings, runs: int) -> None:
    """Measures a dry run, `status` and a finished shard, on a grid of so many runs."""
    instances = f"[{{generate: tsp-uniform, n: 100, seed: {list(range(10))}}}]"
    keys = {"instances": instances, "methods": METHODS, "budgets": "[100NS]", "seeds": runs // 20}
    grid, folder = write_grid(SCRATCH, "large", **keys), SCRATCH / "results" / "large"
    dry_run = partial(_in_scratch, ["run", grid, "--dry-run"])
    timings.in_turns(f"`run --dry-run`, {runs:,} runs", 1, dry_run)
    rows = (
        f"the first `status`, {runs:,} runs done",
        "the same `status` again",
        "the same, with the index deleted",
        f"`run --shard 0/1000`, {runs:,} runs done",
    )
    status = partial(_in_scratch, ["status", grid])
    uses = []
    for build in timings.builds:
        measure(build, SCRATCH, "run", grid, "--shard", f"0/{runs}")
        # A command's peak memory would include what this process had when it started the command.
        with ProcessPoolExecutor(1) as apart:
            apart.submit(fill, folder).result()
        first, again = status(build), status(build)
        shutil.rmtree(folder / summary_index.FOLDER, ignore_errors=True)
        unindexed, shard = status(build), _in_scratch(["run", grid, "--shard", "0/1000"], build)
        uses.append([first, again, unindexed, shard])
        delete(folder)
    for what, row in zip(rows, zip(*uses, strict=True), strict=True):
        timings.add(what, row)


def main() -> None:
    """Makes all the measurements, and prints their table."""
    brief, timings = quick(), Timings()
    start_up(timings, 1 if brief else 15)
    tiny_runs(timings, *((1000, 1) if brief else (10_000, 3)))
    large_study(timings, 10_000 if brief else 1_000_000)
    timings.show(
        "The runner",
        "Short commands show their median, over rounds in which the builds take turns. The large "
        "study's files are copies of one real run, indexed as `run` does it. Each build has a "
        "study of its own, since a run's id depends on its method's revision.",
    )
    if not brief:
        ratio = parallel_speed_up(timings, 200)
        print(f"On 200 runs of about 0.1 s, two workers are {ratio:.2f} times as fast as one.\n")


if __name__ == "__main__":
    main()
