import json

from noisebench.reporting.document import Paragraph, Table
from noisebench.reporting.sections.targets import target_blocks, target_columns, target_data
from noisebench.reporting.writers.terminal import as_terminal
from tests.support.studies import findings, runs


def study(**options):
    return findings(
        runs([100, 105], "good", known=100), runs([120, None], "poor", known=100), **options
    )


def test_nothing_without_targets():
    assert not list(target_blocks(study()))
    assert target_data(study()) == {"gaps": [], "ert": [], "ecdf": []}
    assert target_columns(study().cells[0], ()) == {}


def test_the_tables():
    blocks = list(target_blocks(study(targets=[0, 10, 10.0])))
    tables = {block.name: block for block in blocks if isinstance(block, Table)}
    assert list(tables) == ["ert-10-1000", "ert-0-1000", "ecdf-1000-tsp"]
    assert [(row.method, row.cells) for row in tables["ert-10-1000"].rows] == [
        ("good", ["a", "good", "2/2", "550", "0.130"]),
        ("poor", ["a", "poor", "0/2", "inf", "inf"]),
    ]
    assert "failed run" in tables["ert-10-1000"].caption
    assert tables["ecdf-1000-tsp"].rows[0].cells == ["good", "0.0", "25.0", "25.0", "75.0"]
    assert max(map(len, as_terminal(blocks, width=80).splitlines())) <= 80


def test_runs_without_a_trace_are_owned_up_to():
    blocks = target_blocks(findings(runs([1, 2], trace=None), targets=[1]))
    assert any(isinstance(b, Paragraph) and "2 runs without a trace" in b.text for b in blocks)


def test_the_data_is_strict_json_with_null_for_infinity():
    data = json.loads(json.dumps(target_data(study(targets=[10, 0])), allow_nan=False))
    assert [(row["method"], row["target"], row["ert_trials"]) for row in data["ert"]] == [
        ("good", 10, 550),
        ("good", 0, 2000),
        ("poor", 10, None),
        ("poor", 0, None),
    ]
    good, poor = data["ecdf"][0]["methods"]
    assert good["trials"] == {"spent": [100, 1000], "share": [0.25, 0.75]}
    assert (poor["pairs"], poor["seconds"]) == (4, {"spent": [], "share": []})


def test_every_row_has_the_same_columns():
    good, poor = (target_columns(cell, [0.5]) for cell in study().cells)
    assert good == {
        "successes_0.5": 1,
        "ert_trials_0.5": 2000,
        "ert_seconds_0.5": 0.5,
        "ert_effort_0.5": None,
    }
    assert poor == dict.fromkeys(good) | {"successes_0.5": 0}
