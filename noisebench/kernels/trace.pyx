"""The convergence trace of a run, in bounded space."""

cimport cython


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
