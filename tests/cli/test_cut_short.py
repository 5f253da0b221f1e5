"""Interrupted runs keep their best solution. Each run here signals its own process."""

import json
import os
import signal
import subprocess
from pathlib import Path

import pytest

import noisebench as nb
from noisebench.cli.solve import follower
from noisebench.experiment.execution import signals
from noisebench.experiment.storage import cut_short
from noisebench.methods.base.live import LiveRun
from tests.support.experiments import call, files, start, write_grid, write_square

PLUGIN = """
import os, signal
from noisebench.plugin import Params, method

class How(Params, frozen=True, kw_only=True):
    number: int = 15
    swallow: bool = False

@method("quitter")
def quitter(run, params: How):
    run.search().descend()
    if not os.path.exists("calm"):
        try:
            os.kill(int(os.environ["STOPPED_PROCESS"]), params.number)
            while not run.exhausted:
                pass
        except BaseException:
            if not params.swallow:
                raise
"""
QUITTER = "-m", "quitter", "--plugin", "quitter.py", "-b", "1h"


@pytest.fixture(autouse=True)
def _quitter(monkeypatch):
    Path("quitter.py").write_text(PLUGIN)
    monkeypatch.setenv("STOPPED_PROCESS", str(os.getpid()))
    # A background job ignores SIGINT, and one under nohup SIGHUP. noisebench would leave them so.
    on_interrupt = signal.signal(signal.SIGINT, signal.default_int_handler)
    on_hangup = signal.signal(signal.SIGHUP, signal.SIG_DFL)
    yield
    signal.signal(signal.SIGINT, on_interrupt)
    signal.signal(signal.SIGHUP, on_hangup)


@pytest.fixture
def stopped_at_first_solution(monkeypatch):
    """Sends SIGTERM at the first glance at a run that has a valid solution."""

    def glance(live):
        if live.look(repair=True):
            live._best = None  # so that the signal's own look has to find it
            signal.raise_signal(signal.SIGTERM)

    monkeypatch.setattr(LiveRun, "glance", glance)


def value_in(instance, file):
    return call("evaluate", instance, file).stdout


@pytest.mark.parametrize(
    ("number", "file"),
    [(signal.SIGINT, "a.tour"), (signal.SIGTERM, "a.json"), (signal.SIGHUP, "a.txt")],
)
def test_a_signal_gives_the_best_solution_marked(number, file):
    said = call("solve", "rnd8", *QUITTER, "-p", f"number={number:d}", "-o", file)
    assert said.exit_code == 128 + number
    assert f"cut short by {number.name}" in said.stdout
    assert f"cut short by {number.name}" in Path(file).read_text()
    assert f"value      {value_in('rnd8', file)}" in said.stdout


def test_a_run_under_nohup_goes_on_after_a_hangup():
    signal.signal(signal.SIGHUP, signal.SIG_IGN)
    hangup = f"number={signal.SIGHUP:d}"
    said = call("solve", "rnd8", *QUITTER, "-b", "20ms", "-p", hangup, "--json")
    assert (said.exit_code, json.loads(said.stdout)["status"]) == (0, "ok")


def test_a_method_that_catches_the_signal_does_not_pass_for_finished():
    said = call("solve", "rnd8", *QUITTER, "-p", "swallow=true", "--json")
    record = json.loads(said.stdout)
    assert (said.exit_code, record["status"], record["details"]) == (
        143,
        "failed",
        {"cut_short": True},
    )
    Path("cut.json").write_text(said.stdout)
    assert float(value_in("rnd8", "cut.json")) == record["value"]
    assert [(row["status"], row["value"]) for row in nb.load_results("cut.json")] == [
        ("failed", None)
    ]


@pytest.mark.usefixtures("stopped_at_first_solution")
@pytest.mark.parametrize(
    ("instance", "flags"),
    [
        ("rnd8", ["-m", "memetic"]),
        ("code.json", []),
        ("roads.csv", ["-m", "sa"]),
        ("rnd8", ["-m", "external", "-p", 'command=[sh, -c, "seq 8 > $0; sleep 600", "{output}"]']),
    ],
)
def test_each_kind_of_run_can_be_cut(instance, flags):
    call("generate", "code", "-p", "n=9", "-p", "d=3", "-o", "code.json")
    roads = (f"c{a},c{(a + d) % 20},{1 + a * d % 7}\n" for a in range(20) for d in (1, 2, 5))
    Path("roads.csv").write_text("from,to,km\n" + "".join(roads))
    said = call("solve", instance, *flags, "-b", "1h", "-q", "-o", "a.txt")
    assert said.exit_code == 143
    assert said.stderr.startswith("cut short by SIGTERM")
    assert said.stdout == value_in(instance, "a.txt") != ""


def test_a_solution_with_a_missing_road_is_not_given_out():
    # The Petersen graph has no tour, and no simple obstacle shows that.
    pairs = [
        pair for a in range(5) for pair in ((a, (a + 1) % 5), (a, a + 5), (a + 5, (a + 2) % 5 + 5))
    ]
    Path("roads.csv").write_text("from,to,km\n" + "".join(f"c{a},c{b},{a + b}\n" for a, b in pairs))
    said = call("solve", "roads.csv", *QUITTER, "-o", "a.txt")
    assert (said.exit_code, said.stdout) == (143, "")
    assert "cut short before the run had a valid solution" in said.stderr
    assert not Path("a.txt").exists()


