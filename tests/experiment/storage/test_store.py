import json
import os
import re
import subprocess
from collections import Counter
from pathlib import Path

import pytest

import noisebench as nb
from noisebench.atomic_write import _temporary_beside
from noisebench.experiment.storage import store
from tests.support.experiments import (
    TOUR,
    call,
    files,
    solutions,
    start,
    status_counts,
    write_grid,
)


def test_the_temporary_file_of_a_dead_writer_is_removed_and_that_of_a_live_one_kept():
    nb.run(write_grid("."), "out")
    gone = subprocess.Popen(["true"])
    gone.wait()
    live = Path(_temporary_beside(Path("out/runs/tour", "run.json")))
    dead = live.with_name(live.name.replace(f"-{os.getpid()}-", f"-{gone.pid}-"))
    foreign, old = (live.with_name(f".{c * 8}-{gone.pid}-{'0' * 12}.tmp") for c in "01")
    for temporary in (live, dead, foreign, old):
        temporary.write_text('{"format": 1, "id"')
    os.utime(old, (0, 0))
    assert nb.run("grid.yaml", "out").done == len(nb.load_results("out")) == 3
    assert set(Path("out/runs/tour").glob(".*")) == {live, foreign}


def test_several_processes_share_a_folder(tmp_path):
    grid = write_grid(".", seeds=80)
    processes = [start(tmp_path, "run", grid, "-o", "out") for _ in range(2)]
    made = 0
    for process in processes:
        _, said = process.communicate(timeout=60)
        assert (process.returncode, "warning" in said) == (0, False)
        made += sum(map(int, re.findall(r"ran (\d+) of", said)))
    assert made == 80
    nb.run(grid, "alone")
    assert solutions("out") == solutions("alone")


def test_a_record_is_where_and_what_the_contract_says():
    call("run", write_grid(".", name="study", budgets=["10NS"], seeds=[4]))
    (path,) = files("results/study")
    record = json.loads(path.read_text())
    assert path == Path("results/study/runs/tour", record["id"] + ".json")
    assert record["budget"] == {"text": "10NS", "trials": 1700, "seconds": None}
    assert (record["format"], record["status"], record["seed"]) == (1, "ok", 4)
    assert record["trace"]["value"][-1] == record["value"]
    assert sorted(record["solution"]) == list(range(20))


@pytest.mark.parametrize("name", ["../../up", "/abs", "..", ".hidden", "a\nb", "é" * 300, "-rf"])
def test_any_name_stays_inside_the_results(name):
    summary = nb.run(write_grid(".", name=name, instances=[TOUR | {"name": name}], seeds=1))
    assert summary.folder.resolve().parent == Path("results").resolve()
    assert [path.parent.parent for path in files(summary.folder)] == [summary.folder / "runs"]
    assert nb.load_results(summary.folder)[0]["instance"] == name


def test_a_crowded_folder_gets_another_level(monkeypatch):
    monkeypatch.setattr(store, "CROWDED", 4)
    nb.run(write_grid("."), "out")
    flat = solutions("out")
    assert nb.run(write_grid(".", seeds=9), "out").ran == 6
    assert Counter(len(path.parts) for path in files("out")) == {4: 3, 5: 6}
    assert flat.items() < solutions("out").items()
    assert status_counts("grid.yaml", "-o", "out") == [9, 0, 0, 9]
    nb.run(write_grid(".", instances=[TOUR | {"seed": [1, 2, 3, 4, 5]}], seeds=1), "wide")
    assert {len(path.parts) for path in files("wide")} == {5}
