"""`noisebench tune` beside irace: their settings' quality on test instances, and their time."""

import json
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from pathlib import Path
from statistics import mean
from typing import Any, NamedTuple

import yaml

import noisebench as nb
from benchmarks.harness import HERE, SCRATCH, quick, run_grid, section, table, with_error
from noisebench.experiment.grid.document import scalar
from noisebench.formats import standard_suffix, write_instance
from noisebench.problems.generators import generate
from noisebench.sense import sign_of

WORKERS = 2
TRAINING, TEST, TEST_SEEDS = range(1, 11), range(11, 21), 20  # the first two choose instances

Setting = dict[str, Any]


class Scenario(NamedTuple):
    """A method to tune on a family of instances. `ordered` names two values that must not rise."""

    method: str
    family: str
    sizes: tuple[int, ...]
    budget: str
    params: Setting
    space: dict[str, Any]
    ordered: tuple[str, str]

    def instances(self, seeds: range) -> list[dict[str, Any]]:
        """A grid's entry for the instance of each seed."""
        sizes = self.sizes
        return [{"generate": self.family, "n": sizes[s % len(sizes)], "seed": s} for s in seeds]


SCENARIOS = [
    Scenario(
        "noising2",
        "tsp-clustered",
        (60, 80, 100),
        "100NS",
        {"scale": "mean-weight"},
        {
            "r_max": {"log": [0.003, 3]},
            "r_min": {"log": [0.001, 1]},
            "descent_every": {"int": [1, 32]},
        },
        ("r_max", "r_min"),
    ),
    Scenario(
        "sa",
        "lop-random",
        (60, 80),
        "30NS",
        {},
        {
            "t_start": {"log": [1, 3000]},
            "t_end": {"log": [0.1, 300]},
            "cooling": ["geometric", "linear"],
            "acceptance": ["metropolis", "glauber"],
        },
        ("t_start", "t_end"),
    ),
    Scenario(
        "noising",
        "cpp-random",
        (80, 100),
        "50NS",
        {"scale": "max-weight"},
        {
            "r_max": {"log": [0.03, 30]},
            "r_min": {"log": [0.01, 10]},
            "distribution": ["uniform", "logarithmic", "gaussian"],
            "schedule": ["arithmetic", "geometric"],
            "exploration": ["systematic", "random", "semi-exhaustive"],
            "descent_every": {"int": [0, 16]},
        },
        ("r_max", "r_min"),
    ),
]


def tune(scenario: Scenario, runs: int, seed: int) -> tuple[Setting, float]:
    """The setting that `noisebench tune` finds, and its wall time, which includes its own test."""
    folder = Path(tempfile.mkdtemp(dir=SCRATCH))
    keys = {key: getattr(scenario, key) for key in ("method", "params", "space", "budget")}
    keys |= {"instances": scenario.instances(TRAINING), "test": scenario.instances(TEST)}
    (folder / "tune.yaml").write_text(yaml.safe_dump(keys | {"runs": runs, "seed": seed}))
    command = ["tune", folder / "tune.yaml", "-o", folder / "out", "-j", str(WORKERS), "--json"]
    began = time.perf_counter()
    output = subprocess.check_output([sys.executable, "-m", "noisebench", *command])
    return json.loads(output)["best"], time.perf_counter() - began


def irace_folder(scenario: Scenario, runs: int, seed: int) -> Path:
    """A folder with irace's files, as in docs/tuning.md. All its other options are its defaults."""
    folder = Path(tempfile.mkdtemp(dir=SCRATCH))
    lines = []
    for name, values in scenario.space.items():
        [(kind, ends)] = values.items() if isinstance(values, dict) else [("list", values)]
        letter = {"real": "r", "log": "r,log", "int": "i", "list": "c"}[kind]
        lines.append(f'{name} "-p {name}=" {letter} ({", ".join(map(str, ends))})\n')
    (folder / "parameters.txt").write_text("".join(lines))
    (folder / "forbidden.txt").write_text("{} < {}\n".format(*scenario.ordered))
    (folder / "scenario.txt").write_text(
        f'trainInstancesDir = "{_instance_files(scenario.family)}"\n'
        f'forbiddenFile = "forbidden.txt"\nmaxExperiments = {runs}\nseed = {seed}\n'
    )
    fixed = " ".join(f"-p {name}={value}" for name, value in scenario.params.items())
    (folder / "target-runner").write_text(
        "#!/bin/sh\nseed=$3 instance=$4\nshift 4\n"
        f'exec "{sys.executable}" -m noisebench solve "$instance" -m {scenario.method} '
        f'-b {scenario.budget} {fixed} --seed "$seed" --quiet --negate "$@"\n'
    )
    (folder / "target-runner").chmod(0o755)
    return folder


@cache
def _instance_files(family: str) -> Path:
    """A folder with the training instances of the scenario on this family."""
    folder = Path(tempfile.mkdtemp(dir=SCRATCH))
    scenario = next(each for each in SCENARIOS if each.family == family)
    for entry in scenario.instances(TRAINING):
        instance = generate(family, {"n": entry["n"], "seed": entry["seed"]})
        write_instance(instance, folder / f"{entry['seed']}{standard_suffix(instance)}")
    return folder


