"""Times whole commands of several builds, and puts the times in a table."""

import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

from benchmarks import harness
from benchmarks.commits import Build


class Use(NamedTuple):
    """The wall seconds, the CPU seconds and the peak memory of one command."""

    wall: float
    cpu: float  # with its child processes'
    megabytes: float  # of the largest process


def measure(build: Build, folder: Path, *arguments: object) -> Use:
    """Runs a noisebench command of a build in a folder, and returns what it used."""
    command = build.command("-m", "noisebench", *arguments)
    environment = dict(os.environ)
    environment.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed package is compiled
    with tempfile.TemporaryFile() as said:
        began = time.perf_counter()
        process = subprocess.Popen(
            command, cwd=folder, stdout=subprocess.DEVNULL, stderr=said, env=environment
        )
        _, status, usage = os.wait4(process.pid, 0)
        wall = time.perf_counter() - began
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            said.seek(0)
            raise SystemExit(f"{' '.join(command)} failed:\n{said.read().decode()}")
    unit = 2**20 if sys.platform == "darwin" else 2**10
    return Use(wall, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / unit)


def write_grid(folder: Path, name: str, **keys: object) -> str:
    """Writes a grid with these keys into a folder, and returns its file's name."""
    (folder / f"{name}.yaml").write_text("".join(f"{k}: {v}\n" for k, v in keys.items()))
    return f"{name}.yaml"


def delete(folder: Path) -> None:
    """Deletes a folder of very many files. Threads do it, since a disk may make each one wait."""
    with ThreadPoolExecutor(32) as threads:
        for parent, _, names in os.walk(folder):
            shares = ([f"{parent}/{name}" for name in names[first::32]] for first in range(32))
            list(threads.map(lambda paths: [*map(os.unlink, paths)], shares))
    shutil.rmtree(folder)


class Timings:
    """A table of what commands use, with a column for each build.

    Attributes:
        builds: The current build, and perhaps an earlier one.
    """

    def __init__(self) -> None:
        self.builds = harness.builds()
        self._rows: list[list[str]] = []

    def in_turns(self, what: str, rounds: int, command: Callable[[Build], Use]) -> list[Use]:
        """Adds a row with each build's medians, over rounds in which the builds take turns."""
        uses = [[command(build) for build in self.builds] for _ in range(rounds)]
        medians = [
            Use(*map(statistics.median, zip(*own, strict=True))) for own in zip(*uses, strict=True)
        ]
        self.add(what, medians)
        return medians

    def add(self, what: str, uses: Sequence[Use]) -> None:
        """Adds a row, given what each build used."""
        cells = [f"{use.wall:.2f}, {use.cpu:.2f}, {use.megabytes:.0f}" for use in uses]
        self._rows.append([what, *cells, *(f"{old.wall / uses[0].wall:.1f}×" for old in uses[1:])])

    def show(self, title: str, method: str) -> None:
        """Prints the table under a heading, and how its figures were measured."""
        harness.section(
            title,
            "Whole commands, start-up included: wall seconds, CPU seconds of all processes, and "
            f"peak megabytes of the largest. The speed-up is by the wall clock. {method}",
        )
        speed_up = ["speed-up"] * (len(self.builds) > 1)
        harness.table(["command", *(build.name for build in self.builds), *speed_up], self._rows)
