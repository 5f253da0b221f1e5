import csv
import io
import json

import pytest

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
