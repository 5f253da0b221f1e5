"""One timed run of Helsgaun's LKH, as the package elkai builds it."""

import gzip
import time
from pathlib import Path

from elkai import _elkai  # elkai's own classes pass no parameter on to LKH

import noisebench as nb
from noisebench import catalog


def run(name: str, *settings: str) -> tuple[float, float]:
    """LKH's gap in percent on a TSPLIB instance, and its CPU seconds.

    Args:
        name: The instance's name in the catalogue.
        *settings: Lines of LKH's parameter file.
    """
    instance = nb.load(name)
    parameters = "\n".join(["RUNS = 1", "PROBLEM_FILE = :stdin:", *settings, ""])
    problem = _text(catalog.fetch([name])[name])
    began = time.process_time()
    tour = _elkai.solve_problem(parameters, problem)
    seconds = time.process_time() - began
    value = instance.value([city - 1 for city in tour])
    return 100 * (value / instance.best_known - 1), seconds


def _text(path: Path) -> str:
    content = path.read_bytes()
    return (gzip.decompress(content) if path.suffix == ".gz" else content).decode()
