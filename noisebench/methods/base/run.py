"""One run of a method: what the method is given, and what is made of its work."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Protocol

from numpy.typing import ArrayLike

from noisebench.errors import InputError
from noisebench.kernels.clock import Clock
from noisebench.kernels.neighbourhood import Neighbourhood
from noisebench.kernels.random import Random
from noisebench.kernels.solved import Solved
from noisebench.kernels.trace import Trace
from noisebench.methods.base.method import Method
from noisebench.methods.base.outcome import Outcome, TraceData, best_so_far
from noisebench.methods.base.params import Params, SearchParams
from noisebench.problems import Instance, Solution, Value
from noisebench.problems.protocols.size_search import SizeSearch


class Files(Protocol):
    """The file formats, for methods that talk to other programs."""

    folder: Path  # the grid's, to which its paths are relative

    def write_instance(self, instance: Instance, folder: Path) -> Path: ...

    def read_solution(self, path: Path, instance: Instance) -> Solution: ...


@dataclass(frozen=True)
class Snapshot:
    """Where a run stands."""

    solution: Solution
    value: Value
    trials: int
    seconds: float
    progress: float


class Run:
    """A method's view of its run. The result is the best solution of any search or offer."""

    def __init__(
        self,
        instance: Instance,
        clock: Clock,
        random: Random,
        start: Solution | None = None,
        files: Files | None = None,
        seed: int = 0,
    ) -> None:
        self.instance = instance
        self.clock = clock
        self.random = random
        self.files = files
        self.seed = seed  # for other programs; a method draws from `random`
        self.details: dict[str, Any] = {}
        self._trace = Trace(clock)
        self._start = start
        self._searches: list[Neighbourhood] = []
        self._seconds = 0.0
        self._offered: tuple[Value, Solution] | None = None
        self._final: tuple[Solution, TraceData] | None = None

    def search(self, params: Params, neighbourhood: str | None = None) -> Neighbourhood:
        """A new search, at the start and in the neighbourhood that the parameters name."""
        name = neighbourhood or params.neighbourhood_on(self.instance)
        search = self.instance.neighbourhood(name, self.clock, self.random)
        return self.adopt(search, self.first_solution(params))

    def adopt(self, search: Neighbourhood, start: Solution | None) -> Neighbourhood:
        """Makes a search one of this run's, and takes it to a start, or else to a random one."""
        search.trace = self._trace
        if start is None:
            search.randomise()
        else:
            search.load(start)
        self._searches.append(search)
        return search

    def first_solution(self, params: Params) -> Solution | None:
        """The start that the parameters name, or None for a random one."""
        if not isinstance(params, SearchParams) or params.start == "random":
            return None
        if params.start_file() is None:
            return self.instance.start(params.start, self.random)
        if self._start is None:
            raise InputError(f"the start {params.start!r} was not read")
        return self._start

    def size(self, params: Params) -> int:
        """NS, at least 1, for the neighbourhood that the parameters name."""
        return max(1, self.instance.neighbourhood_size(params.neighbourhood_on(self.instance)))

    def offer(self, solution: ArrayLike, cost: Value | None = None) -> None:
        """Puts forward a solution that no search of this run holds as its best."""
        if cost is None:
            cost = self._sign() * self.instance.value(solution)
        if self._offered is None or cost < self._offered[0]:
            self._offered = cost, self.instance.check(solution)
            self._trace.offer(cost)

    def conclude(self, solution: ArrayLike, trace: TraceData) -> None:
        """Sets the result and its trace, for a method that cannot know which solution was best."""
        self._final = self.instance.check(solution), trace

    def stop_clock(self) -> None:
        """Ends the run's time, before it recomputes true values that only its record needs."""
        self._seconds = self.clock.seconds

    def best(self) -> Solution | None:
        """The best solution so far."""
        search = min(self._searches, key=lambda search: search.best_cost, default=None)
        if self._offered and (search is None or self._offered[0] < search.best_cost):
            return self._offered[1]
        return None if search is None else search.best_solution()

    def _sign(self) -> int:
        return 1 if self.instance.sense == "min" else -1

    def _outcome(self) -> Outcome:
        seconds = self._seconds or self.clock.seconds
        found, trace = self._final or (self.best(), None)
        if found is None:
            raise RuntimeError("the method ended without a solution")
        solution = self.instance.check(found)
        value = self.instance.value(solution)
        trace = trace or best_so_far(self._trace, self._sign(), value, self.clock.trials, seconds)
        return Outcome(
            solution=solution,
            value=value,
            trials=self.clock.trials,
            accepted=self.clock.accepted,
            cpu_seconds=seconds,
            trace_trials=trace.trials,
            trace_seconds=trace.seconds,
            trace_value=trace.value,
            trace_effort=trace.effort,
            details=self.details | self.instance.details(solution),
        )


def execute(
    method: Method,
    params: Params,
    instance: Instance,
    *,
    trials: int | None = None,
    seconds: float | None = None,
    seed: int = 0,
    start: Solution | None = None,
    files: Files | None = None,
    watch: Callable[[Snapshot], None] | None = None,
) -> Outcome:
    """Runs a method once, within a budget of trials or of seconds."""
    from noisebench.methods.base.execute import climb  # which imports this module

    for _, fault in method.faults_on(instance, params):
        raise InputError(fault)
    if seconds is None and (trials is None or method.needs_time):
        unit = "time, such as 10s" if method.needs_time else "trials or in time"
        raise InputError(f"{method.name} needs a budget in {unit}")
    instance.prepare()
    instance.neighbourhood_size(params.neighbourhood_on(instance))
    start_seconds = params.prepare(instance)
    random = Random(seed, instance.stream)
    clock = Clock(trials, seconds)
    # A slow start is built once in a process, but is part of the cost of every run from it.
    clock.charge(start_seconds)
    run = Run(instance, clock, random, start, files, seed)

    def show() -> None:
        if watch and (best := run.best()) is not None:
            done = clock.seconds / seconds if seconds else clock.trials / max(1, trials or 0)
            watch(Snapshot(best, instance.value(best), clock.trials, clock.seconds, min(1, done)))

    clock.watcher = show if watch else None
    try:
        if isinstance(instance, SizeSearch):
            climb(instance, method, params, run)
        else:
            method.function(run, params)
    except Solved as end:
        run.offer(end.solution)
    finally:
        clock.watcher = None
    if start_seconds and clock.timed:
        run.details["start_seconds"] = round(start_seconds, 6)
    return run._outcome()
