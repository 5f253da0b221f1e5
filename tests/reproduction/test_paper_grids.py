import shutil
from pathlib import Path

import pytest

import noisebench as nb
from benchmarks.reproduce.__main__ import GRIDS
from benchmarks.reproduce.sizes import at_full_size, file_of, folder_of
from noisebench.experiment.grid.file import Grid
from noisebench.experiment.planning.planner import plan_grid
from noisebench.methods.registry import all_methods

CONFIGS = Path(__file__).parents[2] / "configs"
SHIPPED = sorted(path.relative_to(CONFIGS) for path in CONFIGS.glob("**/*.yaml"))


def needs_public_files(path):
    entries = (entry for block in Grid(path).experiments for entry in block.instances)
    return any(request.source.needs_download() for entry in entries for request in entry.requests())


@pytest.mark.filterwarnings("error::noisebench.errors.InputWarning")
@pytest.mark.parametrize("grid", SHIPPED, ids=str)
def test_every_grid_plans_without_a_warning(grid, request, monkeypatch):
    if needs_public_files(CONFIGS / grid):
        monkeypatch.setenv("NOISEBENCH_DATA", str(request.getfixturevalue("data")))
    assert plan_grid(CONFIGS / grid).plan.runs()


@pytest.mark.parametrize("grid", GRIDS)
def test_a_grid_shares_its_folder_with_run_and_no_seed_with_its_full_size(grid, tmp_path):
    shutil.copytree(file_of(grid).parent, tmp_path, dirs_exist_ok=True)
    full = tmp_path / "full.yaml"
    full.write_text(at_full_size(file_of(grid).read_text(encoding="utf-8")), encoding="utf-8")
    assert "# at full size:" not in full.read_text(encoding="utf-8")
    pilot = Grid(file_of(grid))
    assert pilot.name == folder_of(grid).name
    seen = range(max(block.seeds for block in pilot.experiments))
    for before, block in zip(pilot.experiments, Grid(full).experiments, strict=True):
        assert len(block.seeds) >= before.seeds
        assert set(block.seeds).isdisjoint(seen)


def test_the_full_size_takes_its_own_settings_and_first_seed():
    head = "x-full-size: 2\nx-first-seed: 7\n"
    pilot = head + "repetitions: 10 # at full size: 200\nsigma: 10 # in both\nseeds: 1\n"
    assert at_full_size(pilot) == head + "repetitions: 200\nsigma: 10 # in both\nseeds: [7, 8]\n"


def test_the_full_size_takes_its_own_list():
    head = "x-full-size: 1\nx-long:\n"
    pilot = head + "  budgets: [1ms, 2ms] # at full size: [1ms, 2ms, 1s]\n"
    assert at_full_size(pilot) == head + "  budgets: [1ms, 2ms, 1s]\n"


@pytest.mark.parametrize("grid", ["burup-2015/table-5-7", "abodinar-2017/table-6-4"])
def test_init_brings_the_files_that_a_grid_names(grid, cli, tmp_path):
    assert cli("init", "--from", grid, "copy.yaml").returncode == 0
    beside = {path.name for path in file_of(grid).parent.iterdir() if path.suffix != ".yaml"}
    assert {path.name for path in tmp_path.iterdir()} == {"copy.yaml", *beside}


def test_the_clustered_graphs_are_what_their_grid_says():
    from noisebench.problems.generators import generate

    for n, clusters, sigma, seed in ((100, 4, 0.8, 42), (500, 7, 0.8, 43), (1000, 15, 0.5, 45)):
        params = {"n": n, "size": 20, "clusters": clusters, "sigma": sigma, "seed": seed}
        stored = nb.load(CONFIGS / f"burup-2015/c{n}.csv")
        assert stored.fingerprint == generate("tsp-clustered", params).fingerprint


def test_the_comparison_has_every_method_that_starts_no_program():
    blocks = Grid(file_of("all-methods")).experiments
    compared = {entry.method.name for block in blocks for entry in block.methods}
    own = [m for m in all_methods().values() if m.params.__module__.startswith("noisebench.")]
    assert {method.name for method in own if not method.runs_programs} <= compared
