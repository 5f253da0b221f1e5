"""The time of a clean build of the kernels, at two git revisions."""

import argparse
import resource
import shutil
import statistics
import subprocess
import sys
import tarfile
import time
from pathlib import Path

from benchmarks.commits import RELEASE
from benchmarks.harness import HERE, SCRATCH, section, table


def clean_build(revision: str) -> tuple[float, float, int]:
    """Translates and compiles a fresh copy. Returns wall seconds, CPU seconds and modules built."""
    archive, folder = SCRATCH / "source.tar", SCRATCH / "source"
    subprocess.run(["git", "archive", "--output", archive, revision], cwd=HERE.parent, check=True)
    with tarfile.open(archive) as files:
        files.extractall(folder, filter="data")
    command = [sys.executable, "setup.py", "--quiet", "build_ext", "--inplace"]
    cpu_before, wall_before = _cpu_of_children(), time.perf_counter()
    subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL)
    wall, cpu = time.perf_counter() - wall_before, _cpu_of_children() - cpu_before
    modules = len(list(Path(folder, "noisebench").rglob("*.so")))
    shutil.rmtree(folder)
    return wall, cpu, modules


def _cpu_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--against", dest="old", default=RELEASE, help="default: %(default)s")
    parser.add_argument("--new", default="HEAD", help="default: %(default)s")
    parser.add_argument("--rounds", type=int, default=3, help="builds of each revision")
    parser.add_argument("--quick", action="store_true", help="do nothing: no build is that short")
    options = parser.parse_args()
    if options.quick:
        return
    section(
        "Build",
        "Seconds for `setup.py build_ext --inplace` in a fresh copy, with the same Cython and "
        f"compiler. The two revisions alternate; each figure is the median of {options.rounds}.",
    )
    rounds = [(clean_build(options.old), clean_build(options.new)) for _ in range(options.rounds)]
    old, new = (
        [statistics.median(column) for column in zip(*builds, strict=True)]
        for builds in zip(*rounds, strict=True)
    )
    rows = [
        (f"`{revision}`", f"{modules:.0f}", f"{wall:.1f}", f"{cpu:.1f}")
        for revision, (wall, cpu, modules) in ((options.old, old), (options.new, new))
    ]
    rows.append(("new ÷ old", "", f"{new[0] / old[0]:.0%}", f"{new[1] / old[1]:.0%}"))
    table(("revision", "modules", "wall", "CPU, user and system"), rows)


if __name__ == "__main__":
    main()
