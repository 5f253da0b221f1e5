import gzip
import os
from concurrent.futures import ThreadPoolExecutor

import pytest
from click.testing import CliRunner

import noisebench as nb
from noisebench import catalog
from noisebench.catalog import download
from noisebench.cli.main import main


def test_a_name_is_downloaded_once_and_then_comes_from_the_cache(server, tmp_path):
    assert catalog.locate("toy1") is None
    assert [nb.load(name).source for name in ("toy1", "TOY1")] == ["toy1", "toy1"]
    assert catalog.locate("toy1") == tmp_path / "cache/toys/toy1.tsp"
    assert server.requests == ["/toy1.tsp"]


def test_the_command_fetches_a_set_and_prints_progress_and_paths(server, tmp_path):
    result = CliRunner().invoke(main, ["fetch", "toys", "toy[12]"])
    assert result.stdout.split() == [str(tmp_path / f"cache/toys/toy{k}.tsp") for k in range(1, 6)]
    assert result.stderr.count("received toy") == len(server.requests) == 5


@pytest.mark.parametrize("failure", [500, 429, "cut", "wrong", "endless"])
def test_transient_failures_are_tried_again(server, failure):
    server.script += [failure, failure]
    assert catalog.fetch(["toy1"])["toy1"].read_bytes() == server.content
    assert len(server.requests) == 3


@pytest.mark.parametrize(
    ("failure", "attempts", "cause"),
    [
        (404, 1, "HTTP 404"),
        (503, 3, "HTTP 503"),
        ("cut", 3, "only 50 of"),
        ("wrong", 3, "checksum is wrong"),
        ("endless", 3, "more than the file's"),
    ],
)
def test_a_lasting_failure_leaves_no_file_and_stops_no_other(
    server, tmp_path, failure, attempts, cause
):
    server.script += [failure] * attempts
    with pytest.raises(nb.InputError, match=f"toy1 is not on this machine.*{cause}"):
        catalog.fetch(["toy1", "toy2"])
    assert server.requests == ["/toy1.tsp"] * attempts + ["/toy2.tsp"]
    assert os.listdir(tmp_path / "cache/toys") == ["toy2.tsp"]


def test_a_silent_server_times_out(server, monkeypatch):
    monkeypatch.setattr(download, "SILENCE_SECONDS", 0.05)
    server.script += ["silent"] * 3
    with pytest.raises(nb.InputError, match="timed out"):
        catalog.fetch(["toy1"])


def test_a_dead_server_is_not_asked_for_a_whole_set(server):
    server.script += [503] * 100
    with pytest.raises(nb.InputError, match=r"toy5 .* not tried"):
        catalog.fetch(["toys"])
    assert len(server.requests) == 9


def test_parallel_jobs_share_the_cache(server, tmp_path):
    with ThreadPoolExecutor(4) as pool:
        contents = set(pool.map(lambda _: catalog.fetch(["toy1"])["toy1"].read_bytes(), range(12)))
    assert contents == {server.content}
    assert os.listdir(tmp_path / "cache/toys") == ["toy1.tsp"]


def test_a_damaged_file_in_the_cache_is_replaced(server):
    catalog.fetch(["toy1"])["toy1"].write_bytes(server.content[:-20])
    assert catalog.fetch(["toy1"])["toy1"].read_bytes() == server.content


def test_offline_it_says_which_file_to_put_where(server, monkeypatch, tmp_path):
    monkeypatch.setenv("NOISEBENCH_OFFLINE", "1")
    result = CliRunner().invoke(main, ["fetch", "toy1"])
    assert result.exit_code == 2
    assert f"Save {catalog.find('toy1').url}\n  as {tmp_path}/cache/toys/toy1.tsp" in result.stderr
    assert server.requests == []


def test_data_folders_come_first_and_only_the_right_content_counts(server, monkeypatch, tmp_path):
    for folder in ("a", "b/deep"):
        (tmp_path / folder).mkdir(parents=True)
    (tmp_path / "a/loop").symlink_to(tmp_path / "a")
    (tmp_path / "a/toy1.tsp").write_bytes(server.content.replace(b"30 30", b"30 31"))
    monkeypatch.setenv("NOISEBENCH_DATA", f"{tmp_path}/a{os.pathsep}{tmp_path}/b")
    monkeypatch.setenv("NOISEBENCH_OFFLINE", "1")
    with pytest.raises(nb.InputError, match=r"a/toy1\.tsp has its name but not its content"):
        nb.load("toy1")
    resaved = tmp_path / "b/deep/Toy1.tsp.gz"
    resaved.write_bytes(gzip.compress(server.content.replace(b"\n", b"\r\n")))
    assert catalog.locate("toy1") == resaved
