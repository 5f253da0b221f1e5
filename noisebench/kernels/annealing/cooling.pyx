# distutils: define_macros = NB_FAST_GLUE=1
"""Temperatures that kernels can look up at any step."""

cimport cython
from libc.math cimport exp, log

# Far enough below the largest integer that a count of trials can be added to it.
ENDLESS = 2**62

# Temperatures stay positive, and their squares too.
cdef double _COLDEST = 1e-150


@cython.final
cdef class CoolingCurve:
    """At level x = step // plateau the temperature is, though never below `floor`:

    - geometric: first × exp(slope × x)
    - linear: first + slope × x
    - logarithmic: first × ln 2 / ln(x + 2), or with a slope first × slope / (slope + ln(x + 1))
    """

    def __init__(
        self, double first, str shape="linear", double slope=0, double floor=0, plateau=1,
        steps=None,
    ):
        self.shape = {"geometric": GEOMETRIC, "linear": LINEAR, "logarithmic": INVERSE_LOG}[shape]
        if plateau < 1 or (slope < 0 if self.shape == INVERSE_LOG else slope > 0):
            raise ValueError("a curve needs plateaus of a step or more, and must not rise")
        self.first, self.slope, self.floor = first, slope, max(floor, _COLDEST)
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
            temperature = self.first * log(2) / log(level + 2)
        return max(temperature, self.floor)
