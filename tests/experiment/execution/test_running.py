import json
import os
import pty
from collections import Counter
from pathlib import Path

import pytest

import noisebench as nb
from noisebench import catalog
from noisebench.experiment.execution.cost import CostModel
from noisebench.experiment.execution.progress import PoolProgress
from noisebench.experiment.execution.sharding import shard_of
from noisebench.experiment.planning.planner import plan_grid
from noisebench.experiment.storage import store
from tests.support.experiments import TOUR, call, files, solutions, start, stored, write_grid

THREE = [TOUR, {"generate": "lop-random", "n": 9}, {"generate": "cpp-random", "n": 9}]


def timeless(folder):
    records = stored(folder)
    for record in records.values():
        del record["cpu_seconds"], record["trace"]["seconds"], record["environment"]["started"]
    return records


def counts(*arguments):
    found = json.loads(call("status", "--json", *arguments).stdout)
    return [found[key] for key in ("done", "failed", "missing", "total")]


def test_one_worker_two_workers_and_shards_give_the_same_records():
    grid = write_grid(".", instances=THREE, methods=["sa", "noising2"], budgets=["20NS", 300])
    assert call("run", grid, "-o", "one", "-j", 1).exit_code == 0
    assert call("run", grid, "-o", "two", "-j", 2).exit_code == 0
    assert [nb.run(grid, "parts", shard=f"{k}/3").ran for k in (2, 0, 1)] == [12, 12, 12]
    assert len(timeless("one")) == 36
    assert timeless("one") == timeless("two") == timeless("parts")


def test_a_record_is_where_and_what_the_contract_says():
    call("run", write_grid(".", name="study", budgets=["10NS"], seeds=[4]))
    (path,) = files("results/study")
    record = json.loads(path.read_text())
    assert path == Path("results/study/runs/tour", record["id"] + ".json")
    assert record["budget"] == {"text": "10NS", "trials": 1700, "seconds": None}
    assert (record["format"], record["status"], record["seed"]) == (1, "ok", 4)
    assert record["trace"]["value"][-1] == record["value"]
    assert sorted(record["solution"]) == list(range(20))


def test_only_what_is_missing_runs_unless_forced():
    grid = write_grid(".")
    assert counts(grid) == [0, 0, 3, 3]
    nb.run(grid)
    before = {path: path.stat().st_ino for path in files("results/grid")}
    write_grid(".", seeds=5)
    assert counts(grid) == [3, 0, 2, 5]
    assert nb.run(grid).ran == 2
    assert all(path.stat().st_ino == inode for path, inode in before.items())
    assert "nothing to run: 5 done" in call("run", grid).stdout
    assert nb.run(grid, force=True).ran == len(files("results/grid")) == 5


def test_a_dry_run_counts_and_estimates_and_writes_nothing():
    said = call("run", write_grid(".", methods=["sa"], budgets=["1h"]), "--dry-run", "-j", 3).stdout
    assert "3 to run" in said
    assert "estimated cost: 3.0 h of CPU time" in said
    assert os.listdir() == ["grid.yaml"]


def test_a_failing_run_stops_no_other_and_is_tried_again(unruly):
    grid = write_grid(".", methods=[{"method": "unruly", "how": "raise"}, "descent"])
    first = call("run", grid)
    assert first.exit_code == 1
    assert "ValueError: out of luck" in first.stderr
    assert counts(grid) == [3, 3, 0, 6]
    assert "out of luck" in call("status", grid).stdout
    Path("calm").touch()
    assert nb.run(grid).ran == 3
    assert counts(grid) == [6, 0, 0, 6]


def test_a_forced_run_that_fails_keeps_the_finished_one(unruly):
    grid = write_grid(".", methods=[{"method": "unruly", "how": "raise"}])
    Path("calm").touch()
    nb.run(grid)
    Path("calm").unlink()
    assert nb.run(grid, force=True).failed == 3
    assert counts(grid) == [3, 0, 0, 3]


