"""Where and when a run took place."""

import os
import platform
import subprocess
import time
from contextlib import suppress
from functools import cache

from noisebench._version import VERSION
from noisebench.experiment.record import Environment
from noisebench.kernels.cpu import simd


def environment_now() -> Environment:
    """The release, the host, the processor and the present time, for a run's record."""
    started = time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime())
    return Environment(VERSION, os.uname().nodename, _processor(), simd(), started)


@cache
def _processor() -> str:
    """The processor's model name, or failing that its architecture."""
    with suppress(OSError), open("/proc/cpuinfo") as facts:
        for line in facts:
            if line.startswith("model name"):
                return line.partition(":")[2].strip()
    if platform.system() == "Darwin":
        with suppress(OSError, subprocess.SubprocessError):
            command = ["sysctl", "-n", "machdep.cpu.brand_string"]
            return subprocess.check_output(command, text=True).strip()
    return platform.machine()
