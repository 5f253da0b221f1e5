from itertools import count
from types import SimpleNamespace

import noisebench as nb
from noisebench.experiment.execution import yardstick
from noisebench.experiment.record import Yardstick
from tests.support.experiments import call, stored, write_grid


def test_short_runs_come_to_share_a_reading_and_a_long_one_gets_the_mean_of_two(monkeypatch):
    clock, numbers = SimpleNamespace(monotonic=lambda: now), count(1)
    monkeypatch.setattr(yardstick, "time", clock)
    monkeypatch.setattr(yardstick, "read_yardstick", lambda: Yardstick(*[next(numbers)] * 3))
    monkeypatch.setattr(yardstick, "_FIRST_RUNS", 2)
    reader, now, found = yardstick.YardstickReader(), 0.0, []
    for seconds in (0.002, 0.002, 0.002, 0.002, 5, 0.002):
        before = reader.recent()
        now += seconds
        found.append(reader.since(before).lookup)
    assert found == [1.5, 2.5, 3, 3, 3.5, 4]


def test_a_coarse_clock_gives_no_yardstick(monkeypatch):
    monkeypatch.setattr(yardstick, "time", SimpleNamespace(thread_time=lambda: 0.01))
    assert yardstick.read_yardstick() is None


def test_stored_runs_keep_the_yardstick_and_still_verify(monkeypatch):
    monkeypatch.setattr(yardstick, "read_yardstick", lambda: Yardstick(1.0, 2.0, 3.0))
    nb.run(write_grid("."), "out", jobs=1)
    expected = {"interpreter": 1, "lookup": 2, "compression": 3}
    assert [record["yardstick"] for record in stored("out").values()] == [expected] * 3
    assert call("verify", "out", "--rerun", "-j", 1).exit_code == 0
