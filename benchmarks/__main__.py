"""Runs the benchmarks, and rewrites their sections of docs/performance.md."""

import argparse
import os
import re
import subprocess
import sys

from benchmarks.harness import HERE
from noisebench.experiment.execution.environment import environment_now

PAGE = HERE.parent / "docs" / "performance.md"
# The page lists the benchmarks: each has its place between two comments.
SECTION = re.compile(r"<!-- benchmarks\.(\w+) -->\n.*?<!-- end -->", re.DOTALL)


def main() -> None:
    known = SECTION.findall(PAGE.read_text(encoding="utf-8"))
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help=f"some of: {' '.join(known)}")
    parser.add_argument("--quick", action="store_true", help="run less, and only print")
    options = parser.parse_args()
    for name in set(options.names) - set(known):
        parser.error(f"there is no benchmark {name!r}")
    for name in options.names or known:
        command = [sys.executable, "-m", f"benchmarks.{name}", *["--quick"] * options.quick]
        tables = subprocess.check_output(command, cwd=HERE.parent, text=True).strip()
        print(tables, end="\n\n", flush=True)
        if not options.quick:
            _replace(name, tables)


def _replace(name: str, tables: str) -> None:
    here = environment_now()
    origin = f"`make bench ARGS={name}` on {here.cpu}, {os.cpu_count()} cores, {here.simd}."
    section = f"<!-- benchmarks.{name} -->\n{tables}\n\n<sub>{origin}</sub>\n<!-- end -->"
    page = PAGE.read_text(encoding="utf-8")
    page = SECTION.sub(lambda found: section if found[1] == name else found[0], page)
    PAGE.write_text(page, encoding="utf-8")


if __name__ == "__main__":
    main()
