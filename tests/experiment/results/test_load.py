import gzip
import shutil
from pathlib import Path

import pytest

import noisebench as nb
from noisebench.errors import InputError, InputWarning
from noisebench.experiment.results.load import instance_of, read_study
from noisebench.experiment.storage.pack import write_pack
from tests.support.experiments import TOUR, edit, files, write_grid, write_square

FIXTURES = Path(__file__).parents[1] / "fixtures"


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


@pytest.mark.parametrize("name", ["study.jsonl.gz", "study.jsonl", "study"])
def test_a_pack_holds_the_records_unchanged(name):
    nb.run(write_grid("."), "out")
    records = read_study([Path("out")]).records
    assert write_pack(records, Path(name)) == 3
    assert read_study([Path(name)]).records == records
    assert (Path(name).read_bytes()[:2] == b"\x1f\x8b") == (name != "study.jsonl")


def test_a_cut_pack_gives_what_it_has_and_warns():
    nb.run(write_grid(".", seeds=200), "out")
    write_pack(read_study([Path("out")]).records, Path("p.gz"))
    Path("p.gz").write_bytes(Path("p.gz").read_bytes()[:-2000])
    with pytest.warns(InputWarning, match="p.gz: damaged from run"):
        assert 100 < len(rows("p.gz")) < 200
    Path("other.gz").write_bytes(gzip.compress(b"1 2 3\n"))
    with pytest.raises(InputError, match="not a pack"):
        rows("other.gz")


def test_an_instance_is_found_again_after_the_project_has_moved(tmp_path, monkeypatch):
    write_square(Path("old/data/a.tsp"))
    perturbed = {"generate": "perturb", "instance": "data/a.tsp", "shift": 9}
    instances = [{"path": "data/a.tsp", "rounding": "none"}, TOUR, "rnd8", perturbed]
    nb.run(write_grid("old", instances=instances, seeds=1), "old/results/x")
    shutil.move("old", "new")
    monkeypatch.chdir("/")
    source = tmp_path / "new/results/x"
    records = read_study([source]).records
    assert len(records) == 4
    for record in records:
        assert instance_of(record, source).value(record.solution) == record.value
    write_square(tmp_path / "new/data/a.tsp", 160)
    with pytest.raises(InputError, match="has changed since the run"):
        instance_of(records[0], source)


@pytest.mark.parametrize("source", ["format-1", "format-1.jsonl.gz"])
def test_format_1_stays_readable(source):
    study = read_study([FIXTURES / source])
    assert sorted((r.method.label, r.status, r.value) for r in study.records) == [
        ("broken", "failed", None),
        ("renamed", "ok", 442),
    ]
    assert study.missing == ([("a", "later", "500", 0)] if source == "format-1" else [])
