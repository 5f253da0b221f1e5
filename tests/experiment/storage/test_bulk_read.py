import threading
import time
from pathlib import Path

from noisebench.experiment.storage import bulk_read


def test_slow_files_are_read_by_several_threads_and_come_in_order(monkeypatch):
    contents = {str(k): b"%d" % k * (30_000 if k == 100 else 1) for k in range(200)}
    for name, content in contents.items():
        Path(name).write_bytes(content)
    read_file, threads = bulk_read.read_file, set()

    def slowly(path):
        threads.add(threading.get_ident())
        time.sleep(0.001)
        return read_file(path)

    monkeypatch.setattr(bulk_read, "read_file", slowly)
    assert list(bulk_read.read_files([*contents, "gone"])) == [*contents.items(), ("gone", None)]
    assert len(threads) > 2
