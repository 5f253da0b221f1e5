import threading
from itertools import count
from pathlib import Path

import pytest

from noisebench.experiment.storage import bulk_read
from tests.support.experiments import wait_until

CONTENTS = {str(k): b"%d" % k * (30_000 if k == 100 else 1) for k in range(200)}


@pytest.fixture
def readers(monkeypatch):
    """Writes the files, and returns the set of threads that go on to read them."""
    for name, content in CONTENTS.items():
        Path(name).write_bytes(content)
    read_file, threads, several = bulk_read.read_file, set(), threading.Event()

    def noted(path):
        threads.add(thread := threading.current_thread())
        if len(threads) > 2:
            several.set()
        # A pool's first thread waits for a second, or it might do all the work alone.
        assert thread is threading.main_thread() or several.wait(60)
        return read_file(path)

    monkeypatch.setattr(bulk_read, "read_file", noted)
    return threads


def test_slow_files_are_read_by_several_threads_and_come_in_order(readers, monkeypatch):
    monkeypatch.setattr(bulk_read, "_waits", count(step=1000).__next__)
    assert list(bulk_read.read_files([*CONTENTS, "gone"])) == [*CONTENTS.items(), ("gone", None)]
    assert len(readers) > 2


def test_cached_files_are_read_without_threads(readers, monkeypatch):
    monkeypatch.setattr(bulk_read, "_waits", lambda: 0)
    assert list(bulk_read.read_files(CONTENTS)) == list(CONTENTS.items())
    assert readers == {threading.main_thread()}


def test_blocking_counts_as_a_wait():
    before = bulk_read._waits()
    assert wait_until(lambda: bulk_read._waits() > before)  # it sleeps between its looks
