"""`check` judges the runs that a grid now stands for, and no others that its folder holds."""

import json
import shutil
from pathlib import Path

import pytest

import noisebench as nb
from noisebench.experiment.execution import campaign, environment
from tests.support.experiments import TOUR, files, write_grid
from tests.support.studies import invoke

KEYS = {
    "instances": [TOUR, TOUR | {"n": 9, "name": "small"}],
    "methods": ["descent", "rls"],
    "budgets": [50, 60],
    "seeds": 2,
}


def run(file="grid.yaml", force=False, shard=None, **keys):
    return nb.run(write_grid(".", file, **KEYS | keys), "out", jobs=1, force=force, shard=shard)


def check(*sources):
    result = invoke("check", *sources, "--baseline", "b.json", "--exact")
    return result.exit_code, result.stdout.splitlines()[3]


@pytest.fixture(autouse=True)
def set_year(monkeypatch):
    """Runs the grid in a made-up year and saves its baseline. The function moves the date on."""

    def move_to(year):
        for module in (campaign, environment):
            monkeypatch.setattr(module, "utc_now", lambda: f"{year}-01-01T00:00:00Z")

    move_to(2001)
    run()
    assert invoke("check", "out", "--baseline", "b.json", "--save").exit_code == 0
    move_to(2002)
    return move_to


@pytest.mark.parametrize(
    ("edit", "totals"),
    [
        ({"methods": ["rls"]}, "8 cells: 4 missing, 4 ok."),
        ({"instances": [TOUR]}, "8 cells: 4 missing, 4 ok."),
        ({"budgets": [60]}, "8 cells: 4 missing, 4 ok."),
        ({"seeds": 1}, "8 cells: 8 missing."),
        ({"name": "other", "methods": ["rls"]}, "8 cells: 4 missing, 4 ok."),
        ({"file": "renamed.yaml", "methods": ["rls"]}, "8 cells: 4 missing, 4 ok."),
        (
            {"methods": [{"method": "descent", "label": "d"}, "rls"]},
            "12 cells: 4 missing, 4 ok, 4 new.",
        ),
    ],
)
def test_what_left_the_grid_is_missing_in_the_folder_and_in_its_packs(edit, totals):
    Path("grid.yaml").unlink()
    run(**edit)
    invoke("export", "out", "-o", "p.jsonl")
    invoke("export", "p.jsonl", "-o", "again.gz")
    assert [check(source) for source in ("out", "p.jsonl", "again.gz")] == [(1, totals)] * 3
    assert len(nb.load_results("again.gz")) == 16


def test_stale_runs_are_not_saved():
    run(methods=["rls"], seeds=[1])
    result = invoke("check", "out", "--baseline", "b.json", "--save")
    assert "Left out: 12 stored runs" in result.stderr
    cells = json.loads(Path("b.json").read_text())["cells"]
    assert [(cell["method"], cell["seeds"]) for cell in cells] == [("rls", [1])] * 4


def test_fewer_seeds_in_a_grid_are_still_tested():
    run(seeds=1)
    result = invoke("check", "out", "--baseline", "b.json")
    assert "8 cells: 8 undecidable." in result.stdout


def test_grids_that_share_a_folder_count_while_their_files_exist():
    Path("grid.yaml").unlink()
    run("a.yaml", methods=["descent"])
    run("b.yaml", methods=["rls"])
    invoke("export", "out", "-o", "p.gz")
    assert check("out") == check("p.gz") == (0, "8 cells: 8 ok.")
    Path("a.yaml").rename("moved.yaml")
    assert check("out") == (1, "8 cells: 4 missing, 4 ok.")
    assert check("moved.yaml", "b.yaml", "--results", "out") == (0, "8 cells: 8 ok.")


def test_a_run_that_is_stale_in_one_source_counts_from_another():
    shutil.copytree("out", "whole")
    run(methods=["rls"])
    assert check("out", "whole") == (0, "8 cells: 8 ok.")


def test_folders_without_a_plan_are_checked_whole():
    shutil.rmtree("out/plans")
    assert check("out") == (0, "8 cells: 8 ok.")
    shutil.copy("b.json", "out/runs")
    assert invoke("check", "out/runs", "--baseline", "out/runs/b.json", "--exact").exit_code == 0


def test_runs_that_were_kept_after_the_code_changed_are_outdated(monkeypatch, set_year):
    assert (run().ran, check("out")) == (0, (0, "8 cells: 8 ok."))
    monkeypatch.setattr(campaign, "search_code_digest", lambda: "edited")
    run()
    set_year(2003)
    run("renamed.yaml")
    invoke("export", "out", "-o", "p.gz")
    for sources in (["out"], ["p.gz"], ["grid.yaml", "--results", "out"]):
        assert check(*sources) == (1, "8 cells: 8 outdated.")
    assert invoke("check", "out", "--baseline", "new.json", "--save").exit_code == 1
    run(force=True)
    assert check("out") == (0, "8 cells: 8 ok.")


def test_a_run_that_a_forced_run_did_not_replace_is_outdated():
    kept = files("out")[0]
    content = kept.read_bytes()
    run(force=True)
    kept.write_bytes(content)  # as after a failure, or an interruption
    code, totals = check("out")
    assert (code, "1 outdated" in totals) == (1, True)


def test_a_forced_shard_does_not_outdate_the_one_before(set_year):
    run(force=True, shard="0/2")
    set_year(2003)
    run(force=True, shard="1/2")
    assert check("out") == (0, "8 cells: 8 ok.")
