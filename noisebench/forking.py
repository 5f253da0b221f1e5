"""Does work in forked processes: to interrupt library code, or to use several cores."""

import os
import signal
import sys
import threading
import time
import traceback
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, suppress
from functools import partial
from typing import Generic, NamedTuple, NoReturn, Self, TypeVar

Item = TypeVar("Item")
T = TypeVar("T")


class _JobFailure(NamedTuple):
    """The message by which the child reports that its job raised an exception."""

    text: str


class Fork(Generic[T]):
    """A context in which a forked copy of this process does a job, within a limit on CPU time.

    The copy never outlives the context.

    Args:
        job: The work. It is given a function with which to send messages to the parent.
        seconds: The CPU time after which the copy is ended, or None for no limit.

    >>> with Fork(lambda send: send(6 * 7)) as fork:
    ...     list(fork.messages())
    [42]
    """

    def __init__(
        self, job: Callable[[Callable[[T], None]], None], seconds: float | None = None
    ) -> None:
        self._job, self._limit = job, seconds
        self._status: int | None = None
        self.seconds = 0.0  # of all its threads, up to the last message or to its end

    def __enter__(self) -> Self:
        from multiprocessing import Pipe

        self._near, self._far = Pipe()
        with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
            self._pid = os.fork()  # the warning is about NumPy's idle threads
        if self._pid == 0:
            self._serve()
        self._far.close()
        return self

    def __exit__(self, *exception: object) -> None:
        self._near.close()
        if self._status is None:
            os.kill(self._pid, signal.SIGKILL)
            self._reap()

    def messages(self, waiting: Callable[[], object] = lambda: None) -> Iterator[T]:
        """Yields what the job sends, until it ends or its time does.

        Args:
            waiting: Is called about ten times a second while nothing arrives.

        Raises:
            RuntimeError: If the job raises an exception, or its process dies.
        """
        while True:
            while not self._near.poll(0.1):
                waiting()
            try:
                self.seconds, message = self._near.recv()
            except (EOFError, OSError):
                break
            if isinstance(message, _JobFailure):
                raise RuntimeError(message.text)
            yield message
        self._reap()
        if self._status not in (0, -signal.SIGPROF):
            hint = ", perhaps for lack of memory" if self._status == -signal.SIGKILL else ""
            raise RuntimeError(f"the solver's process ended with status {self._status}{hint}")

    def _reap(self) -> None:
        """Waits for the child's end, and notes its exit status and its CPU time."""
        _, status, usage = os.wait4(self._pid, 0)
        self._status = os.waitstatus_to_exitcode(status)
        self.seconds = max(self.seconds, usage.ru_utime + usage.ru_stime)

    def _serve(self) -> NoReturn:
        """The child's main thread: it starts the job, and watches the time and the parent."""
        try:
            self._near.close()
            signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to act on
            for number in (signal.SIGTERM, signal.SIGHUP, signal.SIGPROF):
                if signal.getsignal(number) != signal.SIG_IGN or number == signal.SIGPROF:
                    signal.signal(number, signal.SIG_DFL)
            limit = 1e8 if self._limit is None else min(max(self._limit, 1e-6), 1e8)
            # The loop below is more exact, but cannot act while a library holds the GIL.
            signal.setitimer(signal.ITIMER_PROF, limit)
            # A new thread inherits no library's thread pool, whose threads a fork leaves behind.
            threading.Thread(target=self._work, daemon=True).start()
            sys.setswitchinterval(1e-3)
            # The parent writes nothing, so the pipe becomes ready only when it is gone.
            while not self._far.poll(min(max(limit - time.process_time(), 0), 1)):
                if time.process_time() >= limit:
                    signal.raise_signal(signal.SIGPROF)
        finally:
            os._exit(1)

    def _work(self) -> None:
        """The child's second thread: it does the job, and then ends the process."""

        def send(message: T | _JobFailure) -> None:
            self._far.send((time.process_time(), message))

        try:
            self._job(send)
        except BaseException as error:
            send(_JobFailure(traceback.format_exception_only(error)[-1].strip()))
        finally:
            os._exit(0)


def forked_map(function: Callable[[Item], T], items: Sequence[Item], processes: int) -> Iterator[T]:
    """Like `map`, but in up to so many forked processes, which take the items in turns.

    If one of them cannot start or fails, this process does the rest, and so meets any error itself.

    >>> list(forked_map(abs, range(-3, 2), 2))
    [3, 2, 1, 0, 1]
    """

    def job(first: int, send: Callable[[T], None]) -> None:
        for item in items[first::processes]:
            send(function(item))

    done, processes = 0, min(processes, len(items) // 2)
    if processes > 1:
        with suppress(OSError, RuntimeError, StopIteration), ExitStack() as stack:
            forks = [stack.enter_context(Fork(partial(job, first))) for first in range(processes)]
            results = [fork.messages() for fork in forks]
            while done < len(items):
                yield next(results[done % processes])
                done += 1
    yield from map(function, items[done:])
