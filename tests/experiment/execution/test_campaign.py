from pathlib import Path

import noisebench as nb
from noisebench import catalog
from tests.support.experiments import (
    TOUR,
    call,
    files,
    status_counts,
    stored,
    write_grid,
)

THREE = [TOUR, {"generate": "lop-random", "n": 9}, {"generate": "cpp-random", "n": 9}]


def timeless(folder):
    records = stored(folder)
    for record in records.values():
        del record["cpu_seconds"], record["trace"]["seconds"], record["environment"]["started"]
        record.pop("yardstick", None)
    return records


def test_one_worker_two_workers_and_shards_give_the_same_records():
    grid = write_grid(".", instances=THREE, methods=["sa", "noising2"], budgets=["20NS", 300])
    assert call("run", grid, "-o", "one", "-j", 1).exit_code == 0
    assert call("run", grid, "-o", "two", "-j", 2).exit_code == 0
    assert [nb.run(grid, "parts", shard=f"{k}/3").ran for k in (2, 0, 1)] == [12, 12, 12]
    assert len(timeless("one")) == 36
    assert timeless("one") == timeless("two") == timeless("parts")


def test_only_what_is_missing_runs_unless_forced():
    grid = write_grid(".")
    assert status_counts(grid) == [0, 0, 3, 3]
    nb.run(grid)
    before = {path: path.stat().st_ino for path in files("results/grid")}
    write_grid(".", seeds=5)
    assert status_counts(grid) == [3, 0, 2, 5]
    assert nb.run(grid).ran == 2
    assert all(path.stat().st_ino == inode for path, inode in before.items())
    assert "nothing to run: 5 done" in call("run", grid).stdout
    assert nb.run(grid, force=True).ran == len(files("results/grid")) == 5


def test_a_failing_run_stops_no_other_and_is_tried_again(unruly):
    grid = write_grid(".", methods=[{"method": "unruly", "how": "raise"}, "descent"])
    first = call("run", grid)
    assert first.exit_code == 1
    assert "ValueError: out of luck" in first.stderr
    assert status_counts(grid) == [3, 3, 0, 6]
    assert "out of luck" in call("status", grid).stdout
    Path("calm").touch()
    assert nb.run(grid).ran == 3
    assert status_counts(grid) == [6, 0, 0, 6]


def test_a_forced_run_that_fails_keeps_the_finished_one(unruly):
    grid = write_grid(".", methods=[{"method": "unruly", "how": "raise"}])
    Path("calm").touch()
    nb.run(grid)
    Path("calm").unlink()
    assert nb.run(grid, force=True).failed == 3
    assert status_counts(grid) == [3, 0, 0, 3]


def test_fail_fast_stops_at_the_first_failure(unruly):
    grid = write_grid(".", methods=[{"method": "unruly", "how": "raise"}], seeds=50)
    assert call("run", grid, "--fail-fast", "-j", 1).exit_code == 1
    assert status_counts(grid) == [0, 1, 49, 50]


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
