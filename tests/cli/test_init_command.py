import json
from pathlib import Path

import pytest
import yaml
from jsonschema import Draft202012Validator

import noisebench as nb
from noisebench.experiment.grid.document import parse
from noisebench.experiment.grid.faults import Faults
from noisebench.experiment.grid.file import KEYS
from tests.support.experiments import call, stored, write_grid

ROOT = Path(__file__).parents[2]
GRIDS = sorted(path.relative_to(ROOT / "configs") for path in ROOT.glob("configs/**/*.yaml"))


def validator(kind):
    schema = json.loads(call("schema", kind).stdout)
    Draft202012Validator.check_schema(schema)
    return Draft202012Validator(schema)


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


@pytest.mark.parametrize("kind", ["grid", "result"])
def test_the_published_schema_is_current(kind):
    path = f"docs/{kind}.schema.json"
    current = (ROOT / path).read_text() == call("schema", kind).stdout
    assert current, f"run: noisebench schema {kind} > {path}"


def test_the_grid_schema_has_the_keys_that_grids_have(grids):
    assert set(grids.schema["properties"]) == set(KEYS)


@pytest.mark.parametrize(
    "text",
    [
        "seed: 3",
        "methods: [nosing1]",
        "methods: [{method: sa, r_mx: 1}]",
        "methods: [{method: sa, t_start: [hot]}]",
        "instances: [{generate: tsp-uniform}]",
        "budgets: [soon]",
        "slurm: {cpu: 2}",
    ],
)
def test_the_schema_refuses_what_run_refuses(text, grids):
    grid = write_grid(".")
    assert grids.is_valid(yaml.safe_load(grid.read_text()))
    write_grid(".", **yaml.safe_load(text))
    assert not grids.is_valid(yaml.safe_load(grid.read_text()))
    assert call("run", grid).exit_code == 2


def test_finished_and_failed_results_fit_their_schema(unruly):
    nb.run(write_grid(".", methods=["sa", {"method": "unruly", "how": "raise"}], seeds=1), "out")
    results, records = validator("result"), list(stored("out").values())
    assert {record["status"] for record in records} == {"ok", "failed"}
    for record in records:
        results.validate(record)
        assert not results.is_valid(record | {"seed": "x"})
