import json
from pathlib import Path

import numpy as np
import pytest

import noisebench as nb
from tests.support.experiments import call, stored, write_grid, write_square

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
