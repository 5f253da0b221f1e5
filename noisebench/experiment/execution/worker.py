"""A process that carries out runs and stores them itself.

It is forked, so it inherits the plan and the loaded instances. It leads a process group of its
own: Ctrl-C reaches only the parent, and stopping the group also stops what a method started.
"""

import fcntl
import gc
import mmap
import os
import signal
import sys
import threading
import time
import traceback
import warnings
from _signal import pthread_sigmask  # type: ignore[import-not-found]
from collections.abc import Callable, Iterable
from contextlib import suppress
from multiprocessing import Pipe
from typing import NamedTuple

from noisebench.errors import InputError
from noisebench.experiment.execution.runner import Runner, beats_best_known
from noisebench.experiment.execution.signals import STOP_SIGNALS
from noisebench.experiment.execution.yardstick import YardstickReader
from noisebench.experiment.plan.plan import PlannedRun
from noisebench.experiment.record import Record
from noisebench.experiment.storage.claims import Claims
from noisebench.experiment.storage.cut_short import CutSolutions, SolutionKeeper
from noisebench.experiment.storage.store import Store, save
from noisebench.lossy_output import make_output_lossy
from noisebench.messages import say
from noisebench.suspension import active_time

_BATCH_SECONDS = 0.1  # then the rest of a batch goes back, in case its cost was misjudged
_PARENTS_SIGNALS = (*STOP_SIGNALS, signal.SIGTSTP)  # those for which the parent has handlers


class Workload(NamedTuple):
    """What a pool's workers inherit: the runs, how to make one, and where to store its record.

    The runs and the plan's methods may grow. A worker gets the new ones with its next batch.
    """

    runs: list[PlannedRun]
    runner: Runner
    path_of: Callable[[PlannedRun], str]
    is_done: Callable[[PlannedRun], bool] | None = None  # by now, thanks to another process
    claims: Claims | None = None


class BatchReply(NamedTuple):
    """A worker's answer at the end of a batch.

    The runs before the position `reached` are stored, and only the last of them can be notable.
    """

    reached: int
    notable: Record | None = None  # a failure, or a value beyond the best known
    fatal: OSError | InputError | None = None  # a record could not be stored
    claimed: bool = False  # another process is making the run at `reached`


class StopSignalsBlocked:
    """A context that masks the stop signals and Ctrl-Z, in this thread and in what it forks.

    It is entered for every run. So it calls the C function, whose wrapper in `signal` would spend
    most of its time on turning numbers into names.
    """

    def __enter__(self) -> None:
        self._before = pthread_sigmask(signal.SIG_BLOCK, _PARENTS_SIGNALS)

    def __exit__(self, *_: object) -> None:
        pthread_sigmask(signal.SIG_SETMASK, self._before)


