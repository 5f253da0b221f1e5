"""Other programs as methods."""

import json
import os
import re
import resource
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

import noisebench as nb
from noisebench.errors import InputError

EXAMPLE = Path(__file__).parents[3] / "examples" / "external" / "grid.yaml"
SQUARE = nb.Tsp.from_points([(0, 0), (0, 10), (10, 10), (10, 0)], rounding="nearest")
ANSWER = 'echo 1 3 2 4 > "$1"'
BURN = f'"{sys.executable}" -Sc "import time\nwhile time.process_time() < $2: pass"'


def shell(script, *more, instance=SQUARE, budget="5min", **params):
    command = ["sh", "-c", script, "sh", "{output}", *map(str, more)]
    return nb.solve(instance, "external", budget=budget, command=command, **params)


def soon(condition):
    """Waits for a condition. The limit only guards against a hang."""
    deadline = time.monotonic() + 120
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.02)
    return condition()


def gone(pid):
    try:
        return psutil.Process(int(pid)).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.parametrize(
    ("instance", "answer", "value"),
    [
        (SQUARE, "1 3 2 4", 48),
        (nb.Lop([[0, 1, 2], [5, 0, 3], [9, 7, 0]]), "3 2 1", 21),
        (nb.Cpp([[0, 4, -1], [4, 0, -2], [-1, -2, 0]]), "1 1 2", 4),
    ],
)
def test_the_program_gets_the_instance_and_its_solution_is_valued(
    tmp_path, instance, answer, value
):
    result = shell(f'cp "$2" "$3"; echo {answer} > "$1"', "{instance}", tmp_path, instance=instance)
    assert result.value == value
    (copy,) = tmp_path.iterdir()
    assert nb.load(copy, problem=instance.problem).fingerprint == instance.fingerprint


def test_a_grid_needs_permission_and_passes_its_words_unchanged(tmp_path, cli):
    folder = tmp_path / "a study"
    folder.mkdir()
    (folder / "solve.sh").write_text('printf "%s\\n" "$@" > seen; seq 8 > "$1"')
    (folder / "grid.yaml").write_text(
        "instances: [rnd8]\nbudgets: [90500ms]\nseeds: [7]\nmethods:\n  - method: external\n"
        '    command: [sh, solve.sh, "{output}", "-s={seed}", "{seconds}", 010, 1e3, 0.50, true,\n'
        '      "a b; $HOME *", "{{seed}}", \'{"a": {"b": 1}}\']\n'
    )
    refused = cli("run", folder / "grid.yaml")
    assert refused.returncode == 2
    assert "--allow-external" in refused.stderr
    assert not (folder / "seen").exists()
    assert cli("run", folder / "grid.yaml", "--allow-external").returncode == 0
    output, *seen = (folder / "seen").read_text().splitlines()
    literal = ["010", "1e3", "0.50", "true", "a b; $HOME *", "{seed}", '{"a": {"b": 1}}']
    assert seen == ["-s=7", "90.5", *literal]
    assert not Path(output).parent.exists()


@pytest.mark.parametrize(
    ("script", "cause"),
    [
        ("seq 5000 >&2; exit 3", r"exited with status 3; its stderr ends:\n4981\n[\d\n]+5000$"),
        (f"{ANSWER}; echo oops; kill -s SEGV $$", r"signal 11 .*stdout ends:\noops"),
        ("true", "wrote no solution"),
        ('echo 1 2 2 4 > "$1"; echo done >&2', r"invalid solution: .*\ndone"),
    ],
)
def test_a_failure_gives_its_cause_and_the_end_of_its_output(script, cause):
    with pytest.raises(InputError, match=cause):
        shell(script)


@pytest.mark.parametrize("script", ["trap '' TERM; sleep 3600", "while :; do :; done"])
def test_a_program_that_sleeps_or_works_past_its_budget_is_stopped(script):
    with pytest.raises(InputError, match=r"was stopped after .* CPU time and .* asleep"):
        shell(script, budget="100ms", grace=0.2)


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("solver {output}", "must be a list"),
        (["solver {instance} {output}"], "not a shell line"),
        ([], "no program"),
        (["solver"], "needs {output}"),
        (["solver", "{output}", "{sed}"], "did you mean 'seed'"),
        (["./no-such-solver", "{output}"], "could not be started"),
    ],
)
def test_a_bad_command_is_explained(command, cause):
    with pytest.raises(InputError, match=cause):
        nb.solve(SQUARE, "external", budget="1s", command=command)


def test_the_time_is_the_cpu_time_of_all_children():
    def children_seconds():
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])

    before, began = children_seconds(), time.thread_time()
    result = shell(f"{BURN} & {BURN}; wait; sleep 0.4; {ANSWER}", 0.15)
    # The kernel's own account bounds it from above, and does not hold the time asleep.
    assert 0.3 <= result.cpu_seconds <= children_seconds() - before + time.thread_time() - began
    assert result.details["wall_seconds"] > 0.5


def test_a_child_that_is_left_behind_is_counted_and_killed(tmp_path):
    script = f'({BURN}; touch "$3.done"; exec sleep 3600) & echo $! > "$3"'
    wait = 'until test -e "$3.done"; do sleep 0.1; done'
    result = shell(f"{script}; {wait}; {ANSWER}", 0.2, tmp_path / "pid")
    assert result.cpu_seconds > 0.17
    assert soon(lambda: gone((tmp_path / "pid").read_text()))


@pytest.mark.parametrize(("verb", "number"), [("run", signal.SIGKILL), ("solve", signal.SIGINT)])
def test_nothing_outlives_noisebench(tmp_path, verb, number):
    command = ["sh", "-c", 'sleep 3600 & echo $$ $! "$0" > draft; mv draft pids; wait', "{output}"]
    method = {"method": "external", "command": command}
    grid = {"instances": ["rnd8"], "methods": [method], "budgets": ["1h"], "seeds": 1}
    (tmp_path / "grid.yaml").write_text(json.dumps(grid))
    arguments = {
        "run": ["grid.yaml", "--allow-external"],
        "solve": ["rnd8", "-m", "external", "-b", "1h", "-p", f"command={json.dumps(command)}"],
    }
    words = [sys.executable, "-m", "noisebench", verb, *arguments[verb]]
    with subprocess.Popen(words, cwd=tmp_path, stderr=subprocess.DEVNULL) as parent:
        started = soon((tmp_path / "pids").exists)
        os.kill(parent.pid, number)
    assert started
    *pids, output = (tmp_path / "pids").read_text().split(maxsplit=2)
    assert soon(lambda: all(map(gone, pids)))
    assert not Path(output).parent.exists()


def test_the_example_runs(tmp_path):
    pytest.importorskip("fast_tsp")
    grid = EXAMPLE.read_text().replace("seeds: 2", "seeds: 1")
    # A slow machine may take longer to start the solver than the usual grace period.
    grid, changes = re.subn(r"( +)command:", r"\1grace: 600\n\1command:", grid)
    assert changes == 1
    (tmp_path / "grid.yaml").write_text(grid)
    (tmp_path / "solver.py").write_text(EXAMPLE.with_name("solver.py").read_text())
    nb.run(tmp_path / "grid.yaml", out=tmp_path / "out", allow_external=True)
    assert [record["status"] for record in nb.load_results(tmp_path / "out")] == ["ok", "ok"]
