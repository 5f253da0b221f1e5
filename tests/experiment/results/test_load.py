from pathlib import Path

import pytest

import noisebench as nb
from noisebench.experiment.results.load import read_study
from tests.support.experiments import (
    edit,
    files,
    write_grid,
)

FIXTURES = Path(__file__).parents[1] / "fixtures"


def test_folders_merge_with_a_finished_run_before_a_failed_or_missing_one():
    grid = write_grid(".", seeds=4)
    nb.run(grid, "all/a", shard="0/2")
    assert len(read_study([Path("all/a")]).missing) == 2
    nb.run(grid, "all/b")
    for path in files("all/a"):
        edit(path, status="failed", error="lost", value=None)
    for sources in (["all/a", "all/b"], ["all/b", "all/a"], ["all"]):
        study = read_study(list(map(Path, sources)))
        assert ([record.status for record in study.records], study.missing) == (["ok"] * 4, [])


def test_keep_filters_as_records_arrive():
    nb.run(write_grid("."), "out")
    study = read_study([Path("out")], keep=lambda record: record if record.seed == 1 else None)
    assert ([record.seed for record in study.records], study.missing) == ([1], [])


@pytest.mark.parametrize("source", ["format-1", "format-1.jsonl.gz"])
def test_format_1_stays_readable(source):
    study = read_study([FIXTURES / source])
    assert sorted((r.method.label, r.status, r.value) for r in study.records) == [
        ("broken", "failed", None),
        ("renamed", "ok", 442),
    ]
    assert study.missing == ([("a", "later", "500", 0)] if source == "format-1" else [])


def test_results_load_as_flat_rows():
    nb.run(write_grid(".", methods=[{"method": "sa", "t_start": [1, 2]}]))
    rows = nb.load_results("results/grid")
    assert rows == nb.load_results("grid.yaml")
    assert [(row["param_t_start"], row["seed"]) for row in rows] == [
        (t, seed) for t in (1, 2) for seed in range(3)
    ]
    assert nb.load_results("grid.yaml", traces=True)[0]["trace"]["value"][-1] == rows[0]["value"]
