import csv
import io
import json
import re
from pathlib import Path

import pytest

import noisebench as nb
from tests.support.studies import invoke, runs, stored


def report(*arguments):
    return invoke("report", *arguments)


def rows(*arguments):
    return json.loads(report(*arguments, "--format", "json").stdout)["rows"]


@pytest.fixture
def study(tmp_path):
    return stored(
        tmp_path / "study",
        runs([100, 102, None], "sa(t=1)"),
        runs([110, 130], "descent"),
        runs([50, 40], "descent", "b", "2s", known=50, sense="max"),
    )


def test_json_has_the_promised_columns(study):
    expected = {"instance": "b", "method": "descent", "budget": "2s", "runs": 2, "failed": 0}
    expected |= {"best": 50, "mean": 45, "median": 45, "worst": 40, "std": pytest.approx(50**0.5)}
    expected |= {"mean_gap": 10, "hits": 1, "mean_cpu_seconds": 0.25}
    assert list(rows(study)[2].items())[:13] == list(expected.items())


def test_csv_has_the_same_rows_and_is_guessed_from_the_name(study, tmp_path):
    assert report(study, "-o", tmp_path / "new" / "r.csv").stdout == ""
    written = list(csv.DictReader(io.StringIO((tmp_path / "new" / "r.csv").read_text())))
    assert written == [{k: "" if v is None else str(v) for k, v in r.items()} for r in rows(study)]


def test_the_table_opens_with_the_answer_and_shows_failures(study):
    text = report(study).stdout
    assert text.index("descent is best") < text.index("gaps to the best found, 100")
    assert "1 failed" in text
    assert "out of memory" in text


def test_a_run_in_two_folders_counts_once(study, tmp_path):
    other = stored(tmp_path / "other", runs([110, 130, 120], "descent"))
    assert rows(study, other)[0]["runs"] == 3


def test_filters_choose_rows_and_leave_gaps_alone(study):
    (row,) = rows(study, "-m", "desc*", "-b", "1e3")
    assert (row["instance"], row["mean_gap"], row["reference_kind"]) == ("a", 20, "best found")
    assert [row["method"] for row in rows(study, "-m", "sa")] == ["sa(t=1)"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["-m", "decsent"], "did you mean 'descent'?"),
        (["-i", "b", "-m", "sa"], "all the filters at once"),
        (["-b", "fast"], "not a budget"),
        (["--control", "sa"], "choose from sa(t=1)"),
        (["--target", "low"], "not a gap in percent"),
        (["--summary", "--target", "1"], "--summary is only the tables"),
        (["-o", "report.docx"], "give --format"),
    ],
)
def test_mistakes_are_explained(study, arguments, words):
    result = report(study, *arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    assert words in result.stderr


def test_an_empty_folder_is_an_error(tmp_path):
    assert "holds no results" in report(tmp_path).stderr


def test_warnings_go_to_standard_error_and_a_table_needs_no_matplotlib(study, cli, monkeypatch):
    stored(study, runs([99], "descent", revision=2))
    monkeypatch.setenv("PYTHONPROFILEIMPORTTIME", "1")
    result = cli("report", study)
    assert "warning: The runs of descent mix revisions" in result.stderr
    assert "scipy" in result.stderr
    assert "matplotlib" not in result.stderr


def test_an_incomplete_study_says_so_before_any_verdict(real_study):
    next(real_study.glob("runs/tours/*.json")).unlink()
    text = report(real_study).stdout
    assert text.split("\n\n")[1] == "This study is incomplete: of 12 runs, 1 is missing."
    assert "incomplete" in report(real_study, "--format", "csv").stderr


def test_the_provenance_has_the_grid_also_for_a_folder(real_study):
    made = json.loads(report(real_study, "--format", "json").stdout)["provenance"]
    assert made["grids"] == [{"name": "g", "text": Path("g.yaml").read_text()}]
    assert (made["seeds"], made["versions"]) == ([0, 1, 2, 3, 4, 5], [nb.__version__])
    assert [(method["label"], method["name"]) for method in made["methods"]] == [
        ("tuned", "noising1")
    ]
    text = report(real_study).stdout.partition("Provenance")[2]
    assert "Seeds: 0 to 5." in text
    assert "\n    budgets: [20NS]\n" in text
    assert next(iter(made["processors"])) in text


@pytest.fixture
def in_a_terminal(monkeypatch):
    monkeypatch.setattr("click.testing._NamedTextIOWrapper.isatty", lambda _: True)
    monkeypatch.setenv("COLUMNS", "80")
    monkeypatch.setenv("NO_COLOR", "1")


@pytest.mark.usefixtures("in_a_terminal")
@pytest.mark.parametrize("details", [[], ["--details"]])
def test_a_terminal_ends_with_the_answer(study, details):
    result = report(study, *details)
    paragraphs = result.output.strip().split("\n\n")
    assert paragraphs[-3].startswith("This study is incomplete")
    assert paragraphs[-2].startswith("At 1000 trials on a, descent is best")
    assert "wins/ties/losses" in result.output
    assert ("gaps to the best found, 100" in result.output) == bool(details)
    assert max(map(len, result.output.splitlines())) <= 80


@pytest.mark.usefixtures("in_a_terminal")
def test_of_many_verdicts_a_terminal_shows_the_largest_budgets(tmp_path):
    folder = stored(tmp_path / "s", *(runs([1], budget=f"{n}e3") for n in range(1, 6)))
    assert re.findall(r"At (\w+) trials", report(folder).output) == ["5e3"]
    assert len(re.findall(r"At (\w+) trials", report(folder, "--details").output)) == 5


def test_a_pack_that_was_cut_short_says_so_before_any_verdict(study):
    invoke("export", study, "-o", "p.jsonl")
    Path("p.jsonl").write_text("".join(Path("p.jsonl").read_text().splitlines(True)[:3]))
    assert "a source is damaged: p.jsonl:3: cut short" in report("p.jsonl").stdout.split("\n\n")[1]
