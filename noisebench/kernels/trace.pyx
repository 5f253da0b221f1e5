"""The convergence trace of a run, in bounded space."""

cimport cython
from libc.math cimport rint


@cython.final
cdef class Trace:
    """The improvements of a run's best cost. See trace.pxd.

    Args:
        clock: Gives the trials and seconds of each point.
    """

    def __init__(self, Clock clock not None):
        self.clock = clock
        self.growth = 1.02

    cdef void note(self, double cost) noexcept nogil:
        """Records a cost, if it is the lowest yet."""
        cdef int k
        if self.count and cost >= self.points[self.count - 1].cost:
            return
        while self.count == CAPACITY:
            self.growth *= self.growth
            self.count = 1
            self.span_end = 0
            for k in range(1, CAPACITY):
                self._place(self.points[k])
        self._place(TracePoint(self.clock.trials, self.clock.now(), cost))

    cdef void _place(self, TracePoint point) noexcept nogil:
        """Appends a point, or overwrites the last one if both lie in the same span."""
        # Methods that count no trials still get a point for each improvement, while there is room.
        if self.count < 2 or point.trials > self.span_end or (
            point.trials == 0 and self.count < CAPACITY // 2
        ):
            self.span_end = point.trials * self.growth
            self.count += 1
        self.points[self.count - 1] = point

    def offer(self, double cost):
        """Records a cost that was reached outside any kernel, if it is the lowest yet.

        Args:
            cost: The value, negated if the problem maximises.
        """
        self.note(cost)

    def columns(self):
        """The points' trials, seconds and costs, as three lists."""
        return (
            [self.points[k].trials for k in range(self.count)],
            [self.points[k].seconds for k in range(self.count)],
            [self.points[k].cost for k in range(self.count)],
        )

    def best_so_far(self, sign, result, trials, seconds):
        """The `columns` with values in place of costs, and ending where the run did.

        Args:
            sign: The factor between a cost and a value.
            result: The run's recomputed value.
            trials: The trials of the whole run.
            seconds: Its CPU time.
        """
        cdef list counts, moments, values
        cdef int k
        counts, moments, values = self.columns()
        # The costs are doubles, and real ones carry rounding, so the recomputed result counts.
        number, floor = type(result), sign * result
        for k in range(self.count):
            is_earlier = k < self.count - 1 and values[k] > floor
            values[k] = sign * number(values[k]) if is_earlier else result
            # The first solution counts as the first trial, which suits a logarithmic axis.
            if not self.points[k].trials and trials:
                counts[k] = 1
        if not counts or counts[self.count - 1] < trials or not trials:
            counts.append(trials)
            moments.append(seconds)
            values.append(result)
        return counts, moments, values


def whole_microseconds(moments, double end):
    """A list of times in seconds, each rounded to a microsecond but not beyond the run's end.

    Args:
        moments: The times.
        end: The run's CPU time.
    """
    cdef double moment
    return [min(rint(moment * 1e6) / 1e6, end) for moment in moments]
