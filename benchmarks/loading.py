"""How long instances take to load, and oversized ones to be refused, after the imports.

python -m benchmarks.loading [--quick]

Without --quick it also loads every catalogue file on this machine, and fails unless each is
recognised by its content without a warning.
"""

import argparse
import gzip
import tempfile
import time
import warnings
from collections.abc import Iterator
from pathlib import Path

from noisebench import InputError, catalog
from noisebench.catalog.identity import entry_of
from noisebench.formats import write_instance
from noisebench.formats.source import MATRIX_PROBLEMS
from noisebench.problems.generators import generate

# What is loaded, its family, its size and its suffix.
QUICK = [
    ("5,000 cities, TSPLIB", "tsp-uniform", 5000, ".tsp"),
    ("5,000 cities, CSV", "tsp-uniform", 5000, ".csv"),
    ("1,500 vertices, CP-Lib", "cpp-random", 1500, ".txt"),
]
LARGE = [
    ("1,000 × 1,000 labelled matrix, CSV", "lop-random", 1000, ".csv"),
    ("100,000 cities, TSPLIB", "tsp-uniform", 100_000, ".tsp"),
    ("100,000 cities, CSV", "tsp-uniform", 100_000, ".csv"),
]

Row = tuple[str, float]


def loads(folder: Path, quick: bool) -> Iterator[Row]:
    """Times the loading of generated files, and checks that each reads back exactly."""
    for what, kind, n, suffix in QUICK if quick else QUICK + LARGE:
        written = generate(kind, {"n": n})
        write_instance(written, path := folder / f"{kind}-{n}{suffix}")
        start = time.process_time()
        loaded = catalog.load(path, problem=written.problem)
        yield f"load {what}", time.process_time() - start
        if loaded.fingerprint != written.fingerprint:
            raise SystemExit(f"{what}: the file was misread")


def refusals(folder: Path) -> Iterator[Row]:
    """Times the refusal of files that are far too large."""
    for what, content in (
        ("a header of 10⁹ cities", b"DIMENSION: 1000000000\nEDGE_WEIGHT_TYPE: EUC_2D\n"),
        ("a gzip file that unpacks to 10 GiB", gzip.compress(b"1 " * 2**23) * 640),
    ):
        (path := folder / "oversized").write_bytes(content)
        start = time.process_time()
        try:
            catalog.load(path)
        except InputError as error:
            if "limit" in error.cause:
                yield f"refuse {what}", time.process_time() - start
                continue
        raise SystemExit(f"{what} was not refused for its size")


def whole_catalogue() -> Iterator[Row]:
    """Times the loading of every catalogue file on this machine, and checks its recognition."""
    readable = [entry for entry in catalog.entries().values() if entry.problem in MATRIX_PROBLEMS]
    paths = catalog.locate_all(readable)
    start = time.process_time()
    for name, path in paths.items():
        with warnings.catch_warnings(action="error"):
            if entry_of(catalog.load(path)) != catalog.find(name):
                raise SystemExit(f"{path} was not recognised as {name}")
    yield f"load and recognise {len(paths)} catalogue files", time.process_time() - start


def main() -> None:
    """Prints each time."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="only the smaller files")
    quick = parser.parse_args().quick
    with tempfile.TemporaryDirectory() as folder:
        rows = [*loads(Path(folder), quick), *refusals(Path(folder))]
    print("### Loading\n")
    print("| task | CPU seconds |\n|---|--:|")
    for what, seconds in rows if quick else [*rows, *whole_catalogue()]:
        print(f"| {what} | {seconds:.3f} |")


if __name__ == "__main__":
    main()
