import errno
import os
import resource
import signal
import tempfile
from pathlib import Path

import pytest

import noisebench as nb
from tests.support.experiments import (
    call,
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
    _, said = process.communicate(timeout=60)
    assert process.returncode == 128 + number
    assert f"{len(files('out'))} of 6 runs are done and kept" in said
    assert "To resume: noisebench run grid.yaml -o out -j 2" in said
    wait_until(lambda: not any(map(is_running, noted_pids(tmp_path))))
    assert {record["method"]["name"] for record in stored("out").values()} == {"sa"}
    assert_resumes()


def test_a_killed_parent_leaves_no_process(tmp_path, unruly):
    process = hang(tmp_path)
    process.kill()
    process.communicate(timeout=60)
    wait_until(lambda: not any(map(is_running, noted_pids(tmp_path))))
    assert_resumes()


def test_kills_amid_writes_leave_only_whole_results(tmp_path):
    grid = write_grid(".", methods=["sa"], seeds=200)
    for _ in range(2):
        goal = len(files("out")) + 20
        process = start(tmp_path, "run", grid, "-o", "out", "-j", 2)
        wait_until(lambda goal=goal, it=process: len(files("out")) >= goal or it.poll() is not None)
        process.kill()
        process.communicate(timeout=60)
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
