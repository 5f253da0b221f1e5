"""The solutions in results/records are what their names and their README say."""

from pathlib import Path

import pytest

import noisebench as nb
from noisebench import catalog
from noisebench.sense import sign_of

FOLDER = Path(__file__).parents[2] / "results" / "records"


@pytest.mark.parametrize("path", sorted(FOLDER.glob("*.txt")), ids=lambda path: path.stem)
def test_a_record_has_its_value_and_beats_the_listed_one(path, data, monkeypatch):
    monkeypatch.setenv("NOISEBENCH_DATA", str(data))
    name, _, value = path.stem.rpartition(".")
    instance, listed = nb.load(name), catalog.find(name).best_known
    assert instance.value([int(word) for word in path.read_text().split()]) == int(value)
    assert sign_of(instance.sense) * (int(value) - listed) < 0
    assert f"| {name} | {listed} | {value} |" in (FOLDER / "README.md").read_text(encoding="utf-8")
