import shutil
from pathlib import Path

import pytest

import noisebench as nb
from noisebench.errors import InputError
from noisebench.experiment.results.load import instance_of, read_study
from tests.support.experiments import (
    TOUR,
    write_grid,
    write_square,
)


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
