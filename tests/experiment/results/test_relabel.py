from pathlib import Path

import pytest

import noisebench as nb
from noisebench.errors import InputWarning
from noisebench.experiment.results.load import read_study
from noisebench.experiment.storage.pack import write_pack
from tests.support.experiments import (
    TOUR,
    files,
    write_grid,
)


def rows(*sources, **options):
    study = read_study([Path(source) for source in sources], **options)
    return sorted((r.instance.name, r.method.label, r.seed) for r in study.records)


def sa(label, **params):
    return {"method": "sa", "label": label, **params}


def test_relabelling_reruns_nothing_and_the_folder_shows_the_new_names():
    nb.run(write_grid(".", methods=[sa("old")], seeds=1), "out")
    content = files("out")[0].read_bytes()
    renamed = [TOUR | {"name": "trip", "best_known": 1}]
    grid = write_grid(".", instances=renamed, methods=[sa("new")], budgets=["5e2"], seeds=1)
    assert rows(grid, out=Path("out")) == [("trip", "new", 0)]
    assert nb.run(grid, "out").ran == 0
    (row,) = nb.load_results("out")
    assert (row["instance"], row["method"], row["budget"]) == ("trip", "new", "5e2")
    assert row["gap"] == 100 * (row["value"] - 1)
    assert [path.read_bytes() for path in files("out")] == [content]


def test_a_run_under_two_labels_is_made_once_and_shown_in_both_rows():
    assert nb.run(write_grid(".", methods=[sa("a"), sa("b"), sa("b")], seeds=1), "out").total == 1
    both = [("tour", "a", 0), ("tour", "b", 0)]
    write_pack(read_study([Path("out")]).records * 2, Path("pack.gz"))
    assert rows("out") == rows("pack.gz") == rows("out", "pack.gz", "out") == both


def test_one_instance_under_two_names_warns_and_shares_runs():
    with pytest.warns(InputWarning, match="twin is the same instance as tour"):
        nb.run(write_grid(".", instances=[TOUR, TOUR | {"name": "twin"}], seeds=1), "out")
    assert len(files("out")) == 1
    assert rows("out") == [("tour", "descent", 0), ("twin", "descent", 0)]


@pytest.mark.parametrize("second_file", ["grid.yaml", "copy.yaml"])
def test_runs_of_an_earlier_setting_stay_out_of_its_row(second_file):
    nb.run(write_grid(".", methods=[sa("x", t_start=1)], seeds=2), "out")
    grid = write_grid(".", second_file, methods=[sa("x", t_start=2)], seeds=1)
    nb.run(grid, "out")
    assert rows(grid, out=Path("out")) == [("tour", "x", 0)]
    current, *earlier = rows("out")
    assert current == ("tour", "x", 0)
    assert [
        label.startswith("x [superseded") and "t_start=1" in label for _, label, _ in earlier
    ] == [
        True,
        True,
    ]


def test_runs_of_an_earlier_instance_stay_out_but_dropped_seeds_stay_in():
    nb.run(write_grid(".", seeds=2), "out")
    nb.run(write_grid(".", seeds=1), "out")
    assert rows("out") == [("tour", "descent", 0), ("tour", "descent", 1)]
    nb.run(write_grid(".", instances=[TOUR | {"seed": 5}], seeds=1), "out")
    assert [name[:16] for name, _, _ in rows("out")] == ["tour", *["tour [superseded"] * 2]
