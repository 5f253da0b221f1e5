"""One run of a method: what the method is given, and where it leaves its results."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, Protocol

from msgspec.structs import replace
from numpy.typing import ArrayLike

from noisebench.errors import InputError
from noisebench.kernels.clock import Clock
from noisebench.kernels.neighbourhood import Neighbourhood
from noisebench.kernels.random import Random
from noisebench.kernels.trace import Trace, whole_microseconds
from noisebench.methods.base.outcome import Outcome
from noisebench.methods.base.params import Params, SearchParams
from noisebench.problems import Instance, Solution, Value
from noisebench.sense import sign_of
from noisebench.trace import TraceInfo

PREPARATION_ONLY = "preparation_only"  # a key of a run's details
# The keys of a run's details that hold objective values, or lists of them.
VALUE_DETAILS = ("bound", "bests", "finals", "observed_best", "true_best")


class Files(Protocol):
    """The file formats, for methods that talk to other programs."""

    folder: Path  # the grid's, to which its paths are relative

    def write_instance(self, instance: Instance, folder: Path) -> Path:
        """Writes the instance into a folder, in its standard format, and returns the file."""

    def read_solution(self, path: Path, instance: Instance) -> Solution:
        """Reads and checks a solution file."""


class Program(Protocol):
    """Another program, while it does the work of a run."""

    @property
    def seconds(self) -> float:
        """Its CPU time so far."""

    def solution(self) -> Solution | None:
        """What it has written so far, if anything. Raises InputError if that is no solution."""

    def stop(self) -> None:
        """Asks it to end, and gives it a moment to write its solution."""


class Run:
    """A method's view of its run. The result is the best solution of any search or offer.

    Args:
        instance: What is solved.
        clock: The budget.
        random: The only source of chance that the method may use.
        start: The solution in the start file, if the parameters name one.
        files: The file formats, if the method talks to other programs.
        seed: The run's seed, to hand to such programs.
    """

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
        self.sign = sign_of(instance.sense)  # a value times this is a cost
        self.clock = clock
        self.random = random
        self.files = files
        self.seed = seed  # for other programs; a method draws from `random`
        self.details: dict[str, Any] = {}
        self.started_at_random = False  # whether the latest search did
        self.program: Program | None = None
        self._nested: Run | None = None  # the run of another method within this one
        self._end = self._spent() + clock.left  # of the whole budget, whatever share is in force
        self._trace = Trace(clock)
        self._start = start
        self._searches: list[Neighbourhood] = []
        self._seconds = 0.0
        self._offered: tuple[Value, Solution] | None = None
        self._final: tuple[Solution, TraceInfo] | None = None
        self._stage: Run | None = None
        self._reached: Solution | None = None  # by that stage, once it has ended

    def begin_stage(self, instance: Instance) -> "Run":
        """A run that comes before this one, on another instance with the same solutions."""
        if self._start is not None:
            self.offer(self._start)
        self._stage = Run(instance, self.clock, self.random, self._start, self.files, self.seed)
        return self._stage

    def continue_from(self, solution: Solution | None) -> None:
        """Ends that stage. Its solution, if it has one, is the start of every further search."""
        self._stage, self._reached = None, solution
        if solution is not None:
            self.offer(solution)

    def search(self, params: Params, neighbourhood: str | None = None) -> Neighbourhood:
        """A new search, at the start and in the neighbourhood that the parameters name."""
        name = neighbourhood or params.neighbourhood_on(self.instance)
        search = self.instance.neighbourhood(name, self.clock, self.random)
        return self.adopt(search, self.first_solution(params))

    def adopt(self, search: Neighbourhood, start: Solution | None) -> Neighbourhood:
        """Makes a search one of this run's, and takes it to a start, or else to a random one."""
        search.trace = self._trace
        self.started_at_random = start is None
        if start is None:
            search.randomise()
        else:
            search.load(start)
        self._searches.append(search)
        return search

    def first_solution(self, params: Params) -> Solution | None:
        """The start that the parameters name, or None for a random one."""
        if self._reached is not None:
            return self._reached
        if not isinstance(params, SearchParams) or params.start == "random":
            return None
        if params.start_file(self.instance) is None:
            return self.instance.start(params.start, self.random)
        if self._start is None:
            raise InputError(f"the start {params.start!r} was not read")
        return self._start

    def size(self, params: Params) -> int:
        """NS, at least 1, for the neighbourhood that the parameters name."""
        return max(1, self.instance.neighbourhood_size(params.neighbourhood_on(self.instance)))

    def offer(self, solution: ArrayLike, cost: Value | None = None) -> None:
        """Puts forward a solution that no search of this run holds. Its cost is optional."""
        if cost is None:
            cost = self.sign * self.instance.value(solution)
        if self._offered is None or cost < self._offered[0]:
            self._offered = cost, self.instance.check(solution)
            self._trace.offer(cost)

    def conclude(self, solution: ArrayLike, trace: TraceInfo) -> None:
        """Sets the result and its trace, for a method that cannot know which solution was best."""
        self._final = self.instance.check(solution), trace

    def end_preparation(self) -> None:
        """Marks the end of a calibration or another preparatory stage.

        If that took the whole budget, the record says so, since the method proper never ran.
        """
        if self.over:
            self.details[PREPARATION_ONLY] = True

    @property
    def over(self) -> bool:
        """Whether the whole budget is spent, and not only the share in force."""
        return self._spent() >= self._end

    def _spent(self) -> float:
        return self.clock.seconds if self.clock.timed else self.clock.trials

    def stop_clock(self) -> None:
        """Ends the run's time, before it recomputes true values that only its record needs."""
        self._seconds = self.clock.seconds

    def best(self) -> Solution | None:
        """The best solution so far, or None if there is none yet."""
        return self._stage.best() if self._stage else self._own_best()

    def parts(self) -> Iterator[Callable[[], Solution | None]]:
        """For each part of the run that holds solutions now, a function that gives its best."""
        yield self._own_best
        if self.program:
            yield self.program.solution
        for inner in filter(None, (self._stage, self._nested)):
            yield from inner.parts()

    def _own_best(self) -> Solution | None:
        search = min(self._searches, key=lambda search: search.best_cost, default=None)
        if self._offered and (search is None or self._offered[0] < search.best_cost):
            return self._offered[1]
        return None if search is None else search.best_solution()

    def outcome(self) -> Outcome:
        """The result, checked and evaluated anew, once the method has returned."""
        seconds = round(self._seconds or self.clock.seconds, 9)
        found, trace = self._final or (self.best(), None)
        if found is None:
            raise RuntimeError("the method ended without a solution")
        solution = self.instance.canonical(self.instance.check(found))
        value = self.instance.value(solution)
        if trace is None:
            columns = self._trace.best_so_far(self.sign, value, self.clock.trials, seconds)
            trace = TraceInfo(*columns)
        return Outcome(
            solution=solution,
            value=value,
            trials=self.clock.trials,
            accepted=self.clock.accepted,
            cpu_seconds=seconds,
            trace=replace(trace, seconds=whole_microseconds(trace.seconds, seconds)),
            details=self.details | self.instance.details(solution),
        )
