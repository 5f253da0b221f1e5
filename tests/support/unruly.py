"""Methods that misbehave on purpose. Run as a module, this is the command with them added."""

import os
import signal
import subprocess
import time
from pathlib import Path

from noisebench.cli import main
from noisebench.methods.base.method import method
from noisebench.methods.base.params import Params
from noisebench.methods.registry import all_methods


class UnrulyParams(Params, frozen=True, kw_only=True):
    """How `unruly` misbehaves: "raise", "exit", "kill", "hang" or "none"."""

    how: str = "none"


@method("unruly")
def unruly(run, params: UnrulyParams):
    """Misbehaves unless the working folder has a file named calm."""
    how = "none" if os.path.exists("calm") else params.how
    if how == "raise":
        raise ValueError("out of luck")
    if how == "exit":
        os._exit(7)
    if how == "kill":
        os.kill(os.getpid(), signal.SIGKILL)
    if how == "hang":
        child = subprocess.Popen(["sleep", "600"])
        for pid in (child.pid, os.getpid()):
            Path(f"pid-{pid}").touch()
        time.sleep(600)  # far beyond the tests' watchdogs, so only a signal ends it in time
    run.offer(range(run.instance.n))


@method("launcher", runs_programs=True, needs_time=True)
def launcher(run, params: Params):
    """Passes its instance and a solution through files."""
    path = run.files.write_instance(run.instance, Path.cwd())
    path.with_suffix(".txt").write_text(" ".join(map(str, range(run.instance.n))))
    run.offer(run.files.read_solution(path.with_suffix(".txt"), run.instance))


METHODS = {each.name: each for each in (unruly, launcher)}

if __name__ == "__main__":
    all_methods().update(METHODS)
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background shell job ignores it
    main()
