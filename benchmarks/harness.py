"""What the benchmarks share: options, the textbook program for comparison, grids and tables."""

import argparse
import json
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path
from statistics import mean, stdev
from typing import Any

import numpy as np
import yaml

import noisebench as nb
from benchmarks.commits import CURRENT, RELEASE, Build, build_of
from noisebench.problems.instance import Instance

HERE = Path(__file__).parent
_SCRATCH = tempfile.TemporaryDirectory(prefix="noisebench-")
SCRATCH = Path(_SCRATCH.name)

# A method's name, and its parameters.
Setting = tuple[str, dict[str, Any]]

# The peers' published seconds come from a machine on which textbook.c took this long a trial.
REFERENCE_NANOSECONDS = 7.8


def _options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=sys.modules["__main__"].__doc__)
    parser.add_argument("--quick", action="store_true", help="fewer instances and seeds")
    parser.add_argument("--against", metavar="COMMIT", help="an earlier commit to compare with")
    return parser.parse_known_args()[0]


def quick() -> bool:
    """Whether the command line asks for the short version, which takes about 15 s at most."""
    return bool(_options().quick)


def builds() -> list[Build]:
    """The builds that a benchmark of speed times in turn: the current one, and then an earlier one.

    That is the commit which `--against` names, or else the latest release. The short version times
    only the current build, unless it is given a commit.
    """
    against = _options().against or (None if quick() else RELEASE)
    return [CURRENT, build_of(against)] if against else [CURRENT]


@cache
def _textbook_program() -> Path:
    program = SCRATCH / "textbook"
    source = HERE / "textbook.c"
    subprocess.run(["cc", "-O3", "-march=native", source, "-o", program, "-lm"], check=True)
    return program


def textbook(
    name: str, method: str, sweeps: int, high: float, low: float, runs: int
) -> dict[str, float]:
    """Runs textbook.c, a plain implementation in C, on a catalogue instance.

    Args:
        name: The instance.
        method: "noising1", "noising2" or "sa".
        sweeps: The budget, in neighbourhood sizes.
        high: The first rate or temperature.
        low: The last rate.
        runs: How many runs to make.

    Returns:
        The `mean` and the `std` of the tours' lengths, and `ns_per_trial`.
    """
    matrix = SCRATCH / f"{name}.matrix"
    if not matrix.exists():
        instance = nb.load(name)
        np.savetxt(matrix, instance.matrix, fmt="%d", header=str(instance.n), comments="")
    arguments = [str(word) for word in (matrix, method, sweeps, high, low, runs)]
    return dict(json.loads(subprocess.check_output([_textbook_program(), *arguments])))


@cache
def slowness() -> float:
    """How many seconds of this machine are worth one of the reference machine."""
    timings = [textbook("pcb442", "noising1", 300, 100, 20, 1)["ns_per_trial"] for _ in range(5)]
    return float(np.median(timings)) / REFERENCE_NANOSECONDS


def trial_times(
    instance: Instance, settings: Sequence[Setting], budget: str | float, rounds: int
) -> list[list[float]]:
    """The CPU nanoseconds of a trial under each setting, in each round. The settings take turns."""
    times: list[list[float]] = [[] for _ in settings]
    for seed in range(rounds):
        for (method, params), own in zip(settings, times, strict=True):
            run = nb.solve(instance, method, budget, seed, **params)
            own.append(1e9 * run.cpu_seconds / run.trials)
    return times


def run_grid(grid: dict[str, Any], jobs: int = 1) -> list[dict[str, Any]]:
    """Runs a grid in a fresh folder, and gives its records as `nb.load_results` does."""
    folder = Path(tempfile.mkdtemp(dir=SCRATCH))
    (folder / "grid.yaml").write_text(yaml.safe_dump(grid))
    command = ["run", folder / "grid.yaml", "-o", folder / "out", "-j", str(jobs)]
    subprocess.run([sys.executable, "-m", "noisebench", *command], check=True, stdout=sys.stderr)
    return list(nb.load_results(folder / "out"))


def section(title: str, method: str) -> None:
    """Prints a heading, and how the figures under it were measured."""
    print(f"### {title}\n\n{method}\n")


def with_error(figures: Sequence[float], decimals: int = 3) -> str:
    """The mean of some figures, and its standard error if there are two or more."""
    error = f" ± {stdev(figures) / len(figures) ** 0.5:.{decimals}f}" if figures[1:] else ""
    return f"{mean(figures):.{decimals}f}{error}"


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Prints a Markdown table."""
    for cells in (header, ["---"] * len(header), *rows):
        print("| " + " | ".join(map(str, cells)) + " |")
    print(flush=True)
