# distutils: define_macros = NB_FAST_GLUE=1
"""Cooling schedules for simulated annealing, in closed form, so that any step can be looked up."""

cimport cython
from libc.math cimport exp, log

# Far enough below the largest integer that a count of trials can be added to it.
ENDLESS = 2**62

# Temperatures stay positive, and their squares too.
cdef double _COLDEST = 1e-150


@cython.final
cdef class CoolingCurve:
    """A cooling schedule. Called with a step, it gives that step's temperature.

    At level x = step // plateau the temperature is:

    - geometric: first × exp(slope × x)
    - linear: first + slope × x
    - logarithmic: first × (offset + ln 2) / (offset + ln(x + 2))
    - logarithmic with a slope: first × slope / (slope + ln(x + 1))

    Args:
        first: The temperature of step 0.
        shape: geometric, linear or logarithmic.
        slope: As in the formulas: at most 0, but at least 0 for the logarithmic shape.
        floor: The temperature never falls below this.
        plateau: The number of steps at each temperature.
        steps: The length of the curve; None for no end.
        offset: As in the formula; at least 0.
    """

    def __init__(
        self, double first, str shape="linear", double slope=0, double floor=0, plateau=1,
        steps=None, double offset=0,
    ):
        self.shape = {"geometric": GEOMETRIC, "linear": LINEAR, "logarithmic": INVERSE_LOG}[shape]
        if plateau < 1 or (slope < 0 if self.shape == INVERSE_LOG else slope > 0):
            raise ValueError("a curve needs plateaus of a step or more, and must not rise")
        self.first, self.slope, self.floor = first, slope, max(floor, _COLDEST)
        self.offset = offset
        self.plateau = min(plateau, ENDLESS)
        self.steps = ENDLESS if steps is None else int(min(steps, ENDLESS))
        self.flat = slope == 0 and self.shape != INVERSE_LOG

    def __call__(self, int64_t step):
        return self.at(step)

    cdef double at(self, int64_t step) noexcept nogil:
        cdef double temperature, level = step if self.plateau == 1 else step // self.plateau
        if self.shape == GEOMETRIC:
            temperature = self.first * exp(self.slope * level)
        elif self.shape == LINEAR:
            temperature = self.first + self.slope * level
        elif self.slope:
            temperature = self.first * self.slope / (self.slope + log(level + 1))
        else:
            temperature = self.first * (self.offset + log(2)) / (self.offset + log(level + 2))
        return max(temperature, self.floor)
