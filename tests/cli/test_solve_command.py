import json
import os
import pty
import select
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import noisebench as nb
from noisebench.methods.registry import all_methods
from tests.support.experiments import call, start, stored, write_grid, write_square

SA = ("-m", "sa", "-b", "50NS", "--seed", 2)


def test_the_command_the_function_and_a_grid_give_the_same_run():
    method = {"method": "sa", "t_start": 80}
    nb.run(write_grid(".", instances=["rnd8"], methods=[method], budgets=["50NS"], seeds=[2]), "o")
    (planned,) = stored("o").values()
    printed = json.loads(call("solve", "rnd8", *SA, "-p", "t_start=8e1", "--json").stdout)
    called = nb.solve(
        nb.load("rnd8"), "sa", budget="50NS", seed=np.int64(2), t_start=np.float32(80)
    )
    for key in ("id", "value", "solution", "gap", "trials"):
        assert planned[key] == printed[key] == getattr(called, key)
    assert planned["instance"] == printed["instance"]
    assert planned["method"]["label"] == printed["method"]["label"] == called.method.label


def test_names_come_back():
    Path("towns.csv").write_text("name,x,y\nAlba,0,0\nBrno,90,90\nCádiz,90,0\nDelft,0,90\n")
    said = call("solve", "towns.csv", *SA, "-o", "tour.csv").stdout
    record = json.loads(call("solve", "towns.csv", *SA, "--json").stdout)
    names = [["Alba", "Brno", "Cádiz", "Delft"][city] for city in record["solution"]]
    assert ", ".join(names) in said
    assert record["details"]["names"] == names
    assert "Cádiz" in Path("tour.csv").read_text()


def test_quiet_prints_one_number_and_negates_only_what_is_maximised(cli):
    Path("order.lop").write_text("3\n0 5 1\n2 0 7\n3 1 0\n")
    done = cli("solve", "order.lop", "--problem", "lop", *SA, "--quiet", "--negate")
    assert (done.returncode, done.stdout, done.stderr) == (0, "-13\n", "")
    assert call("solve", "order.lop", "--problem", "lop", *SA, "--quiet").stdout == "13\n"
    assert call("solve", write_square(Path("a.tsp")), *SA, "-q", "--negate").stdout == "442\n"


def test_quiet_keeps_warnings_off_standard_error():
    Path("near.csv").write_text("x,y\n0,0\n0.1,0\n0.1,0.1\n0,0.1\n0.2,0.2\n")
    arguments = ("solve", "near.csv", "--rounding", "nearest", *SA)
    assert "warning" in call(*arguments).stderr
    assert call(*arguments, "--quiet").stderr == ""


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("-m", "nosing1"), "did you mean 'noising1'?"),
        (("-m", "sa", "-p", "t_strat=1"), "did you mean 't_start'?"),
        (("-p", "r_max"), "KEY=VALUE"),
        (("-b", "soon"), "not a budget"),
        (("--seed", -1), "a seed must be"),
        (("--json", "--quiet"), "exclude each other"),
    ],
)
def test_bad_usage_is_refused(arguments, words):
    refused = call("solve", "rnd8", *arguments)
    assert (refused.exit_code, refused.stdout) == (2, "")
    assert words in refused.stderr


def test_watching_draws_the_search_and_changes_nothing(tmp_path):
    call("generate", "tsp-uniform", "-p", "n=60", "-o", "a.tsp")
    arguments = ("solve", "a.tsp", "-m", "sa", "-b", "2e7", "--json")
    ours, theirs = pty.openpty()
    env = os.environ | {"TERM": "xterm", "PYTHONIOENCODING": "utf-8"}
    process = start(tmp_path, *arguments, "--watch", stderr=theirs, env=env)
    shown = b""
    while (ready := select.select([ours], [], [], 0.1)[0]) or process.poll() is None:
        shown += os.read(ours, 1 << 16) if ready else b""
    os.close(ours), os.close(theirs)
    watched, plain = json.loads(process.communicate()[0]), json.loads(call(*arguments).stdout)
    assert (watched["solution"], watched["accepted"]) == (plain["solution"], plain["accepted"])
    assert "best tour" in shown.decode()
    assert sum("⠁" <= character <= "⣿" for character in shown.decode()) > 100


def test_a_start_may_be_a_solution():
    instance = nb.load("rnd8")
    best = nb.solve(instance, "sa", budget="1000NS")
    assert (
        nb.solve(instance, "descent", budget=1, start=np.array(best.solution)).value == best.value
    )
    with pytest.raises(nb.InputError, match="such as Tsp"):
        nb.solve(np.zeros((3, 3)))


def test_results_load_as_flat_rows():
    nb.run(write_grid(".", methods=[{"method": "sa", "t_start": [1, 2]}]))
    rows = nb.load_results("results/grid")
    assert rows == nb.load_results("grid.yaml")
    assert [(row["param_t_start"], row["seed"]) for row in rows] == [
        (t, seed) for t in (1, 2) for seed in range(3)
    ]
    assert nb.load_results("grid.yaml", traces=True)[0]["trace"]["value"][-1] == rows[0]["value"]


def test_methods_are_listed_with_their_parameters():
    listed = json.loads(call("methods", "--json").stdout)["methods"]
    assert [method["name"] for method in listed] == list(all_methods())
    assert "r_max" in call("methods").stdout
    assert "t_start: a number" in call("methods", "sa").stdout


def test_a_first_run_imports_nothing_inside_its_budget():
    script = """
import sys
import noisebench as nb
from noisebench.experiment.execution import runner
from noisebench.problems.generators import generate

def watched(*given, execute=runner.execute, **options):
    before = set(sys.modules)
    outcome = execute(*given, **options)
    print(sorted(set(sys.modules) - before))
    return outcome

runner.execute = watched
for kind in ("tsp-uniform", "lop-random", "cpp-random"):
    nb.solve(generate(kind, {"n": 30}), "sa", "20NS")
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "[]\n" * 3
