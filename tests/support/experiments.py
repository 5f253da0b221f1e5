"""What the tests of grids, runs and clusters share."""

import json
import os
import pty
import select
import subprocess
import sys
import time
from pathlib import Path

import yaml
from click.testing import CliRunner
from jsonschema import Draft202012Validator

from noisebench.cli import main
from noisebench.experiment.execution import cost

TOUR = {"generate": "tsp-uniform", "n": 20, "name": "tour"}
SQUARE = "NAME: s\nTYPE: TSP\nDIMENSION: 5\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n" + (
    "1 0 0\n2 100 100\n3 100 0\n4 0 100\n5 50 {y}\nEOF\n"
)


def write_grid(folder, file="grid.yaml", **keys):
    """Writes a small grid, in which `keys` replace the usual ones, and returns its path."""
    grid = {"instances": [TOUR], "methods": ["descent"], "budgets": [500], "seeds": 3} | keys
    path = Path(folder, file)
    path.write_text(yaml.safe_dump(grid, sort_keys=False))
    return path


def write_square(path, y=150):
    """Writes a TSPLIB file of five cities. Another `y` gives another instance."""
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(SQUARE.format(y=y))
    return path


def files(folder):
    """The result files in a results folder, in order."""
    return sorted(Path(folder).glob("runs/**/*.json"))


def stored(folder):
    """The records in a results folder as plain JSON, by id."""
    return {path.stem: json.loads(path.read_text()) for path in files(folder)}


def solutions(folder):
    """The solution of each run in a results folder, by id."""
    return {id: record["solution"] for id, record in stored(folder).items()}


def edit(path, **changes):
    """Replaces top-level fields of a JSON file."""
    path.write_text(json.dumps(json.loads(path.read_text()) | changes))


def call(*arguments):
    """Runs the command in this process, which is far cheaper than starting one."""
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


def start(folder, *arguments, **options):
    """Starts the command in a process of its own, which also knows the unruly methods."""
    command = [sys.executable, "-m", "tests.support.unruly", *map(str, arguments)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen(command, cwd=folder, **pipes | options)


def run_on_terminal(folder, *arguments):
    """Runs the command with a terminal as standard error. Returns its output and what was shown."""
    ours, theirs = pty.openpty()
    env = os.environ | {"TERM": "xterm", "PYTHONIOENCODING": "utf-8"}
    process = start(folder, *arguments, stderr=theirs, env=env)
    shown, deadline = b"", time.monotonic() + 120
    while True:
        ended = process.poll() is not None  # asked first, so that its last words are read
        if select.select([ours], [], [], 0.1)[0]:
            shown += os.read(ours, 1 << 16)
        elif ended:
            break
        assert time.monotonic() < deadline, "it never ended"
    os.close(ours), os.close(theirs)
    return process.communicate()[0], shown.decode()


def fix_probe_timing(monkeypatch, seconds=0.02, trials=1_000_000):
    """Makes each probe of the cost model report this work, however fast the machine is."""

    class FixedRunner(cost.Runner):
        def attempt(self, run):
            record = super().attempt(run)
            record.cpu_seconds, record.trials = seconds, trials
            return record

    monkeypatch.setattr(cost, "Runner", FixedRunner)


def validator(*arguments):
    """A validator for the schema that `noisebench schema` prints with these arguments."""
    schema = json.loads(call("schema", *arguments).stdout)
    Draft202012Validator.check_schema(schema)
    return Draft202012Validator(schema)


def status_counts(*arguments):
    """The numbers of done, failed, missing and all runs, according to `noisebench status`."""
    found = json.loads(call("status", "--json", *arguments).stdout)
    return [found[key] for key in ("done", "failed", "missing", "total")]


def wait_until(condition, seconds=60):
    """Polls until the condition gives something true, and returns that. `seconds` is a watchdog."""
    deadline = time.monotonic() + seconds
    while not (outcome := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)
    return outcome


def is_running(pid):
    """Whether a process is alive. A zombie is not: in a container, nothing may ever reap it."""
    try:
        os.kill(pid, 0)
        return not os.path.isdir("/proc") or ") Z " not in Path(f"/proc/{pid}/stat").read_text()
    except (ProcessLookupError, FileNotFoundError):
        return False


def noted_pids(folder):
    """The ids of the processes that hanging runs of `unruly` have noted in the folder."""
    return [int(name[4:]) for name in os.listdir(folder) if name.startswith("pid-")]
