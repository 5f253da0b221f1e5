"""The yardstick: three fixed workloads whose CPU times show how fast the machine is at present.

They use no code of noisebench or of a plug-in, so a regression there cannot slow them too. There
are three because a change of processor, or load on a shared core, slows some kinds of code more
than others. Baselines hold their times, so the workloads must never change.
"""

import hashlib
import math
import time
import zlib
from collections.abc import Callable

import numpy as np
from msgspec.structs import astuple

from noisebench.experiment.record import Yardstick

_INTERVAL = 0.025  # seconds for which a reading is used, which keeps the cost to 1-2%
# The gate counts runs that share a reading as one, and its grids are small. So the readings for a
# worker's first runs expire sooner, which costs it 0.1 s at most.
_FIRST_RUNS, _FIRST_INTERVAL = 400, 0.001

_TEXT = bytes(byte % 16 for byte in hashlib.shake_128(b"yardstick").digest(2000))
_TABLE = np.arange(2048, dtype=np.int32)
_POSITIONS = np.arange(2048, dtype=np.intp) * 769 % 2048
_FOUND = np.empty_like(_TABLE)


def _interpret() -> None:
    state = 0  # small integers are not allocated, so the state of the heap does not matter
    for byte in _TEXT[:1000]:
        state = (state + byte) & 127


def _look_up() -> None:
    for _ in range(10):
        _TABLE.take(_POSITIONS, out=_FOUND, mode="wrap")


def _compress() -> None:
    compressor = zlib.compressobj(6, zlib.DEFLATED, 11, 5)  # small tables, which need no new pages
    compressor.compress(_TEXT)
    compressor.flush()


def _cpu_seconds(workload: Callable[[], None]) -> float:
    """The shorter of two timings. The first also loads the caches, and either may be disturbed."""
    timings = []
    for _ in range(2):
        start = time.thread_time()
        workload()
        timings.append(time.thread_time() - start)
    return min(timings)


def read_yardstick() -> Yardstick | None:
    """Times the workloads. It returns None if the system's CPU clock is too coarse for them."""
    seconds = [round(_cpu_seconds(each), 9) for each in (_interpret, _look_up, _compress)]
    return Yardstick(*seconds) if min(seconds) > 0 else None


class YardstickReader:
    """Reads the yardstick between the runs of a worker. Short runs share a reading."""

    def __init__(self) -> None:
        self._reading: Yardstick | None = None
        self._expires = -math.inf
        self._runs = 0

    def recent(self) -> Yardstick | None:
        """The latest reading, or a new one if that is too old."""
        if time.monotonic() >= self._expires:
            self._reading = read_yardstick()
            interval = _FIRST_INTERVAL if self._runs < _FIRST_RUNS else _INTERVAL
            self._expires = time.monotonic() + interval
        return self._reading

    def since(self, before: Yardstick | None) -> Yardstick | None:
        """The yardstick of a run that has just ended: the mean of `before` and a recent reading."""
        self._runs += 1
        after = self.recent()
        if before is None or after is None or after is before:
            return after
        pairs = zip(astuple(before), astuple(after), strict=True)
        return Yardstick(*(round((first + second) / 2, 9) for first, second in pairs))
