# distutils: define_macros = NB_FAST_GLUE=1
"""The falling rate of a noising method, and the walk that follows it.

A stage of a small instance lasts a microsecond or two, and Python would take as long to begin it.
"""

from libc.math cimport pow
from libc.stdint cimport int64_t

from noisebench.kernels.clock cimport Clock
from noisebench.kernels.neighbourhood cimport Neighbourhood, explore_until, exploration_of
from noisebench.kernels.noise cimport Noise, at_rate, noise_of


cdef class Schedule:
    """A rate that falls in stages over the clock's budget, or over the share of it in force.

    Args:
        clock: The budget. The first stage begins now.
        r_max: The first rate.
        r_min: The last rate.
        geometric: Whether the rate falls by equal factors rather than equal steps.
        stage: The trials at each rate.
    """

    cdef Clock clock
    cdef double r_max, r_min
    cdef bint geometric
    cdef int64_t stage, first_trial, last_stage

    def __init__(self, Clock clock not None, double r_max, double r_min, bint geometric, stage):
        self.clock, self.r_max, self.r_min, self.stage = clock, r_max, r_min, max(stage, 1)
        self.geometric = geometric and r_max != 0
        self.first_trial = clock.trials
        self.last_stage = max(1, (clock.limit - clock.trials - 1) // self.stage)

    cpdef double rate(self):
        """The rate for the next trial. Under a time budget, it goes by the time that has passed."""
        cdef double position
        if self.clock.timed:
            position = self.clock.progress
        else:
            position = <double>((self.clock.trials - self.first_trial) // self.stage)
            position /= self.last_stage
        if self.geometric:
            return self.r_max * pow(self.r_min / self.r_max, position)
        return self.r_max * (1 - position) + self.r_min * position

    cpdef int64_t left_in_stage(self):
        """The trials from now to the end of the stage."""
        return self.stage - (self.clock.trials - self.first_trial) % self.stage

    def walk(self, Neighbourhood search not None, trials, str law, str exploration):
        """Makes trials as `Neighbourhood.walk` does, each stage's at its own rate.

        Args:
            search: A search on the schedule's clock.
            trials: How many moves to try; None for all that the budget has left.
            law: The noise.
            exploration: The order in which moves are tried; None for the default.
        """
        cdef Clock clock = self.clock
        cdef Noise noise, unit = noise_of(law, 1, search.tolerance, search.most_terms)
        cdef int64_t stop = clock.limit
        how = exploration_of(search, exploration)
        if trials is not None and trials < stop - clock.trials:
            stop = clock.trials + <int64_t>trials
        while search.moves and clock.trials < stop and not clock.over():
            noise = at_rate(&unit, self.rate(), search.tolerance)
            explore_until(
                search, &noise, how, clock.trials + min(self.left_in_stage(), stop - clock.trials),
                False,
            )
