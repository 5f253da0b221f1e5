"""Runs a method on an instance, within a budget."""

from collections.abc import Callable
from typing import Any

from noisebench.errors import InputError
from noisebench.kernels.clock import Clock
from noisebench.kernels.random import Random
from noisebench.kernels.solved import Solved
from noisebench.methods.base.live import LiveRun, Snapshot
from noisebench.methods.base.method import Method
from noisebench.methods.base.outcome import Outcome
from noisebench.methods.base.params import Params
from noisebench.methods.base.reduced import restored
from noisebench.methods.base.relaxation import relaxation_for, search_relaxed_first
from noisebench.methods.base.run import Files, Run
from noisebench.methods.base.size_search import search_sizes
from noisebench.problems import Instance, Solution
from noisebench.problems.protocols import has_ability
from noisebench.problems.protocols.size_search import SizeSearch
from noisebench.problems.registry import reduction_of


class Setup:
    """A method with its parameters on an instance, checked and prepared for any number of runs.

    If the instance has a reduction, the method sees only that.

    Args:
        method: The method.
        params: Its parameters, an object of its class `method.params`.
        instance: What it solves.

    Raises:
        InputError: If the method cannot run on this instance.
    """

    def __init__(self, method: Method, params: Params, instance: Instance) -> None:
        for _, fault in method.faults_on(instance, params):
            raise InputError(fault)
        self.method, self.params, self.instance = method, params, instance
        self._reduction = reduction = reduction_of(instance)
        self._searched = searched = reduction.instance if reduction else instance
        self._relaxed = relaxed = relaxation_for(method, reduction)
        for each in filter(None, (searched, relaxed)):
            each.prepare()
            each.neighbourhood_size(params.neighbourhood_on(each))  # which may build tables too
        self._start_seconds = params.prepare(relaxed or searched)
        self._sizes = searched if has_ability(searched, SizeSearch) else None

    def run(
        self,
        *,
        trials: int | None = None,
        seconds: float | None = None,
        seed: int = 0,
        start: Solution | None = None,
        files: Files | None = None,
        watch: Callable[[Snapshot], None] | None = None,
        follow: Callable[[LiveRun], None] | None = None,
        on_start: Callable[[], None] | None = None,
    ) -> Outcome:
        """Runs the method once.

        Args:
            trials: The budget, if it is in trials.
            seconds: The budget, if it is in CPU time.
            seed: Chooses the random numbers, together with the instance.
            start: The solution in the start file, if the parameters name one.
            files: The file formats, if the method talks to other programs.
            watch: Is called about ten times a second, outside the budget.
            follow: Is called as often, and at the start. It pays only for the looks that it takes.
            on_start: Is called just before the budget begins.

        Raises:
            InputError: If the method cannot run with this kind of budget.
            UnsolvedError: If it finds no valid solution, as can happen where roads are missing.
        """
        method, params, given, reduction = self.method, self.params, self.instance, self._reduction
        if seconds is None and (trials is None or method.needs_time):
            unit = "time, such as 10s" if method.needs_time else "trials or in time"
            raise InputError(f"{method.name} needs a budget in {unit}")
        if reduction and start is not None:
            start = reduction.reduce(start)
        random = Random(seed, given.stream)
        if on_start:
            on_start()
        clock = Clock(trials, seconds)
        # A slow start is built once in a process, but is part of the cost of every run from it.
        clock.charge(self._start_seconds)
        run = Run(self._searched, clock, random, start, files, seed)

        if watch or follow:
            live = LiveRun(run, given, reduction)

            def show() -> None:
                live.note_work()
                if follow:
                    follow(live)
                if watch and (snapshot := live.look()):
                    watch(snapshot)

            clock.watcher = show
            if follow:
                follow(live)
        try:
            if self._sizes:
                search_sizes(self._sizes, method, params, run)
            elif reduction and self._relaxed:
                search_relaxed_first(reduction, method, params, run)
            else:
                method.function(run, params)
        except Solved as end:
            run.offer(end.solution)
        finally:
            clock.watcher = None
        if self._start_seconds and clock.timed:
            run.details["start_seconds"] = round(self._start_seconds, 6)
        return restored(run.outcome(), reduction, given) if reduction else run.outcome()


def execute(method: Method, params: Params, instance: Instance, **options: Any) -> Outcome:
    """Runs a method once. The arguments are those of `Setup`, and the options those of `run`."""
    return Setup(method, params, instance).run(**options)
