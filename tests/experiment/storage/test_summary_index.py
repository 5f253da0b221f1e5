import json
import multiprocessing
import os
import shutil
import time
from pathlib import Path
from types import SimpleNamespace

import pytest

import noisebench as nb
from noisebench.errors import InputError
from noisebench.experiment.storage import completion, scan, summary_index
from noisebench.experiment.storage.pack import read_pack
from noisebench.experiment.storage.store import result_files, study_folders
from noisebench.experiment.storage.summary_index import SummaryIndex
from noisebench.forking import Fork
from tests.support.experiments import TOUR, call, edit, files, write_grid

INDEX = Path("out/.index")
REPORT = ("report", "out", "--format", "json")
STATUS = ("status", "grid.yaml", "-o", "out", "--json")


def await_next_tick():
    """Returns once the file system's clock has moved on, so that all files so far are settled."""
    probe = Path("tick")
    probe.touch()
    before = probe.stat().st_ctime_ns
    while probe.stat().st_ctime_ns == before:
        time.sleep(0.001)
        probe.touch()


@pytest.fixture(autouse=True)
def read(monkeypatch):
    """Makes a study of six runs that is worth an index. Returns the files that a scan has read."""
    nb.run(write_grid(".", methods=["descent", "sa"]), "out", jobs=1)
    await_next_tick()
    paths, reader = [], scan.read_with_status
    monkeypatch.setattr(scan, "LEAST_INDEXED", 1)
    monkeypatch.setattr(scan, "read_with_status", lambda path: paths.append(path) or reader(path))
    return paths


def said(*command):
    result = call(*command)
    return result.exit_code, result.stdout, result.stderr


