from pathlib import Path

import pytest
import yaml

import noisebench as nb
from noisebench.experiment.grid.file import KEYS
from tests.support.experiments import call, stored, validator, write_grid

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="module")
def grids():
    return validator("grid")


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
