import csv
import io
import json

from noisebench.reporting.sections.summary import summary_tables
from noisebench.reporting.writers.formats import summary_written
from tests.support.studies import findings, runs

TABLE = {"a": (100, 110, 120), "b": (105, 105, 130), "c": (140, 120, 100)}
GROUPS = [
    runs([value, value], label, name, known=100)
    for name, row in TABLE.items()
    for label, value in zip("xyz", row, strict=True)
]


def gaps(found):
    """Each row's name and gaps, with a star on the bold ones."""
    (table,) = summary_tables(found)
    shown = [i for i, column in enumerate(table.columns) if column.title == "gap %"]
    return {r.cells[0]: [r.cells[i] + "*" * r.is_bold(i) for i in shown] for r in table.rows}


def test_the_best_are_bold_and_the_tallies_count_them():
    assert gaps(findings(*GROUPS)) == {
        "a": ["0.000*", "10.000", "20.000"],
        "b": ["5.000*", "5.000*", "30.000"],
        "c": ["40.000", "20.000", "0.000*"],
        "mean": ["15.000", "11.667*", "16.667"],
        "wins/ties/losses": ["1/1/1", "0/1/2", "1/0/2"],
    }


def test_a_control_comes_first_and_is_everyones_opponent():
    assert gaps(findings(*GROUPS, control="y"))["wins/ties/losses"] == ["", "1/1/1", "1/0/2"]


def test_failures_absences_and_a_reference_of_0_are_marked():
    found = findings(
        *(runs(values, m) for m, values in (("x", [0, None]), ("y", [7, 7]), ("z", [None]))),
        *(runs([1], m, "b") for m in "xy"),
    )
    assert gaps(found)["a"] == ["0.000†", "7.000‡*", "failed"]
    assert gaps(found)["b"] == ["0.000*", "0.000*", "-"]


def test_gaps_are_averaged_within_a_problem_only():
    found = findings(*GROUPS, *(runs([9], m, f"o{i}", sense="max") for m in "xyz" for i in (1, 2)))
    assert [*gaps(found)] == ["o1", "o2", "mean, lop", *"abc", "mean, tsp", "wins/ties/losses"]


def test_every_format_has_it():
    found = findings(*GROUPS)
    assert "[0.000]" in summary_written(found, "table")
    assert "| a | **0.000** | 2/2 | 0.250 | 10.000 | 0/2 |" in summary_written(found, "markdown")
    latex = summary_written(found, "latex")
    assert r"a & \textbf{0.000} & 2/2 & 0.250 & 10.000" in latex
    assert r"\caption{Results at 1000 trials." in latex
    assert r"\label{tab:summary-1000}" in latex
    assert "1/1/1" in summary_written(found, "html")
    rows = list(csv.DictReader(io.StringIO(summary_written(found, "csv"))))
    assert [(r["instance"], r["best"], r["y gap"]) for r in rows[1::3]] == [
        ("b", "x; y", "5.0"),
        ("ties", "", "1"),
    ]
    (summary,) = json.loads(summary_written(found, "json"))["summaries"]
    assert summary["rows"][1]["best"] == ["x", "y"]
    assert [method["losses"] for method in summary["methods"]] == [1, 2, 2]


def test_latex_splits_a_large_table_and_loses_no_cell():
    groups = [runs([1000 + m], f"m{m}", f"i{i}") for m in range(11) for i in range(60)]
    latex = summary_written(findings(*groups), "latex")
    assert latex.count(r"\begin{table}") == latex.count(r"\label") == 4
    assert latex.count("& 0.250") == 11 * 61