def said_without_summaries(*command):
    """What a command says if it reads every file whole."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(scan.Scan, "summaries", lambda _, files, kind: [None] * len(files))
        return said(*command)


@pytest.mark.parametrize(
    "command",
    [
        *(("report", "out", "--format", form) for form in ("table", "csv", "json", "latex")),
        ("report", "grid.yaml", "--results", "out"),
        STATUS,
    ],
)
def test_a_second_look_reads_no_run_and_says_the_same(command, read):
    edit(files("out")[0], details={"effort": 12.0, "preparation_only": True})
    await_next_tick()
    expected = said_without_summaries(*command)
    assert expected[0] == 0
    assert said(*command) == expected
    assert len(read) == 6
    assert said(*command) == expected
    assert len(read) == 6


def rewrite_in_place(path):
    """Fails a run, and leaves its file with the same inode, size and time of modification."""
    before = path.stat()
    content = path.read_bytes().replace(b'"status":"ok"', b'"status":"failed"')
    with path.open("r+b") as file:
        file.write(content.replace(b'"gap":null,', b" " * 7))
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert path.stat().st_size == before.st_size


def replace_by_another_run(path):
    os.replace(shutil.copy2(files("out")[1], "copy"), path)


CHANGES = {
    "rewritten": rewrite_in_place,
    "replaced": replace_by_another_run,
    "deleted": Path.unlink,
    "cut short": lambda path: os.truncate(path, 100),
    "newer": lambda path: edit(path, format=2),
    "added": lambda _: nb.run(write_grid(".", methods=["descent", "sa"], seeds=4), "out", jobs=1),
}


@pytest.mark.parametrize("command", [REPORT, STATUS])
@pytest.mark.parametrize("change", CHANGES)
def test_a_change_of_the_files_is_noticed(command, change):
    before = said(*command)
    CHANGES[change](files("out")[0])
    expected = said_without_summaries(*command)
    assert expected != before
    assert [said(*command), said(*command)] == [expected] * 2


@pytest.mark.parametrize("trials", [[1, 2], [1], [1, 2.5], [1, "2"], [1, 10**400], None])
def test_an_odd_trace_is_judged_as_in_a_whole_record(trials):
    path = files("out")[0]
    record = json.loads(path.read_text())
    record["trace"] = {"trials": trials, "seconds": [0, 1e-6], "value": [1e9, record["value"]]}
    path.write_text(json.dumps(record, separators=(",", ":")))
    for command in (REPORT, (*REPORT, "--target", 50)):
        assert said(*command) == said_without_summaries(*command)


def test_a_file_is_not_indexed_in_the_tick_of_its_last_change(monkeypatch, read):
    newest = max((path.stat() for path in files("out")), key=lambda status: status.st_ctime_ns)
    monkeypatch.setattr(summary_index, "require_writable", lambda _: newest)
    said(*REPORT)
    read.clear()
    said(*REPORT)
    late = [str(path) for path in files("out") if path.stat().st_ctime_ns == newest.st_ctime_ns]
    assert read == late


def test_a_file_on_another_file_system_must_be_older_by_a_margin():
    index, now = SummaryIndex(Path("out"), "done", completion.SECONDS), time.time_ns()
    ages = [SimpleNamespace(st_dev=-1, st_ctime_ns=now - s * 10**9) for s in (5, 3600)]
    assert list(map(index.is_settled, ages)) == [False, True]


@pytest.mark.parametrize(
    "spoil",
    [
        lambda content: b"",
        lambda content: content[:-20],
        lambda content: content.replace(b"descent", b"dessert"),
        lambda content: content.replace(nb.__version__.encode(), b"9.9.9", 1),
    ],
    ids=["empty", "cut short", "corrupt", "of another version"],
)
def test_a_spoilt_index_is_made_again_in_silence(spoil, read):
    expected, file = said(*REPORT), INDEX / "runs"
    file.write_bytes(spoil(file.read_bytes()))
    assert [said(*REPORT), said(*REPORT)] == [expected] * 2
    assert len(read) == 12


def test_a_folder_that_takes_no_index_is_reported_all_the_same():
    INDEX.write_text("in the way")
    assert said(*REPORT) == said_without_summaries(*REPORT)
    assert INDEX.read_text() == "in the way"


@pytest.mark.parametrize("refusing", ["require_writable", "write_whole"])
def test_an_index_that_cannot_be_written_is_still_used(refusing, monkeypatch, read):
    def refuse(*_):
        raise PermissionError  # permissions would not stop the superuser

    said(*REPORT)
    before = (INDEX / "runs").read_bytes()
    edit(files("out")[0], value=1)
    await_next_tick()
    monkeypatch.setattr(summary_index, refusing, refuse)
    read.clear()
    assert said(*REPORT) == said_without_summaries(*REPORT)
    assert read == [str(files("out")[0])]
    assert (INDEX / "runs").read_bytes() == before


def test_two_reports_at_once_agree_and_leave_one_whole_index(monkeypatch, read):
    expected, both = said_without_summaries(*REPORT), multiprocessing.Barrier(2, timeout=60)
    replace = os.replace

    def replace_together(*paths):
        both.wait()
        replace(*paths)

    def report(send):
        monkeypatch.setattr(os, "replace", replace_together)
        send(said(*REPORT))

    with Fork(report) as first, Fork(report) as second:
        assert [*first.messages(), *second.messages()] == [expected] * 2
    assert sorted(os.listdir(INDEX)) == [".gitignore", "runs"]
    assert said(*REPORT) == expected
    assert not read


@pytest.fixture
def shards(monkeypatch, read):
    """Makes the study again in two shards, as if it were very large."""
    shutil.rmtree("out")
    monkeypatch.setattr(completion, "FULL_DECODE_LIMIT", 0)
    writable = summary_index.require_writable
    monkeypatch.setattr(
        summary_index, "require_writable", lambda folder: await_next_tick() or writable(folder)
    )
    for shard in ("0/2", "1/2"):
        said("run", "grid.yaml", "-o", "out", "-j", 1, "--shard", shard)
    read.clear()


def test_the_first_status_merges_what_the_shards_noted_and_reads_no_run(shards, read):
    assert len(list(INDEX.glob("heads.*"))) == 2
    assert [said(*STATUS), said(*STATUS)] == [said_without_summaries(*STATUS)] * 2
    assert sorted(os.listdir(INDEX)) == [".gitignore", "heads"]
    assert not read


def test_a_change_since_a_shard_noted_its_runs_is_noticed(shards):
    rewrite_in_place(files("out")[0])
    assert json.loads(said(*STATUS)[1])["done"] == 5


def test_a_moved_folder_keeps_its_index_and_a_copy_does_not(read):
    said(*REPORT)
    os.rename("out", "moved")
    said("report", "moved")
    assert len(read) == 6
    shutil.copytree("moved", "copied")
    said("report", "copied")
    assert len(read) == 12


def test_two_grids_share_an_index_and_entries_of_replaced_files_go(read):
    nb.run(write_grid(".", "other.yaml", instances=[TOUR | {"n": 9, "name": "nine"}]), "out")
    await_next_tick()
    for grid in ["grid.yaml", "other.yaml"] * 2:
        said("status", grid, "-o", "out")
    assert len(read) == 9
    for path in files("out"):
        path.touch()
    await_next_tick()
    said(*STATUS)
    assert len(SummaryIndex(Path("out"), "done", completion.SECONDS).entries) == 6


def test_what_only_a_full_decoding_finds_is_not_hidden_by_an_index_of_heads(monkeypatch):
    edit(files("out")[0], trials=-1)
    await_next_tick()
    with monkeypatch.context() as patch:
        patch.setattr(completion, "FULL_DECODE_LIMIT", 0)
        assert json.loads(said(*STATUS)[1])["done"] == 6
    assert json.loads(said(*STATUS)[1])["done"] == 5


def test_an_index_is_no_run_no_study_and_no_pack():
    before = list(result_files("out"))
    said(*REPORT)
    assert list(result_files("out")) == before
    assert study_folders(INDEX) == []
    with pytest.raises(InputError, match="not a pack"):
        list(read_pack(INDEX / "runs"))


@pytest.mark.parametrize("command", [("run", "grid.yaml", "-o", "out"), ("verify", "out", "-j", 1)])
def test_commands_that_answer_for_the_files_make_no_index_of_a_small_study(command):
    assert said(*command)[0] == 0
    assert not INDEX.exists()


@pytest.mark.parametrize("command", [REPORT, (*REPORT, "--target", 5), STATUS])
def test_several_processes_find_what_one_does(command, monkeypatch, read):
    os.truncate(files("out")[1], 100)
    edit(files("out")[2], status="failed", error="broken")
    edit(files("out")[3], value=10**30)
    expected = said_without_summaries(*command)
    monkeypatch.setattr(scan, "CHUNK", 1)
    monkeypatch.setattr("noisebench.experiment.execution.resources.cores", lambda: 2)
    monkeypatch.setattr("noisebench.experiment.execution.resources.allocation", lambda: None)
    assert said(*command) == expected
    assert not read
    assert said(*command) == expected
