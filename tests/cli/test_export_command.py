import json

import pytest

from noisebench.trace import TraceInfo
from tests.support.studies import invoke, runs, stored


@pytest.fixture
def study(tmp_path):
    early = TraceInfo([0, 1, 1, 70], [0, 0, 0, 0], [9, 8, 8, 7])
    late = TraceInfo([40], [0], [2.5])
    return stored(
        tmp_path / "study",
        runs([100, 102, None], "../sa"),
        runs([7, 7], "early", trace=early),
        runs([2.5, 2.5], "late", "b", "2s", sense="max", trace=late),
    )


@pytest.mark.parametrize("name", ["all.jsonl", "all.jsonl.gz"])
def test_a_pack_reports_like_its_folder(study, tmp_path, name):
    assert "wrote 7 runs" in invoke("export", study, "-o", tmp_path / name).stderr
    folder, pack = (invoke("report", s, "--format", "csv").stdout for s in (study, tmp_path / name))
    assert pack == folder != ""


def test_filters_apply_and_a_wrong_one_replaces_nothing(study, tmp_path):
    pack = tmp_path / "b.jsonl"
    invoke("export", study, "-i", "b", "-o", pack)
    assert invoke("export", study, "-i", "c", "-o", pack).exit_code == 2
    assert invoke("export", pack, "-m", "late", "-o", pack).exit_code == 2
    assert [json.loads(line)["value"] for line in pack.read_text().splitlines()] == [2.5, 2.5]


def test_iohinspector_reads_every_run(study, tmp_path):
    iohinspector = pytest.importorskip("iohinspector")
    arguments = ("export", study, "--format", "iohprofiler", "-o", tmp_path / "ioh")
    assert invoke(*arguments).exit_code == 0
    manager = iohinspector.DataManager()
    manager.add_folder(str(tmp_path / "ioh"))
    traces = {}
    for row in manager.load(monotonic=False, include_meta_data=True).iter_rows(named=True):
        run = (row["algorithm_name"], row["function_name"], row["best_y"], row["run_id"])
        traces.setdefault(run, []).append((row["evaluations"], row["raw_y"]))
    assert sorted((*run[:3], sorted(points)) for run, points in traces.items()) == [
        ("../sa @ 1000", "a", 100, [(1, 150), (100, 110), (1000, 100)]),
        ("../sa @ 1000", "a", 102, [(1, 152), (100, 112), (1000, 102)]),
        *[("early @ 1000", "a", 7, [(1, 8), (70, 7), (1000, 7)])] * 2,
        *[("late @ 2s", "b", 2.5, [(1, 2.5), (40, 2.5), (1000, 2.5)])] * 2,
    ]
    assert "exists already" in invoke(*arguments).stderr
