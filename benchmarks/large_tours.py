"""Restricted neighbourhoods and large tours: quality, memory, first tour and scaling."""

import json
import subprocess
import sys

from benchmarks.harness import builds, quick, section, table
from benchmarks.trials import medians, trial_times
from benchmarks.turns import Case, solvers

REGIONS = {"neighbourhood": "regions", "start": "regions"}
# A fresh process, so that the peak of memory is the run's own.
PROBE = """
import json, pathlib, sys, time
import noisebench as nb
tsp, method, params = nb.load("pla85900"), sys.argv[1], json.loads(sys.argv[2])
began = time.process_time()
nb.solve(tsp, method, budget=1, **params)
first = time.process_time() - began
gap = nb.solve(tsp, method, budget=sys.argv[3], **params).gap
peak = pathlib.Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]
print(json.dumps([first, int(peak) / 1024, gap]))
"""


def the_largest_instance(budget: str, count: int) -> None:
    """Prints the time to a first tour, the memory and the gap of `count` settings on pla85900."""
    section(
        "pla85900",
        f"CPU time from the loaded instance to a first tour; peak memory and gap after {budget}.",
    )
    entries = [
        ("auto", {}),
        ("noising1", REGIONS),
        ("noising1", {"neighbourhood": "nearest", "start": "nearest"}),
        ("noising1", {"neighbourhood": "or-opt", "start": "nearest"}),
        ("descent", {"start": "nearest"}),
    ]
    rows = []
    for method, params in entries[:count]:
        command = [sys.executable, "-c", PROBE, method, json.dumps(params), budget]
        first, peak, gap = json.loads(subprocess.check_output(command))
        settings = ", ".join(f"{key}: {word}" for key, word in params.items())
        rows.append([method, settings, f"{first:.2f}", f"{peak:.0f}", f"{gap:.1f}"])
    table(["method", "settings", "first tour, s", "MB", "gap, %"], rows)


def scaling(trials: int, rounds: int) -> None:
    """Prints how the time of so many trials a city grows from 10,000 to 100,000 cities."""
    section(
        "From 10,000 to 100,000 cities",
        f"CPU seconds of `noising1` for {trials} trials a city on uniform points, from a rate of "
        f"1.25 / √n: the median of {rounds} seeds. The builds take turns. A random start makes "
        "reversals as long as they can be.",
    )
    versions, rows = builds(), []
    with solvers(versions) as each_build:
        for name, start in (("regions", "regions"), ("nearest", "nearest"), ("nearest", "random")):
            seconds = []
            for n in (10_000, 100_000):
                params = {"neighbourhood": name, "start": start, "r_max": 1.25 / n**0.5, "r_min": 0}
                case = Case(f"uniform {n}", "noising1", trials * n, params)
                times = medians(trial_times(each_build, case, rounds))
                seconds.append([ns * trials * n / 1e9 for ns in times])
            rows += [
                [name, start, build.name, f"{small:.3f}", f"{large:.3f}", f"{large / small:.1f}"]
                for build, small, large in zip(versions, *seconds, strict=True)
            ]
    table(["neighbourhood", "start", "build", "10,000", "100,000", "ratio"], rows)


if __name__ == "__main__":
    short = quick()
    the_largest_instance(*(("300ms", 2) if short else ("2s", 5)))
    scaling(*((20, 1) if short else (200, 3)))
