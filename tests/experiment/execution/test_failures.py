import errno
import os
import resource
import signal
import subprocess
import tempfile
import time
from pathlib import Path

import pytest

import noisebench as nb
from noisebench.atomic_write import _temporary_in
from noisebench.errors import InputWarning
from noisebench.experiment.execution import resources
from noisebench.experiment.storage import completion
from tests.support.experiments import (
    call,
    edit,
    files,
    is_running,
    noted_pids,
    solutions,
    start,
    stored,
    wait_until,
    write_grid,
)

HANGING = ["sa", {"method": "unruly", "how": "hang"}]


@pytest.fixture(params=["in full", "skimmed"])
def reading(request, monkeypatch):
    if request.param == "skimmed":
        monkeypatch.setattr(completion, "FULL_DECODE_LIMIT", 0)


def hang(folder):
    """Starts a run of two workers, and returns once each hangs with a program of its own."""
    process = start(folder, "run", write_grid(".", methods=HANGING), "-o", "out", "-j", 2)
    wait_until(lambda: len(noted_pids(folder)) == 4)
    return process


def assert_resumes():
    Path("calm").touch()
    kept = solutions("out")
    assert nb.run("grid.yaml", "out").ran == 6 - len(kept)
    nb.run("grid.yaml", "undisturbed")
    assert kept.items() < solutions("out").items() == solutions("undisturbed").items()


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_stop_signal_keeps_what_is_finished_and_says_how_to_resume(number, tmp_path, unruly):
    process = hang(tmp_path)
    process.send_signal(number)
    _, said = process.communicate(timeout=10)
    assert process.returncode == 128 + number
    assert f"{len(files('out'))} of 6 runs are done and kept" in said
    assert "To resume: noisebench run grid.yaml -o out -j 2" in said
    wait_until(lambda: not any(map(is_running, noted_pids(tmp_path))), 5)
    assert {record["method"]["name"] for record in stored("out").values()} == {"sa"}
    assert_resumes()


def test_a_killed_parent_leaves_no_process(tmp_path, unruly):
    process = hang(tmp_path)
    process.kill()
    process.communicate(timeout=10)
    wait_until(lambda: not any(map(is_running, noted_pids(tmp_path))), 5)
    assert_resumes()


def test_kills_amid_writes_leave_only_whole_results(tmp_path):
    grid = write_grid(".", methods=["sa"], seeds=200)
    for _ in range(2):
        goal = len(files("out")) + 20
        process = start(tmp_path, "run", grid, "-o", "out", "-j", 2)
        wait_until(lambda goal=goal, it=process: len(files("out")) >= goal or it.poll() is not None)
        process.kill()
        process.communicate(timeout=10)
        assert all(record["status"] == "ok" for record in stored("out").values())
    nb.run(grid, "out")
    nb.run(grid, "undisturbed")
    assert solutions("out") == solutions("undisturbed")
    assert len(os.listdir("out/runs/tour")) == 200


@pytest.mark.parametrize(("how", "words"), [("kill", "signal 9"), ("exit", "status 7")])
def test_a_crash_fails_its_own_run_alone(how, words, unruly):
    methods = ["sa", {"method": "unruly", "how": how}, "descent"]
    summary = nb.run(write_grid(".", methods=methods, seeds=8), "out", jobs=2)
    assert (summary.done, summary.failed, summary.missing) == (16, 8, 0)
    for record in stored("out").values():
        assert (words in (record["error"] or "")) == (record["method"]["name"] == "unruly")


def test_the_draft_of_a_dead_writer_is_removed_and_that_of_a_live_one_kept():
    nb.run(write_grid("."), "out")
    gone = subprocess.Popen(["true"])
    gone.wait()
    live = Path(_temporary_in("out/runs/tour"))
    dead = live.with_name(live.name.replace(f"-{os.getpid()}-", f"-{gone.pid}-"))
    foreign, old = (live.with_name(f".{c * 8}-{gone.pid}-{'0' * 12}.tmp") for c in "01")
    for temporary in (live, dead, foreign, old):
        temporary.write_text('{"format": 1, "id"')
    os.utime(old, (0, time.time() - 10**6))
    assert nb.run("grid.yaml", "out").done == len(nb.load_results("out")) == 3
    assert set(Path("out/runs/tour").glob(".*")) == {live, foreign}