def test_a_second_signal_ends_the_last_look(monkeypatch):
    monkeypatch.setattr(signals, "_ECHO_SECONDS", 0)
    finished = []
    monkeypatch.setattr(
        LiveRun, "last_look", lambda live: finished.append(signal.raise_signal(signal.SIGTERM))
    )
    assert call("solve", "rnd8", *QUITTER).exit_code == 143
    assert not finished


def test_the_library_still_raises():
    command = ["sh", "-c", f"seq 8 > $0; kill -INT {os.getpid()}; sleep 600", "{output}"]
    with pytest.raises(KeyboardInterrupt):
        nb.solve("rnd8", "external", "1h", command=command)


def test_a_long_solve_writes_and_reports_as_it_goes_with_the_same_result(monkeypatch):
    arguments = "solve", "rnd8", "-m", "sa", "-b", "1e5", "-o", "a.tour"
    plain, file = call(*arguments), Path("a.tour").read_text()
    assert plain.stderr == ""
    written, write = [], follower.Follower._write

    def noting(self, live, output):
        write(self, live, output)
        written.append(output.read_text())

    monkeypatch.setattr(follower.Follower, "_write", noting)
    monkeypatch.setattr(follower, "WRITE_EVERY", 0)
    monkeypatch.setattr(follower, "FIRST_LINE", 0)
    assert "% of the budget" in call(*arguments).stderr
    assert "still running" in written[-1]
    assert Path("a.tour").read_text() == file
    assert call(*arguments, "-q").stderr == ""


@pytest.mark.parametrize(
    ("output", "cause"),
    [
        ("a.tsp", "would replace its own source"),
        ("link", "would replace its own source"),
        ("a.tsp/b", "cannot be written: Not a directory"),
        ("new/" + "n" * 300, "cannot be written: File name too long"),
        ("old.tour", "cannot hold a cpp solution"),
    ],
)
def test_an_output_that_cannot_work_is_refused_before_the_search(output, cause):
    before = write_square(Path("a.tsp")).read_text()
    Path("link").symlink_to("a.tsp")
    Path("old.tour").write_text("old")
    call("generate", "cpp-random", "-p", "n=5", "-o", "p.txt")
    said = call("solve", "p.txt" if "cpp" in cause else "a.tsp", *QUITTER, "-o", output)
    assert said.exit_code == 2
    assert cause in said.stderr
    assert (Path("a.tsp").read_text(), Path("old.tour").read_text()) == (before, "old")


@pytest.mark.parametrize(
    "command",
    [
        ("report", "absent", "-o", "quitter.py/a.md"),
        ("report", "absent", "--plots", "quitter.py/a"),
        ("plot", "absent", "-o", "quitter.py/a.png"),
        ("check", "absent", "--save", "--baseline", "quitter.py/a"),
    ],
)
def test_other_commands_refuse_their_output_before_they_read(command):
    assert "cannot be written" in call(*command).stderr


def test_a_closed_pipe_does_not_lose_the_file(tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    process = start(
        tmp_path, "solve", "rnd8", "-b", 10, "-o", "a.txt", stdout=writer, stderr=subprocess.DEVNULL
    )
    os.close(writer)
    assert process.wait(120) == 141
    assert len(Path("a.txt").read_text().split()) == 8


def test_run_keeps_a_long_run_apart_until_it_is_finished(monkeypatch):
    grid = write_grid(
        ".",
        plugins=["quitter.py"],
        instances=["rnd8"],
        methods=["quitter"],
        budgets=["1h"],
        seeds=1,
    )
    run = "run", grid, "-o", "out", "--allow-external"
    monkeypatch.setattr("noisebench.experiment.execution.pool._GRACE", 60)
    monkeypatch.setattr(cut_short, "LONG_RUN", 1e9)
    assert call(*run).exit_code == 143
    assert not Path("out/cut-short").exists()

    monkeypatch.setattr(cut_short, "LONG_RUN", 0)
    said = call(*run)
    (kept,) = Path("out/cut-short").iterdir()
    assert (said.exit_code, files("out")) == (143, [])
    assert str(kept) in said.stderr
    assert "1 unfinished run is in out/cut-short" in call("status", grid, "-o", "out").stdout
    value = json.loads(kept.read_text())["value"]
    assert nb.solve("rnd8", "rls", 1, start=str(kept)).value <= value

    better = json.dumps(json.loads(kept.read_text()) | {"value": 1})
    kept.write_text(better)
    call(*run)
    assert kept.read_text() == better

    Path("calm").touch()
    assert call(*run).exit_code == 0
    assert not kept.parent.exists()


def test_a_kept_solution_stays_while_the_grid_starts_from_it():
    nb.run(write_grid(".", seeds=1), "out")
    kept = Path("out/cut-short", files("out")[0].name)
    kept.parent.mkdir()
    kept.write_text(files("out")[0].read_text())
    nb.run(
        write_grid(".", seeds=1, methods=["descent", {"method": "rls", "start": str(kept)}]), "out"
    )
    assert kept.exists()


def test_the_columns_that_were_not_used_are_named():
    Path("a.csv").write_text("name,x,y,note\na,0,0,u\nb,1,0,v\nc,1,1,w\nd,0,2,z\n")
    assert "ignored    'note'\n" in call("solve", "a.csv", "-b", 10).stdout
    assert "ignored" not in call("solve", "rnd8", "-b", 10).stdout
