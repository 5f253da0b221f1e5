from pathlib import Path

import pytest

import noisebench as nb
from noisebench.experiment.grid.document import parse
from noisebench.experiment.grid.faults import Faults
from tests.support.experiments import call, validator

ROOT = Path(__file__).parents[2]
GRIDS = sorted(path.relative_to(ROOT / "configs") for path in ROOT.glob("configs/**/*.yaml"))


@pytest.fixture(scope="module")
def grids():
    return validator("grid")


@pytest.mark.parametrize("grid", GRIDS, ids=str)
def test_init_gives_every_grid_and_each_fits_the_schema(grid, grids):
    name = str(grid.with_suffix(""))
    assert name in call("init", "--list").stdout
    assert call("init", "--from", name).exit_code == 0
    text = Path(grid.name).read_text()
    assert text == (ROOT / "configs" / grid).read_text()
    grids.validate(parse(text, Faults(grid)).plain())


def test_the_starter_grid_runs_and_is_not_overwritten():
    call("init")
    assert nb.run("grid.yaml", shard="0/40").done > 0
    Path("grid.yaml").write_text("mine")
    assert call("init").exit_code == 2
    assert Path("grid.yaml").read_text() == "mine"
