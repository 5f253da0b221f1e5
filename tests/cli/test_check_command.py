import json
from pathlib import Path
from xml.etree import ElementTree

import pytest

from tests.support.plugins import rewrite
from tests.support.studies import invoke, runs, stored
from tests.support.timings import timed

FIXTURE = Path(__file__).with_name("fixtures") / "baseline-1.json"
TIMED_FIXTURE = FIXTURE.with_name("baseline-1-timings.json")
TOURS, ORDERS = [100, 101, 102, 103, 104], [0.5, 1.5, 2.25, 1.0, 3.0]


def study(folder, tours=TOURS):
    return stored(folder, runs(tours, budget="10NS"), runs(ORDERS, "rls", "b", "2s", sense="max"))


def test_the_first_format_is_still_written_and_read(tmp_path):
    folder = study(tmp_path / "study")
    assert invoke("check", folder, "--baseline", tmp_path / "b.json", "--save").exit_code == 0
    saved = json.loads((tmp_path / "b.json").read_text())
    for cell in saved["cells"]:
        del cell["timings"]
    assert saved == json.loads(FIXTURE.read_text())
    result = invoke("check", folder, "--baseline", FIXTURE, "--exact")
    assert (result.exit_code, result.stdout.splitlines()[0]) == (0, "Check passed")


def test_a_baseline_without_times_cannot_pass_a_check_of_speed(tmp_path):
    result = invoke("check", study(tmp_path / "study"), "--baseline", FIXTURE, "--speed", 0)
    assert (result.exit_code, result.stdout.splitlines()[0]) == (2, "Check undecided")
    assert "the baseline holds no times" in result.stderr


def test_timings_are_still_written_and_read(tmp_path):
    folder = stored(tmp_path / "study", timed(0.1))
    invoke("check", folder, "--baseline", "b.json", "--save")
    assert Path("b.json").read_text() == TIMED_FIXTURE.read_text()
    result = invoke("check", folder, "--baseline", TIMED_FIXTURE, "--speed", 25)
    assert result.exit_code == 0
    assert "the very ones that were saved" in result.stdout


def test_a_doubling_is_named_everywhere_but_only_with_speed(tmp_path):
    check = ("check", stored(tmp_path / "study", timed(0.2)), "--baseline", TIMED_FIXTURE)
    assert invoke(*check).exit_code == 0
    result = invoke(*check, "--speed", 25, "--junit", "j.xml", "--summary", "s.md")
    assert result.exit_code == 1
    for text in (result.stdout, Path("s.md").read_text()):
        assert "a, sa, 1000, speed: slower (it takes 100% longer" in text
        assert "200.70" in text
        assert "very ones" not in text
    suite = ElementTree.parse("j.xml").find("testsuite")
    assert (suite.get("tests"), suite.get("failures")) == ("2", "1")
    assert suite.find("testcase[failure]").get("name") == "a, sa, 1000, speed"


def test_saving_with_speed_warns_of_runs_that_are_too_short(tmp_path):
    folder = stored(tmp_path / "study", timed(0.0001))
    result = invoke("check", folder, "--baseline", "b.json", "--save", "--speed", 25)
    assert (result.exit_code, "too short for the clock" in result.stderr) == (0, True)


@pytest.mark.parametrize(("old", "new"), [("[0.1, ", "["), ("[[0.0001,", "[[0,"), ("[0.1", "[-1")])
def test_damaged_timings_are_refused(tmp_path, old, new):
    Path("b.json").write_text(TIMED_FIXTURE.read_text().replace(old, new))
    result = invoke("check", stored(tmp_path / "s", timed(0.1)), "--baseline", "b.json")
    assert (result.exit_code, "b.json: not a baseline" in result.stderr) == (2, True)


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


@pytest.mark.parametrize("option", ["--alpha", "--tolerance", "--speed"])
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