class Worker:
    """A forked worker process, as its parent sees it.

    Create it inside `deferring_stops` and `StopSignalsBlocked`. The parent then knows of every
    child that it has, and no child runs the parent's signal handlers.

    Args:
        work: What the process inherits.
        others: The pool's other workers, whose pipes the new process must close.
    """

    def __init__(self, work: Workload, others: Iterable["Worker"]) -> None:
        self.batch = range(0)  # positions in the list of runs
        self.since = 0.0
        self.watched: tuple[int | None, float] = None, 0.0  # a timed position, and for how long
        self.status: int | None = None
        self._runs, self._methods = work.runs, work.runner.plan.methods
        self._sent = len(self._runs), len(self._methods)  # how many of each the process has
        self.connection, self._far_end = Pipe()
        parent_pipe, self._parent_pipe = os.pipe()
        # Shared memory that outlives a crash, with a number for each of the properties below.
        self._position = memoryview(mmap.mmap(-1, 32)).cast("q")
        self._position[1] = -1
        self._yardstick = YardstickReader()
        self._keeper: SolutionKeeper | None = None
        _flush()
        with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
            self.pid = os.fork()  # the warning is about NumPy's idle threads, which survive it
        if self.pid == 0:
            try:
                for worker in (self, *others):
                    worker.close()
                _detach(parent_pipe)
                self._serve(work)
            except (EOFError, ConnectionError):
                os._exit(0)
            except BaseException:
                say(traceback.format_exc().rstrip())
            finally:
                os._exit(1)
        with suppress(OSError):  # both sides set it, since either may come first
            os.setpgid(self.pid, self.pid)
        os.close(parent_pipe)
        self._far_end.close()

    @property
    def position(self) -> int:
        """The position of the run that the process is making, or -1 before it begins a batch."""
        return self._position[0]

    @property
    def timed_position(self) -> int | None:
        """The position of the run in hand, if it has a time budget and that has begun."""
        return position if (position := self._position[1]) == self.position >= 0 else None

    @property
    def skipped(self) -> int:
        """How many runs of its batch the process has found to be done already."""
        return self._position[2]

    @property
    def is_keeping(self) -> bool:
        """Whether the process was told to stop, and is first storing its run's best solution."""
        return bool(self._position[3]) and not self.has_ended()

    def give(self, batch: range, *, despite_claims: bool = False) -> None:
        """Sends the process a batch: a range of positions in the list of runs.

        With `despite_claims`, it makes even the runs that another process has claimed.
        """
        self.batch, self.since = batch, active_time()
        self._position[0], self._position[2] = -1, 0
        runs, methods = self._runs[self._sent[0] :], self._methods[self._sent[1] :]
        self._sent = len(self._runs), len(self._methods)
        with suppress(OSError):  # its death is noticed when its reply is awaited
            self.connection.send((batch, despite_claims, runs, methods))

    def has_ended(self) -> bool:
        """Whether the process has ended. If so, it is reaped and `status` is its exit code."""
        if self.status is None:
            try:
                pid, status = os.waitpid(self.pid, os.WNOHANG)
            except ChildProcessError:  # the host program ignores SIGCHLD
                pid, status = self.pid, 0
            self.status = os.waitstatus_to_exitcode(status) if pid else None
        return self.status is not None

    def signal(self, number: int) -> None:
        """Sends a signal to the process, and to every program that it has started."""
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self.pid, number)

    def close(self) -> None:
        """Closes the parent's ends of the pipes, which the process takes for the parent's death."""
        self.connection.close()
        os.close(self._parent_pipe)

    def _serve(self, work: Workload) -> None:
        """The child's loop: it receives a batch, works on it and replies."""

        def note_start() -> None:
            self._position[1] = self._position[0]

        work.runner.on_timed_start = note_start
        if work.runner.store:
            self._keep_solutions(work.runner, work.runner.store)
        while True:
            batch, despite_claims, runs, methods = self._far_end.recv()
            self._runs += runs
            self._methods += methods
            reply = self._work_on(work, batch, despite_claims)
            _flush()
            self._far_end.send(reply)

    def _keep_solutions(self, runner: Runner, store: Store) -> None:
        """Makes the child store the best solution of a long run before it dies of SIGTERM.

        The handler raises nothing, so no method can catch the signal and pass for finished.
        """
        runner.follow = self._keeper = keeper = SolutionKeeper(CutSolutions(store, runner.plan))
        own = os.getpid()  # a process that a method forks inherits the handler

        def stop(number: int, _: object) -> None:
            if self._position[3] and os.getpid() == own:
                return  # a scheduler and the parent have both sent it
            try:
                if keeper.has_long_run and os.getpid() == own:
                    self._position[3] = 1
                    keeper.stop()
            finally:
                signal.signal(number, signal.SIG_DFL)
                signal.pthread_sigmask(signal.SIG_UNBLOCK, [number])
                signal.raise_signal(number)

        signal.signal(signal.SIGTERM, stop)

    def _work_on(self, work: Workload, batch: range, despite_claims: bool) -> BatchReply:
        """Makes and stores a batch's runs.

        It stops early after a notable one, before one that is claimed, or after a while.
        """
        deadline = time.monotonic() + _BATCH_SECONDS
        self._position[0] = batch.start
        for position in batch:
            run = work.runs[position]
            # The claim comes first: whoever held it has stored the record before giving it up.
            if work.claims and not work.claims.take(run.id) and not despite_claims:
                return BatchReply(position, claimed=True)
            try:
                record = self._make(work, position)
            except (OSError, InputError) as error:
                return BatchReply(position, fatal=error)
            finally:
                if work.claims:
                    work.claims.release(run.id)
            if record and (record.status == "failed" or beats_best_known(record)):
                return BatchReply(position + 1, record)
            if time.monotonic() > deadline:
                return BatchReply(position + 1)
        return BatchReply(batch.stop)

    def _make(self, work: Workload, position: int) -> Record | None:
        """Makes and stores one run, and returns its record, or None if it is done already."""
        run = work.runs[position]
        if work.is_done and work.is_done(run):
            self._position[0] = position + 1
            self._position[2] += 1
            return None
        before = self._yardstick.recent()
        record = work.runner.attempt(run)
        if yardstick := self._yardstick.since(before):
            record.yardstick = yardstick
        with StopSignalsBlocked():
            save(record, work.path_of(run))
            self._position[0] = position + 1
            if self._keeper:
                self._keeper.end(record)
        return record


def _detach(parent_pipe: int) -> None:
    """Sets the worker up to die at a stop signal, and with its parent however that dies.

    Args:
        parent_pipe: The reading end of a pipe to which nothing is written. It closes with the
            parent.
    """
    gc.freeze()  # a collection would copy every page of the inherited plan
    os.setpgid(0, 0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    sys.stdout, sys.stderr = sys.__stdout__, sys.__stderr__  # not the progress bar's stand-ins
    make_output_lossy()  # a method that prints must not fail with the log
    signal.set_wakeup_fd(-1)
    for number in _PARENTS_SIGNALS:
        signal.signal(number, signal.SIG_DFL)
    if hasattr(fcntl, "F_SETSIG"):
        # Linux signals the group when the pipe's other end closes, even if a method holds the GIL.
        # The signal must have no handler for that, so it is not SIGTERM.
        fcntl.fcntl(parent_pipe, fcntl.F_SETOWN, -os.getpid())
        fcntl.fcntl(parent_pipe, fcntl.F_SETSIG, signal.SIGHUP)
        fcntl.fcntl(parent_pipe, fcntl.F_SETFL, os.O_ASYNC | os.O_NONBLOCK)
        with suppress(BlockingIOError):
            _stop_when_closed(parent_pipe)  # it may have closed already
    else:
        threading.Thread(target=_stop_when_closed, args=[parent_pipe], daemon=True).start()
    signal.pthread_sigmask(signal.SIG_UNBLOCK, _PARENTS_SIGNALS)


def _stop_when_closed(parent_pipe: int) -> None:
    os.read(parent_pipe, 1)
    os.killpg(0, signal.SIGHUP)


def _flush() -> None:
    for stream in filter(None, (sys.stdout, sys.stderr)):
        with suppress(OSError, ValueError):
            stream.flush()
