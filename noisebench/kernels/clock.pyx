# distutils: define_macros = NB_FAST_GLUE=1
"""A run's budget, in trials or in CPU time."""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport INFINITY
from libc.stdint cimport INT64_MAX
from posix.time cimport CLOCK_MONOTONIC, CLOCK_THREAD_CPUTIME_ID, clock_gettime, timespec

cdef double _STALE_AFTER = 1e-4  # wall seconds after which the CPU time is read again
cdef double _WATCH_EVERY = 0.1


cdef double wall_time() noexcept nogil:
    cdef timespec moment
    clock_gettime(CLOCK_MONOTONIC, &moment)
    return moment.tv_sec + 1e-9 * moment.tv_nsec


cdef double _cpu_time() noexcept nogil:
    cdef timespec moment
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &moment)
    return moment.tv_sec + 1e-9 * moment.tv_nsec


@cython.final
cdef class Clock:
    """A budget that starts now, and the counters of what is spent. With no argument it never ends.

    Amounts are in the budget's own unit, trials or seconds, so that a method written with `total`,
    `used` and `share` serves both.

    Args:
        trials: How many moves may be evaluated.
        seconds: How much CPU time the calling thread may use, instead.
    """

    def __init__(self, trials=None, seconds=None):
        if trials is not None and seconds is not None:
            raise ValueError("a budget is in trials or in seconds, not both")
        self.timed = seconds is not None
        self.limit = INT64_MAX if trials is None else trials
        self.deadline = seconds if self.timed else INFINITY
        self.cpu_zero = _cpu_time()
        self.wall_read = wall_time()

    cdef double now(self) noexcept nogil:
        """CPU seconds since the start, at most 0.1 ms ahead of the truth."""
        cdef double wall = wall_time()
        if wall - self.wall_read > _STALE_AFTER:
            self.cpu_read = _cpu_time() - self.cpu_zero
            self.wall_read = wall
        self.latest = max(self.latest, self.cpu_read + wall - self.wall_read)
        return self.latest

    cdef bint over(self) noexcept nogil:
        return self.now() >= self.deadline if self.timed else self.trials >= self.limit

    cdef int poll_signals(self) except -1:
        """Lets signal handlers and the watcher run. Kernels call it between batches."""
        cdef double before
        PyErr_CheckSignals()
        if self.watcher is not None and wall_time() >= self.next_watch:
            self.next_watch = INFINITY
            before = _cpu_time()
            self.watcher()
            self.cpu_zero += _cpu_time() - before
            self.next_watch = wall_time() + _WATCH_EVERY
        return 0

    @property
    def exhausted(self):
        """Whether the budget is spent."""
        self.poll_signals()
        return self.over()

    @property
    def seconds(self):
        """CPU seconds since the run began."""
        return self.now()

    @property
    def total(self):
        """The size of the budget."""
        return (self.deadline if self.timed else self.limit) - self.origin

    @property
    def used(self):
        """How much of the budget is spent."""
        return (self.now() if self.timed else self.trials) - self.origin

    @property
    def left(self):
        """How much of the budget remains."""
        return max(0.0, self.deadline - self.now()) if self.timed else self.limit - self.trials

    @property
    def progress(self):
        """The share of the budget that is spent, from 0 to 1."""
        cdef double total = self.total
        return min(1.0, <double>self.used / total) if total > 0 else 1.0

    def charge(self, double seconds):
        """Counts CPU time that another thread or process spent on the run.

        Args:
            seconds: The time to add.
        """
        self.cpu_zero -= seconds
        self.cpu_read += seconds

    def share(self, double amount):
        """A context manager in which the budget is only a part of what is left.

        Inside it, `total`, `used` and `progress` refer to that part. Shares can be nested.

        Args:
            amount: The size of the part, in trials or seconds. It is cut to what is left.
        """
        return _Share(self, max(amount, 0.0))


@cython.final
cdef class _Share:
    """The context manager of `Clock.share`. It narrows the limits, and puts them back on exit."""

    cdef Clock clock
    cdef double amount, deadline, origin
    cdef int64_t limit

    def __init__(self, Clock clock, double amount):
        self.clock = clock
        self.amount = amount

    def __enter__(self):
        cdef Clock clock = self.clock
        self.limit, self.deadline, self.origin = clock.limit, clock.deadline, clock.origin
        if clock.timed:
            clock.origin = clock.now()
            clock.deadline = min(clock.deadline, clock.origin + self.amount)
        else:
            clock.origin = clock.trials
            if self.amount < clock.limit - clock.trials:
                clock.limit = clock.trials + <int64_t>self.amount

    def __exit__(self, *exception):
        cdef Clock clock = self.clock
        clock.limit, clock.deadline, clock.origin = self.limit, self.deadline, self.origin