def irace_by_recipe(scenario: Scenario, runs: int) -> float:
    """The wall time of irace with the manual's target runner, which starts a process a run."""
    folder = irace_folder(scenario, runs, 0)
    command = ["Rscript", "-e", "irace::irace.cmdline()", "--parallel", str(WORKERS)]
    began = time.perf_counter()
    subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - began


def resident_irace(folder: Path, costs: Callable[[list[str]], Iterable[float]]) -> Setting:
    """The setting that irace finds if `costs` answers each batch of its runs, a line for each."""
    command = ["Rscript", str(HERE / "resident_irace.R")]
    pipes: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, cwd=folder, **pipes) as irace:
        for line in irace.stdout:
            if line.startswith("runs "):
                batch = [next(irace.stdout) for _ in range(int(line.split()[1]))]
                print(*costs(batch), sep="\n", file=irace.stdin, flush=True)
            elif line.startswith("# Best configurations as commandlines"):
                best = setting_of(next(irace.stdout))
    if irace.returncode:
        raise RuntimeError(f"irace failed in {folder}")
    return best


def setting_of(line: str) -> Setting:
    """The parameters among the words of one of irace's command lines."""
    pairs = (word.split("=") for word in line.split() if "=" in word)
    return {name: scalar(value) for name, value in pairs}


_load = cache(nb.load)


def _cost(scenario: Scenario, line: str) -> float:
    file, seed, switches = line.split(maxsplit=2)
    params = scenario.params | setting_of(switches)
    run = nb.solve(_load(file), scenario.method, budget=scenario.budget, seed=int(seed), **params)
    return sign_of(run.instance.sense) * run.value


def irace(scenario: Scenario, runs: int, seed: int) -> tuple[Setting, float]:
    """The setting that irace finds, and its wall time, with workers that stay alive."""
    folder, began = irace_folder(scenario, runs, seed), time.perf_counter()
    with ProcessPoolExecutor(WORKERS) as pool:
        best = resident_irace(folder, partial(pool.map, partial(_cost, scenario)))
    return scenario.params | best, time.perf_counter() - began


def test_gaps(scenario: Scenario, settings: list[Setting], seeds: int) -> list[float]:
    """The mean gap of each setting on the test instances, to the best value that any run found."""
    methods = [{"method": scenario.method, "label": str(i), **s} for i, s in enumerate(settings)]
    grid = {"instances": scenario.instances(TEST), "methods": methods, "seeds": seeds}
    rows = run_grid(grid | {"budgets": [scenario.budget]}, WORKERS)
    best: dict[str, float] = {}
    for row in rows:
        row["cost"] = sign_of(row["sense"]) * row["value"]
        best[row["instance"]] = min(row["cost"], best.get(row["instance"], row["cost"]))
    gaps: list[list[float]] = [[] for _ in settings]
    for row in rows:
        reference = best[row["instance"]]
        gaps[int(row["method"])].append(100 * (row["cost"] - reference) / abs(reference))
    return list(map(mean, gaps))


def compare(scenario: Scenario, runs: int, repetitions: int, short: bool) -> list[str]:
    """A scenario's row of the table."""
    ours, our_times = zip(*(tune(scenario, runs, s) for s in range(repetitions)), strict=True)
    theirs, times = zip(*(irace(scenario, runs, s) for s in range(repetitions)), strict=True)
    default, *gaps = test_gaps(scenario, [{}, *ours, *theirs], 2 if short else TEST_SEEDS)
    recipe = None if short else irace_by_recipe(scenario, runs)
    return [
        f"`{scenario.method}`, {len(scenario.space)} parameters, {scenario.family}",
        f"{default:.3f}",
        with_error(gaps[:repetitions]),
        with_error(gaps[repetitions:]),
        f"{mean(our_times):.1f}",
        *((f"{recipe:.0f}", f"{mean(our_times) / recipe:.3f}") if recipe else ("", "")),
        f"{mean(times):.1f}",
    ]


if __name__ == "__main__":
    short = quick()
    if not shutil.which("Rscript"):
        sys.exit("this benchmark needs irace: apt-get install r-cran-irace")
    runs, repetitions = (200, 1) if short else (300, 6)
    section(
        "`tune` beside irace",
        f"Each tuner has {runs} runs on {len(TRAINING)} generated instances, and {WORKERS} "
        f"workers. A gap is in percent of the best value found, over {len(TEST)} other instances, "
        f"as the mean and the standard error of {repetitions} tunings. The seconds of `tune` "
        "include its own test and its plot. irace is timed once with the "
        "[manual's target runner](tuning.md#irace), which starts Python for each run, and that is "
        "most of its time. Its settings, and the last column, come from workers that stay alive. "
        "Only `tune` can return the default, whose calibrated rates are no point of the space.",
    )
    header = ["scenario", "default gap", "`tune` gap", "irace gap", "`tune` s", "irace s", "ratio"]
    rows = [compare(each, runs, repetitions, short) for each in SCENARIOS[: 1 if short else None]]
    table([*header, "irace s, resident"], rows)
