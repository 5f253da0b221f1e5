import json

import pytest
from msgspec.structs import replace

from tests.support.studies import invoke, runs, stored


def test_plot_draws_the_best_run_of_one_instance(real_study, tmp_path):
    assert "choose one with --instance: clusters, tours" in invoke("plot", real_study).stderr
    assert invoke("plot", real_study, "-i", "clusters", "-o", "c.svg").exit_code == 0
    best = max(json.loads(f.read_text())["value"] for f in real_study.glob("runs/clusters/*.json"))
    assert f"clusters: {best} by tuned" in (tmp_path / "c.svg").read_text("utf-8")
    assert invoke("plot", next(real_study.glob("runs/tours/*.json"))).stdout == "tours.png\n"


def test_plot_says_which_problems_it_knows(tmp_path):
    (record,) = runs([1])
    record.instance = replace(record.instance, problem="knapsack")
    result = invoke("plot", stored(tmp_path, [record]))
    assert result.exit_code == 2
    assert "and not knapsack" in result.stderr


@pytest.mark.parametrize(
    ("family", "file", "problem"),
    [
        ("tsp-uniform", "a.tsp", "tsp"),
        ("tsp-uniform", "a.csv", "tsp"),
        ("tsp-uniform", "a.json", "tsp"),
        ("tsp-random", "a.tsp", "tsp"),
        ("atsp-random", "a.atsp", "atsp"),
        ("lop-random", "a.json", "lop"),
        ("cpp-random", "a.json", "cpp"),
    ],
)
def test_plot_draws_an_instance_file(family, file, problem, tmp_path):
    assert invoke("generate", family, "-p", "n=9", "-o", file).exit_code == 0
    assert invoke("plot", file, "-o", "a.svg").stdout == "a.svg\n"
    assert f": {problem}, n = 9" in (tmp_path / "a.svg").read_text("utf-8")


def test_plot_draws_a_catalogue_instance_and_reads_a_file_as_it_is_told(tmp_path):
    assert invoke("plot", "rnd8").stdout == "rnd8.png\n"
    (tmp_path / "m.txt").write_text("0 1 2\n3 0 4\n5 6 0\n")
    assert invoke("plot", "m.txt", "--problem", "lop", "-o", "m.svg").exit_code == 0
    assert "m: lop, n = 3" in (tmp_path / "m.svg").read_text("utf-8")


def test_options_for_runs_and_for_instances_do_not_mix(real_study):
    assert "no runs to choose from" in invoke("plot", "rnd8", "--seed", "1").stderr
    assert "--problem is for an instance" in invoke("plot", real_study, "--problem", "lop").stderr