def test_a_disk_that_fills_up_gives_one_message(tmp_path):
    grid = write_grid(".", instances=[{"generate": "tsp-uniform", "n": 900}], seeds=40)

    def limit():  # the plan fits, a result does not
        resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))

    process = start(tmp_path, "run", grid, "-o", "out", "-j", 2, preexec_fn=limit)
    _, said = process.communicate(timeout=60)
    assert process.returncode == 2
    assert said.count(os.strerror(errno.EFBIG)) == 1
    assert "Traceback" not in said
    assert not [path for path in Path("out/runs").rglob("*") if path.is_file()]


def test_a_read_only_folder_gives_one_message_before_any_run():
    nb.run(write_grid("."))  # imports all that the command needs
    user = os.geteuid()
    with tempfile.TemporaryDirectory() as folder:
        grid = write_grid(folder)
        grid.chmod(0o444)
        os.chmod(folder, 0o555)
        os.seteuid(user or 65534)  # root may write anywhere
        try:
            refused = call("run", grid, "-o", folder)
        finally:
            os.seteuid(user)
    assert refused.exit_code == 2
    assert refused.stderr.startswith(f"error: {folder}/runs: cannot write: Permission denied")
    assert refused.stderr.count("\n") == 1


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


def test_several_processes_share_a_folder(tmp_path):
    grid = write_grid(".", seeds=80)
    processes = [start(tmp_path, "run", grid, "-o", "out", "--force") for _ in range(3)]
    for process in processes:
        _, said = process.communicate(timeout=60)
        assert (process.returncode, "warning" in said) == (0, False)
    nb.run(grid, "alone")
    assert solutions("out") == solutions("alone")


@pytest.fixture
def machine(tmp_path, monkeypatch):
    """Lays out the files in which Linux tells of memory and control groups."""
    monkeypatch.setattr(resources, "_ROOT", tmp_path)
    for name in (*resources._ALLOCATIONS, "SLURM_MEM_PER_NODE", "SLURM_MEM_PER_CPU"):
        monkeypatch.delenv(name, raising=False)

    def lay(contents):
        for name, text in contents.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text)

    return lay


@pytest.mark.parametrize(
    "contents",
    [
        {"proc/meminfo": f"MemTotal: 99999999 kB\nMemAvailable: {700 << 10} kB\n"},
        {
            "proc/self/cgroup": "0::/job/step\n",
            "sys/fs/cgroup/job/step/memory.max": "max\n",
            "sys/fs/cgroup/job/memory.max": str(1000 << 20),
            "sys/fs/cgroup/job/memory.stat": f"anon {300 << 20}\nfile {600 << 20}\n",
        },
        {
            "proc/self/cgroup": "4:memory:/job\n",
            "sys/fs/cgroup/memory/job/memory.limit_in_bytes": str(700 << 20),
        },
    ],
)
def test_workers_fit_in_memory(contents, machine):
    machine(contents)
    with pytest.warns(InputWarning, match="using 2 of 8 workers"):
        assert resources.count_workers(8, 100, 200 << 20) == 2


def test_workers_stay_within_the_allocation(machine, monkeypatch):
    machine({"proc/self/cgroup": "0::/\n", "sys/fs/cgroup/cpu.max": "50000 100000\n"})
    assert resources.count_workers(None, 100, 0) == 1
    assert resources.count_workers(5, 100, 0) == 5
    assert resources.count_workers(5, 2, 0) == 2
    monkeypatch.setenv("SLURM_CPUS_PER_TASK", "3")
    assert "on 3 workers" in call("run", write_grid(".", seeds=9), "-j", 8).stderr
