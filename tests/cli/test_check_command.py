import json
from pathlib import Path
from xml.etree import ElementTree

import pytest

from tests.support.plugins import rewrite
from tests.support.studies import invoke, runs, stored

FIXTURE = Path(__file__).with_name("fixtures") / "baseline-1.json"
TOURS, ORDERS = [100, 101, 102, 103, 104], [0.5, 1.5, 2.25, 1.0, 3.0]


def study(folder, tours=TOURS):
    return stored(folder, runs(tours, budget="10NS"), runs(ORDERS, "rls", "b", "2s", sense="max"))


def test_the_first_format_is_still_written_and_read(tmp_path):
    folder = study(tmp_path / "study")
    assert invoke("check", folder, "--baseline", tmp_path / "b.json", "--save").exit_code == 0
    assert (tmp_path / "b.json").read_text() == FIXTURE.read_text()
    result = invoke("check", folder, "--baseline", FIXTURE, "--exact")
    assert (result.exit_code, result.stdout.splitlines()[0]) == (0, "Check passed")


def test_a_regression_is_named_everywhere(tmp_path):
    folder = study(tmp_path / "study", [value + 50 for value in TOURS])
    files = ["--junit", tmp_path / "j.xml", "--summary", tmp_path / "s.md"]
    result = invoke("check", folder, "--baseline", FIXTURE, *files)
    assert result.exit_code == 1
    assert "a, sa, 10NS: worse" in result.stdout
    assert "a, sa, 10NS: worse" in (tmp_path / "s.md").read_text()
    suite = ElementTree.parse(tmp_path / "j.xml").find("testsuite")
    assert (suite.get("tests"), suite.get("failures")) == ("2", "1")
    assert [case.get("name") for case in suite.findall("testcase[failure]")] == ["a, sa, 10NS"]
    assert invoke("check", folder, "--baseline", FIXTURE, "--tolerance", 60).exit_code == 0


def test_too_few_seeds_are_an_error(tmp_path):
    folder, baseline = study(tmp_path / "study", TOURS[:2]), tmp_path / "b.json"
    assert "use at least 4" in invoke("check", folder, "--baseline", baseline, "--save").stderr
    result = invoke("check", folder, "--baseline", baseline)
    assert result.exit_code == 2
    assert "too few seeds" in result.stderr


def test_saving_loses_nothing(tmp_path):
    other = tmp_path / "grid.yaml"
    other.write_text("seeds: 3\n")
    assert invoke("check", study(tmp_path / "good"), "--baseline", other, "--save").exit_code == 2
    assert other.read_text() == "seeds: 3\n"
    broken = study(tmp_path / "broken", [*TOURS, None])
    assert invoke("check", broken, "--baseline", tmp_path / "b.json", "--save").exit_code == 1
    assert not (tmp_path / "b.json").exists()


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"format": 1', '"format": 2', "needs a newer noisebench"),
        (",\n{", ",\n<<<<<<< HEAD\n{", "b.json:3: not a baseline"),
        ("100, 101", "100", "a value for each seed"),
    ],
)
def test_a_damaged_baseline_is_explained(tmp_path, old, new, words):
    (tmp_path / "b.json").write_text(FIXTURE.read_text().replace(old, new))
    result = invoke("check", study(tmp_path / "study"), "--baseline", tmp_path / "b.json")
    assert result.exit_code == 2
    assert words in result.stderr


@pytest.mark.parametrize("option", ["--alpha", "--tolerance"])
def test_nan_cannot_switch_the_gate_off(tmp_path, option):
    assert invoke("check", study(tmp_path), "--baseline", FIXTURE, option, "nan").exit_code == 2


def test_a_spoiled_method_fails_against_its_old_self_in_the_same_folder(real_study):
    check = ("check", real_study, "--baseline", "b.json")
    invoke(*check, "--save")
    assert invoke(*check, "--exact").exit_code == 0
    rewrite("g.yaml", "label: tuned", "label: tuned, r_max: 1e9, r_min: 1e9")
    invoke("run", "g.yaml", "-j", 1)
    result = invoke(*check)
    assert result.exit_code == 1
    assert "2 cells: 2 worse." in result.stdout


def test_missing_runs_are_shown_and_fail_the_gate(real_study):
    invoke("check", real_study, "--baseline", "b.json", "--save")
    for file in [
        *real_study.glob("runs/clusters/*.json"),
        next(real_study.glob("runs/tours/*.json")),
    ]:
        file.unlink()
    for source in (real_study, "g.yaml"):
        rows = json.loads(invoke("report", source, "--format", "json").stdout)["rows"]
        assert [(row["runs"], row["missing"]) for row in rows] == [(0, 6), (5, 1)]
    assert "7 are missing" in invoke("report", real_study).stdout
    assert "2 cells: 2 missing." in invoke("check", real_study, "--baseline", "b.json").stdout
