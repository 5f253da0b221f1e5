"""`solve --watch` and `run --watch`."""

import json
from pathlib import Path

import pytest

from tests.support.experiments import call, run_on_terminal, stored, write_grid

# The watcher is due every tenth of a second, so it sees each round however fast the machine is.
PAUSING = """
import time
from noisebench.plugin import method

@method("pausing")
def pausing(run):
    search = run.search()
    for _ in range(4):
        search.walk(10 * run.size, "logarithmic", search.rates("logarithmic")[0])
        time.sleep(0.11)
    search.descend()
"""


@pytest.mark.parametrize("method", ["sa", "pausing"])
def test_watching_changes_nothing(method, tmp_path):
    Path("pausing.py").write_text(PAUSING)
    call("generate", "tsp-uniform", "-p", "n=60", "-o", "a.tsp")
    arguments = ("solve", "a.tsp", "--plugin", "pausing.py", "-m", method, "-b", "2e7", "--json")
    printed, _ = run_on_terminal(tmp_path, *arguments, "--watch")
    watched, plain = json.loads(printed), json.loads(call(*arguments).stdout)
    assert (watched["solution"], watched["accepted"]) == (plain["solution"], plain["accepted"])


def test_watching_draws_the_search(tmp_path):
    Path("pausing.py").write_text(PAUSING)
    call("generate", "tsp-uniform", "-p", "n=60", "-o", "a.tsp")
    arguments = ("solve", "a.tsp", "--plugin", "pausing.py", "-m", "pausing", "-b", "2e7")
    _, shown = run_on_terminal(tmp_path, *arguments, "--watch")
    assert "best tour" in shown
    assert sum("⠁" <= character <= "⣿" for character in shown) > 100


def test_a_watched_grid_shows_tours_and_stores_the_same_runs(tmp_path, monkeypatch):
    Path("pausing.py").write_text(PAUSING)
    scratch = tmp_path / "scratch"
    scratch.mkdir()
    monkeypatch.setenv("TMPDIR", str(scratch))
    tours = {"generate": "tsp-uniform", "n": 60, "name": "[red]a"}
    grid = write_grid(
        ".", plugins=["pausing.py"], instances=[tours], methods=["pausing"], budgets=[1e6], seeds=2
    )
    arguments = ("run", grid, "--allow-external", "-j", "2", "-o")
    _, shown = run_on_terminal(tmp_path, *arguments, "watched", "--watch")
    assert "1: best tour" in shown
    assert "[red]a, pausing" in shown
    assert sum("⠁" <= character <= "⣿" for character in shown) > 100
    assert not list(scratch.iterdir())
    call(*arguments, "plain")
    watched, plain = (
        {key: run["solution"] for key, run in stored(out).items()} for out in ("watched", "plain")
    )
    assert len(plain) == 2
    assert watched == plain


def test_without_a_terminal_even_short_runs_get_a_line(cli):
    grid = write_grid(".", instances=[{"generate": "lop-random", "n": 9, "name": "a"}], seeds=1)
    assert "a, descent, 500, seed 0: best " in cli("run", grid, "--watch").stderr


def test_a_cluster_cannot_be_watched():
    refused = call("run", write_grid("."), "--watch", "--slurm")
    assert refused.exit_code == 2
    assert "use --wait" in refused.stderr