def test_fail_fast_stops_at_the_first_failure(unruly):
    grid = write_grid(".", methods=[{"method": "unruly", "how": "raise"}], seeds=50)
    assert call("run", grid, "--fail-fast", "-j", 1).exit_code == 1
    assert counts(grid) == [0, 1, 49, 50]


def test_beating_a_best_known_value_is_announced():
    said = call("run", write_grid(".", instances=[TOUR | {"best_known": 10**9}]))
    assert said.exit_code == 0
    assert "*** NEW BEST-KNOWN VALUE for tour" in said.stderr
    assert all(record["gap"] < 0 for record in stored("results/grid").values())


def test_beating_a_proven_optimum_fails_and_keeps_the_evidence(monkeypatch):
    false = catalog.load("rnd8").with_metadata(best_known=10**9, proved=True)
    monkeypatch.setattr(catalog, "load", lambda *_, **__: false)
    said = call("run", write_grid(".", instances=["rnd8"], seeds=1))
    assert said.exit_code == 1
    assert "beats the proven optimum" in said.stderr
    (record,) = stored("results/grid").values()
    assert (record["status"], len(record["details"]["solution"])) == ("failed", 8)
    assert call("solve", "rnd8", "-b", 100).exit_code == 1


def test_an_instance_is_loaded_once_for_all_workers(monkeypatch):
    load = catalog.load

    def noted(*given, **options):
        with open("loads", "a") as log:
            log.write("x")
        return load(*given, **options)

    monkeypatch.setattr(catalog, "load", noted)
    assert nb.run(write_grid(".", instances=["rnd8"], seeds=20), jobs=2).done == 20
    assert Path("loads").read_text() == "x"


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
    assert counts("grid.yaml", "-o", "out") == [9, 0, 0, 9]
    nb.run(write_grid(".", instances=[TOUR | {"seed": [1, 2, 3, 4, 5]}], seeds=1), "wide")
    assert {len(path.parts) for path in files("wide")} == {5}


@pytest.mark.parametrize("n", [1, 2, 7, 500])
def test_shards_are_disjoint_complete_and_balanced(n):
    keys = {"instances": THREE, "methods": ["sa", "descent"], "budgets": ["1e4NS", "2s", 10]}
    plan = plan_grid(write_grid(".", seeds=14, **keys)).plan
    runs, cost = plan.runs(), CostModel(plan)
    shards = [shard_of(runs, k, n, cost) for k in range(n)]
    assert sorted(run.id for shard in shards for run in shard) == sorted(run.id for run in runs)
    loads = [sum(map(cost, shard)) for shard in shards]
    assert max(loads) - min(loads) <= max(map(cost, runs))
    if n <= 7:
        assert all(len(set(Counter(run.cell for run in s).values())) == 1 for s in shards)


@pytest.mark.parametrize("shard", ["2/2", "1", "-1/2", "0/0", "a/b"])
def test_a_bad_shard_is_refused(shard):
    refused = call("run", write_grid("."), "--shard", shard)
    assert (refused.exit_code, "K from 0 to N - 1" in refused.stderr) == (2, True)


def test_the_time_left_follows_each_methods_own_pace():
    runs = plan_grid(write_grid(".", methods=["sa", "descent"], seeds=11)).plan.runs()
    progress = PoolProgress(runs, lambda _: 1.0, workers=2)
    assert progress.seconds_left() is None
    progress.add(runs[:1], 100)
    progress.add(runs[-6:], 6)
    assert progress.seconds_left() == pytest.approx((10 * 100 + 5 * 1) / 2, abs=5)


def test_a_terminal_gets_a_bar_and_a_log_gets_plain_lines(tmp_path):
    grid = write_grid(".", seeds=30)
    ours, theirs = pty.openpty()
    process = start(tmp_path, "run", grid, stderr=theirs, env=os.environ | {"TERM": "xterm"})
    process.communicate(timeout=60)
    shown = os.read(ours, 1 << 16).decode()
    os.close(ours), os.close(theirs)
    assert "/30" in shown
    assert " left" in shown
    logged = call("run", grid, "--force").stderr
    assert logged.startswith("running 30 runs")
    assert "\x1b" not in logged
