"""What `check`, `export` and the readers do with a source that is damaged or incomplete."""

import gzip
import json
from pathlib import Path

import pytest

import noisebench as nb
from noisebench.errors import InputWarning
from noisebench.selection.filters import Selection
from noisebench.selection.load import chosen_cells
from tests.support.experiments import files, validator, write_grid
from tests.support.studies import invoke, runs, stored


@pytest.fixture
def lines():
    """The lines of a pack of six runs, whose baseline is saved as b.json."""
    invoke("export", stored(Path("study"), runs(range(6))), "-o", "whole.jsonl")
    assert invoke("check", "whole.jsonl", "--baseline", "b.json", "--save").exit_code == 0
    return Path("whole.jsonl").read_bytes().splitlines(keepends=True)


def assert_refused(message, *sources):
    Path("old.jsonl").write_text("kept")
    before = {path: path.read_bytes() for path in Path().glob("*.json*")}
    for arguments in (
        ("check", "--baseline", "b.json", "--junit", "j.xml"),
        ("check", "--baseline", "b.json", "--save"),
        ("export", "-o", "old.jsonl"),
        ("export", "--format", "iohprofiler", "-o", "ioh"),
    ):
        result = invoke(*arguments, *sources)
        assert (result.exit_code, message in result.stderr) == (2, True), result.stderr
    assert {path: path.read_bytes() for path in Path().glob("*.json*")} == before
    assert [*Path().glob("j.xml"), *Path().glob("ioh"), *Path().glob(".*")] == []


@pytest.mark.parametrize(
    ("spoil", "message", "readable"),
    [
        (lambda lines: lines[:4], "p.jsonl:4: cut short", 4),
        (lambda lines: [*lines[:4], lines[4][:50]], "p.jsonl:5: damaged (Input data was trunc", 4),
        (lambda lines: [*lines[:2], b"\0\0\n", *lines[3:]], "p.jsonl:3: damaged (", 5),
        (lambda lines: [*lines[:2], *lines], "p.jsonl:2: cut short", 6),
        (lambda lines: [gzip.compress(b"".join(lines))[:-5]], "p.jsonl:7: damaged from here", 6),
    ],
)
def test_a_damaged_pack_is_refused_and_can_be_salvaged(lines, spoil, message, readable):
    Path("p.jsonl").write_bytes(b"".join(spoil(lines)))
    assert_refused(message, "p.jsonl")
    assert message in invoke("export", "p.jsonl", "--salvage", "-o", "saved.gz").stderr
    assert len(nb.load_results("saved.gz")) == readable
    with pytest.warns(InputWarning):
        (cell,), context = chosen_cells(Selection((Path("p.jsonl"),), None, {}))
    assert (len(cell.runs), [message in each for each in context.damage]) == (readable, [True])


@pytest.mark.parametrize("name", ["e.jsonl", "e.jsonl.gz"])
def test_an_empty_file_is_refused_beside_a_whole_one(lines, name):
    Path(name).touch()
    assert_refused(f"{name}:1: damaged (it is empty)", "whole.jsonl", name)


@pytest.mark.parametrize("pattern", ["runs/*/*.json", "plans/*.json"])
def test_a_damaged_file_in_a_folder_is_refused_until_run_mends_it(lines, pattern):
    nb.run(write_grid("."), jobs=1)
    path = next(Path("results/grid").glob(pattern))
    path.write_bytes(path.read_bytes()[:40])
    for source in ("results/grid", "grid.yaml"):
        assert_refused(f"{path}: damaged (", source)
    invoke("run", "grid.yaml", "-j", 1)
    assert invoke("export", "results/grid", "-o", "p.gz").exit_code == 0


def test_packs_that_were_joined_or_filtered_are_not_damaged(lines):
    unmarked = [json.dumps({k: v for k, v in json.loads(lines[0]).items() if k != "pack"}).encode()]
    for content, warned in ((lines * 2, False), (lines[::2], True), (unmarked, False)):
        Path("p.jsonl").write_bytes(b"".join(content))
        result = invoke("export", "p.jsonl", "-o", "out.gz")
        assert (result.exit_code, "removed or moved" in result.stderr) == (0, warned)


def test_the_gate_sees_runs_that_a_pack_has_lost(lines):
    Path("p.jsonl").write_bytes(b"".join(lines[1:]))
    result = invoke("check", "p.jsonl", "--baseline", "b.json")
    assert (result.exit_code, "it has 5 runs, and the baseline 6" in result.stdout) == (1, True)


def test_every_line_of_a_pack_is_a_record(lines):
    schema = validator("result")
    assert [schema.is_valid(json.loads(line)) for line in lines] == [True] * 6


def test_export_warns_of_the_chosen_runs_that_are_missing():
    nb.run(write_grid(".", budgets=[50, 60]), "out", jobs=1)
    next(path for path in files("out") if '"text":"60"' in path.read_text()).unlink()
    assert "lacks 1 planned run" in invoke("export", "out", "-o", "p.gz").stderr
    assert "lacks" not in invoke("export", "out", "-b", 50, "-o", "p.gz").stderr
