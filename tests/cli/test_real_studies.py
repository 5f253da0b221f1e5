import json

import numpy as np
import pytest
from msgspec.structs import replace

import noisebench as nb
from noisebench.cli.draw import drawing
from noisebench.report.figures.solutions import classical_scaling
from tests.support.studies import invoke, runs, stored

GRID = """
instances:
  - {generate: tsp-uniform, n: 30, seed: 1, name: tours}
  - {generate: cpp-random, n: 30, seed: 1, name: clusters}
methods: [{method: noising1, label: tuned%s}]
budgets: [20NS]
seeds: 6
"""


@pytest.fixture
def study(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "g.yaml").write_text(GRID % "")
    assert invoke("run", "g.yaml", "-j", 1).exit_code == 0
    return tmp_path / "results" / "g"


def test_a_spoiled_method_fails_against_its_old_self_in_the_same_folder(study, tmp_path):
    check = ("check", study, "--baseline", "b.json")
    invoke(*check, "--save")
    assert invoke(*check, "--exact").exit_code == 0
    (tmp_path / "g.yaml").write_text(GRID % ", r_max: 1e9, r_min: 1e9")
    invoke("run", "g.yaml", "-j", 1)
    result = invoke(*check)
    assert result.exit_code == 1
    assert "2 cells: 2 worse." in result.stdout


def test_missing_runs_are_shown_and_fail_the_gate(study):
    invoke("check", study, "--baseline", "b.json", "--save")
    for file in [*study.glob("runs/clusters/*.json"), next(study.glob("runs/tours/*.json"))]:
        file.unlink()
    for source in (study, "g.yaml"):
        rows = json.loads(invoke("report", source, "--format", "json").stdout)["rows"]
        assert [(row["runs"], row["missing"]) for row in rows] == [(0, 6), (5, 1)]
    assert "7 missing" in invoke("report", study).stdout
    assert "2 cells: 2 missing." in invoke("check", study, "--baseline", "b.json").stdout


def test_plot_draws_the_best_run_of_one_instance(study, tmp_path):
    assert "choose one with --instance: clusters, tours" in invoke("plot", study).stderr
    assert invoke("plot", study, "-i", "clusters", "-o", "c.svg").exit_code == 0
    best = max(json.loads(f.read_text())["value"] for f in study.glob("runs/clusters/*.json"))
    assert f"clusters: {best} by tuned" in (tmp_path / "c.svg").read_text("utf-8")
    assert invoke("plot", next(study.glob("runs/tours/*.json"))).stdout == "tours.png\n"


def test_plot_says_which_problems_it_knows(tmp_path):
    (record,) = runs([1])
    record.instance = replace(record.instance, problem="knapsack")
    result = invoke("plot", stored(tmp_path, [record]))
    assert result.exit_code == 2
    assert "and not knapsack" in result.stderr


def test_drawings_follow_the_solution():
    def axes(instance, solution):
        return drawing(instance, solution)().axes[0]

    square = nb.Tsp.from_points([(0, 0), (1, 1), (0, 1), (1, 0)])
    path = axes(square, [0, 2, 1, 3]).lines[0].get_xydata()
    assert path.tolist() == [[0, 0], [0, 1], [1, 1], [1, 0], [0, 0]]
    assert axes(nb.Lop([[0, 1], [5, 0]]), [1, 0]).images[0].get_array().tolist() == [[0, 5], [1, 0]]
    clusters = axes(nb.Cpp([[0, -1, 4], [-1, 0, -2], [4, -2, 0]]), [1, 0, 1])
    assert clusters.images[0].get_array()[0].tolist() == [0, 4, -1]
    assert [square.get_width() for square in clusters.patches] == [2, 1]


def test_cities_without_coordinates_keep_their_distances():
    points = classical_scaling(np.array([[0, 3, 5], [3, 0, 4], [5, 4, 0]]))
    sides = np.linalg.norm(points - np.roll(points, -1, axis=0), axis=1)
    assert sides == pytest.approx([0.6, 0.8, 1])
