"""Keeps a process's one-off costs out of its first run.

Methods import kernels and SciPy on first use. That can take longer than a whole time budget, and
would fall on whichever seed came first. So each method first runs on a toy instance.
"""

import sys
import warnings
from contextlib import suppress

from noisebench.kernels.clock import Clock
from noisebench.kernels.random import Random
from noisebench.methods.base.execute import execute
from noisebench.methods.base.method import Method
from noisebench.methods.base.params import Params
from noisebench.problems import Instance
from noisebench.problems.registry import BUILT_IN

_warmed_up: set[tuple[object, ...]] = set()


def warm_up(method: Method, params: Params, instance: Instance) -> None:
    """Runs a method briefly on a toy instance, once a process for each problem and code path.

    Only built-in methods are warmed up, since others may have side effects.
    """
    built_in = method.function.__module__.startswith("noisebench.") and not method.runs_programs
    # Parameters that are words choose between code paths, and so imports. Numbers seldom do.
    words = (
        v for field in params.__struct_fields__ if isinstance(v := getattr(params, field), str)
    )
    key = (method.name, instance.problem, *words)
    if key in _warmed_up or not built_in:
        return
    _warmed_up.add(key)
    with suppress(Exception), warnings.catch_warnings(action="ignore"):  # the real run reports them
        # A plug-in's problem has no toy. Any other loads the code that all problems share.
        toy = BUILT_IN.get(instance.problem, BUILT_IN["lop"]).toy()
        search = toy.neighbourhood(toy.neighbourhoods()[0], Clock(), Random(0))
        search.randomise()
        start = search.solution()  # in case the parameters name a start file
        trials, seconds = (None, 0.01) if method.needs_time else (500, None)
        for _ in range(3):  # an import can use up the time before the next one is reached
            modules = len(sys.modules)
            execute(method, params, toy, trials=trials, seconds=seconds, start=start)
            if trials or len(sys.modules) == modules:
                break
