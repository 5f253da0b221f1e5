"""Where, when and with which code a run took place."""

import os
import platform
import time
import zlib
from contextlib import suppress
from functools import cache, lru_cache
from pathlib import Path

from noisebench._version import VERSION
from noisebench.experiment.record import Environment
from noisebench.experiment.storage.bulk_read import read_file
from noisebench.kernels.cpu import simd


def environment_now() -> Environment:
    """The release, the host, the processor and the present time, for a run's record."""
    return _environment_at(utc_now())


@lru_cache(1)
def _environment_at(started: str) -> Environment:
    return Environment(VERSION, os.uname().nodename, _processor(), simd(), started)


def utc_now() -> str:
    """The present time in UTC, to the second, as a text that sorts by time."""
    return _utc_text(int(time.time()))


@lru_cache(1)
def _utc_text(second: int) -> str:
    return time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime(second))


@cache
def search_code_digest() -> str:
    """A checksum of the installed kernels, problems and methods, to notice that they changed."""
    package, checksum = Path(__file__).parents[2], 0
    for part in ("kernels", "problems", "methods"):
        for folder, inner, names in os.walk(package / part):
            inner[:] = sorted(set(inner) - {"__pycache__"})
            for name in sorted(names):
                if name.endswith((".py", ".so")):
                    checksum = zlib.crc32(read_file(f"{folder}/{name}"), checksum)
    return f"{checksum:08x}"


@cache
def _processor() -> str:
    """The processor's model name, or failing that its architecture."""
    with suppress(OSError), open("/proc/cpuinfo") as facts:
        for line in facts:
            if line.startswith("model name"):
                return line.partition(":")[2].strip()
    if platform.system() == "Darwin":
        import subprocess

        with suppress(OSError, subprocess.SubprocessError):
            command = ["sysctl", "-n", "machdep.cpu.brand_string"]
            return subprocess.check_output(command, text=True).strip()
    return platform.machine()
