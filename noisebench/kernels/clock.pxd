cimport cython
from libc.stdint cimport int64_t


@cython.final
cdef class Clock:
    # A run's budget, in trials or in CPU seconds, and what is spent of it. All the searches of a
    # run share one clock, and kernels add to its counters directly.
    cdef public int64_t trials  # never above `limit`
    cdef public int64_t accepted  # moves that were made
    cdef readonly bint timed  # whether the budget's unit is the CPU second or the trial

    # The part of the budget now in force: all of it, or a share.
    cdef readonly int64_t limit  # INT64_MAX if timed
    cdef double deadline  # infinite unless timed
    cdef double origin  # the trials or seconds at which this part began

    # Reading a thread's CPU time is a system call, so the wall clock fills in between readings.
    # These are the CPU time at the start, both times at the last reading, and the last answer.
    cdef double cpu_zero, cpu_read, wall_read, latest

    cdef public object watcher  # None, or called about ten times a second, outside the budget
    cdef double next_watch

    # CPU seconds since the start.
    cdef double now(self) noexcept nogil
    # Whether the part of the budget now in force is spent.
    cdef bint over(self) noexcept nogil
    # Runs pending signal handlers, which may raise, and the watcher if it is due.
    cdef int poll_signals(self) except -1


# Seconds on the monotonic clock.
cdef double wall_time() noexcept nogil
