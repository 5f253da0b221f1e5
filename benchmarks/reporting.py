"""The time and memory that `noisebench report` takes for a large study of simulated runs."""

import argparse
import itertools
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from noisebench.experiment.record import BudgetInfo, Environment, InstanceInfo, MethodInfo, Record
from noisebench.experiment.storage.codec import encode_record
from noisebench.trace import TraceInfo

METHODS, BUDGETS, SEEDS, CITIES, TRACE = 10, 2, 50, 120, 200


def write_study(folder, instances):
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


def measure(*arguments):
    """Wall seconds, CPU seconds and peak megabytes of one command."""
    start = time.perf_counter()
    command = [sys.executable, "-m", "noisebench", *map(str, arguments)]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{' '.join(command)} failed")
    peak = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return time.perf_counter() - start, usage.ru_utime + usage.ru_stime, peak


def main():
    """Prints the time and the memory of a report in each format."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true")
    quick = parser.parse_args().quick
    instances = 10 if quick else 100
    runs = instances * METHODS * BUDGETS * SEEDS
    print(f"### Reports\n\n{runs:,} runs in a folder: {instances} instances,")
    print(f"{METHODS} methods, {BUDGETS} budgets and {SEEDS} seeds, with traces of {TRACE} points.")
    print("The target for a table of 100,000 runs is 20 s and 1 GB.\n")
    print("| format | wall s | CPU s | peak MB |\n|---|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        write_study(Path(folder), instances)
        for form in ["table"] if quick else ["table", "json", "html"]:
            wall, cpu, peak = measure("report", folder, "--format", form)
            print(f"| {form} | {wall:.1f} | {cpu:.1f} | {peak:.0f} |", flush=True)


if __name__ == "__main__":
    main()
