"""What the runner itself costs: start-up, tiny runs, parallel speed-up, and a very large study.

    python -m benchmarks.throughput [--quick]

The large study takes about 8 GB in the temporary folder; --quick makes it 50 times smaller.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import noisebench as nb
from benchmarks import harness


class Use(NamedTuple):
    """The wall seconds, the CPU seconds and the peak memory of one command."""

    wall: float
    cpu: float  # with the workers'
    megabytes: float


def measured(folder: Path, *arguments: object) -> Use:
    """Runs a noisebench command in the folder, and returns what it used."""
    command = [sys.executable, "-m", "noisebench", *map(str, arguments)]
    return _measured(folder, command)


def _measured(folder: Path, command: list[str]) -> Use:
    env = os.environ | {"PYTHONPATH": str(Path(__file__).resolve().parents[1])}
    env.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed package is compiled
    with tempfile.TemporaryFile() as said:
        began = time.perf_counter()
        process = subprocess.Popen(command, cwd=folder, stdout=said, stderr=said, env=env)
        _, status, usage = os.wait4(process.pid, 0)
        wall = time.perf_counter() - began
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            said.seek(0)
            raise SystemExit(f"{command} failed:\n{said.read().decode()}")
    unit = 2**20 if sys.platform == "darwin" else 2**10
    return Use(wall, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / unit)


ROWS: list[list[str]] = []


def row(what: str, use: Use, target: str) -> None:
    """Adds a measurement to the table."""
    ROWS.append([what, f"{use.wall:.2f}", f"{use.cpu:.2f}", f"{use.megabytes:.0f}", target])


def write_grid(folder: Path, name: str, instances: str, budget: str, seeds: int) -> str:
    """Writes a grid of `noising1` and `sa` into the folder, and returns its file's name."""
    text = f"instances: [{instances}]\nmethods: [noising1, sa]\nbudgets: [{budget}]\nseeds: {seeds}"
    (folder / f"{name}.yaml").write_text(text)
    return f"{name}.yaml"


def tiny_runs(folder: Path) -> None:
    """Measures 10,000 very short runs, and the same command once they are done."""
    grid = write_grid(folder, "tiny", "{generate: tsp-uniform, n: 20}", "1000", 5000)
    row("10,000 runs of 1,000 trials, `-j 2`", measured(folder, "run", grid, "-j", 2), "10 s")
    row("the same command again", measured(folder, "run", grid, "-j", 2), "2 s")


def speed_up(folder: Path, runs: int) -> float:
    """Measures the same runs on one worker and on two, and returns the ratio of the times.

    The budgets are in trials, so that workers which slow each other down would show.
    """
    instance = "{generate: tsp-uniform, n: 100}"
    nb.run(folder / write_grid(folder, "probe", instance, "1e7", 2), folder / "probe", jobs=1)
    seconds = [run["cpu_seconds"] for run in nb.load_results(folder / "probe")]
    trials = round(0.1 * 1e7 * len(seconds) / sum(seconds))
    grid = write_grid(folder, "parallel", instance, str(trials), runs // 2)
    one, two = (measured(folder, "run", grid, "-j", j, "-o", f"j{j}") for j in (1, 2))
    row(f"{runs} runs of about 0.1 s, `-j 1`", one, "")
    row("the same, `-j 2`", two, "1.9 times faster")
    return one.wall / two.wall


def fill(grid: str, out: str) -> None:
    """Stores copies of one real run under all the ids: making them all would take hours."""
    from noisebench.experiment.execution.campaign import Campaign
    from noisebench.experiment.execution.runner import Runner
    from noisebench.experiment.planning.planner import plan_grid
    from noisebench.experiment.storage.codec import encode_record
    from noisebench.experiment.storage.store import Store

    campaign = Campaign(plan_grid(Path(grid)), Store(Path(out)))
    campaign.open_folder()
    record = Runner(campaign.plan, campaign.instance_cache).perform(campaign.runs[0])
    content, id = encode_record(record), record.id.encode()
    for parent in {os.path.dirname(campaign.path_of(run)) for run in campaign.runs}:
        os.makedirs(parent)
    for run in campaign.runs:
        with open(campaign.path_of(run), "wb") as file:
            file.write(content.replace(id, run.id.encode()))


def large_study(folder: Path, runs: int) -> None:
    """Measures a dry run, `status` and a finished shard, on a grid of so many runs."""
    instances = f"{{generate: tsp-uniform, n: 100, seed: {list(range(10))}}}"
    grid = write_grid(folder, "large", instances, "100NS", runs // 20)
    target, many = "60 s, 1,000 MB", f"{runs:,} runs"
    row(f"`run --dry-run`, {many}", measured(folder, "run", grid, "--dry-run"), target)
    script = f"from benchmarks.throughput import fill; fill({grid!r}, 'results/large')"
    _measured(folder, [sys.executable, "-c", script])
    row(f"`status`, {many} done", measured(folder, "status", grid), target)
    shard = measured(folder, "run", grid, "--shard", "0/1000")
    row(f"`run --shard 0/1000`, {many} done", shard, "")


def main() -> None:
    """Makes all the measurements, and prints their table."""
    brief, folder = harness.quick(), harness.SCRATCH
    row("`--help`, best of 5", min(measured(folder, "--help") for _ in range(5)), "0.2 s")
    measured(folder, "init")
    measured(folder, "run", "grid.yaml", "--shard", "0/400")  # compiles what runs import
    tiny_runs(folder)
    ratio = speed_up(folder, 20 if brief else 400)
    large_study(folder, 20_000 if brief else 1_000_000)
    harness.section(
        "The runner",
        "Whole commands, start-up included. CPU time covers the workers; memory is the largest "
        "process's. The large study's files are copies of one real run.",
    )
    harness.table(["command", "wall s", "CPU s", "peak MB", "target"], ROWS)
    print(f"Two workers are {ratio:.2f} times as fast as one.\n")


if __name__ == "__main__":
    main()
