from pathlib import Path

import pytest

import noisebench as nb
from noisebench.errors import InputWarning
from noisebench.experiment.storage import completion
from tests.support.experiments import (
    call,
    edit,
    files,
    solutions,
    write_grid,
)


@pytest.fixture(params=["in full", "heads only"])
def reading(request, monkeypatch):
    if request.param == "heads only":
        monkeypatch.setattr(completion, "FULL_DECODE_LIMIT", 0)


@pytest.mark.parametrize("damage", [b"", b'{"format": 1, "id": "', b'{"format": 1}', b"\xff\0"])
def test_a_damaged_file_is_named_set_aside_and_run_again(damage, reading):
    nb.run(write_grid("."), "out")
    before, victim = solutions("out"), files("out")[0]
    victim.write_bytes(damage)
    with pytest.warns(InputWarning, match=f"{victim}: damaged"):
        assert len(nb.load_results("out")) == 2
    assert "missing         1" in call("status", "grid.yaml", "-o", "out").stdout
    with pytest.warns(InputWarning, match=f"{victim}: damaged.*moved to out/damaged"):
        assert nb.run("grid.yaml", "out").ran == 1
    assert [path.read_bytes() for path in Path("out/damaged").iterdir()] == [damage]
    assert solutions("out") == before


@pytest.mark.parametrize("changes", [{}, {"value": {"mean": 1}}])
def test_a_newer_format_is_refused_by_name_and_never_overwritten(changes, reading):
    nb.run(write_grid("."), "out")
    victim = files("out")[0]
    edit(victim, format=2, **changes)
    content = victim.read_bytes()
    for command in (["run", "grid.yaml", "-o", "out", "--force"], ["report", "out"]):
        refused = call(*command)
        assert refused.exit_code == 2
        assert f"{victim}: written in format 2" in refused.stderr
    assert victim.read_bytes() == content
