import json

import pytest
from matplotlib.figure import Figure

import noisebench as nb
from tests.support.studies import invoke, runs, stored


@pytest.fixture
def study(tmp_path):
    (tmp_path / "p.csv").write_text("instance,method,value\na,old,120\n")
    groups = [runs([v, v + 1], m, i, known=100) for m, v in (("x", 101), ("y", 105)) for i in "ab"]
    return stored(tmp_path / "study", *groups)


@pytest.mark.parametrize("form", ["table", "markdown", "latex", "csv", "json"])
def test_it_is_the_commands_report(study, form):
    report = nb.report(study, control="y", published="p.csv", target=[1, 5], alpha=0.1)
    options = ["--control", "y", "--published", "p.csv", "--target", 1, "--target", "5%"]
    shell = invoke("report", study, *options, "--alpha", 0.1, "--format", form)
    assert report.text(form) == shell.stdout


def test_its_parts(study, tmp_path):
    report = nb.report(study, method=["x", "y"], instance="*", budget=1e3)
    assert report.verdicts[0].startswith("At 1000 trials on a and b, x is best")
    assert " ".join(repr(report).split()).endswith(report.verdicts[0])
    assert [row["mean_gap"] for row in report.rows] == [1.5, 5.5] * 2
    table = report.tables["summary-1000"]
    assert table.rows[0]["y: gap %"] == "5.500"
    assert r"\label{tab:summary-1000}" in table.text("latex")
    assert "<table" in table._repr_html_()
    assert r"\label{tab:ranking-1000-tsp}" in report.tables["ranking-1000-tsp"].text("latex")
    report.save(tmp_path / "r.json")
    assert json.loads((tmp_path / "r.json").read_text())["rows"] == report.rows


def test_figures_and_the_notebooks_view(study):
    report = nb.report(study, instance="a")
    figure = report.figures["sorted-1000"]
    assert isinstance(figure, Figure)
    assert figure is report.figures["sorted-1000"]
    page = report._repr_html_()
    assert "x is best" in page
    assert "<script" not in page


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"control": "z"}, "no method has the label 'z'"),
        ({"control": "x", "method": "y"}, "the filters leave out the control"),
        ({"target": "low"}, "a target is a gap in percent"),
        ({"target": float("nan")}, "a target is a gap in percent"),
        ({"alpha": 5}, "between 0 and 1"),
        ({"against": "seconds"}, "choose from trials, time, effort"),
        ({"published": "none.csv"}, "none.csv"),
    ],
)
def test_mistakes_are_explained(study, arguments, words):
    with pytest.raises(nb.InputError, match=words):
        nb.report(study, **arguments)
