# Decisions from noisy costs (Abodinar 2017, chapter 3). Nothing here is given a true cost.
#
# `seen` is an observed delta, and `spread` the standard deviation of its error.
cimport cython
from libc.math cimport M_PI, M_SQRT1_2, ceil, erfc, exp, fabs
from libc.stdint cimport int64_t

from noisebench.kernels.random cimport Rng, exponential, uniform

cdef enum Acceptance:
    METROPOLIS
    GLAUBER
    CEPERLEY_DEWING
    FINK
    SANE

cdef enum Control:
    BY_TEMPERATURE
    BY_STEP
    BY_FINK


@cython.final
cdef class AcceptanceRule:
    cdef Acceptance acceptance
    cdef Control control
    cdef double power, t_start, nu
    cdef readonly double sigma  # of one evaluation

    # By how much the variance is divided at a step: the evaluations that its mean stands for.
    cdef double reduction_at(self, int64_t step, double temperature) noexcept nogil


cdef inline double fink_draws(double spread, double temperature) noexcept nogil:
    """Equation 3.5: the sign of the mean of so many deltas mimics Glauber's rule."""
    return M_PI / 8 * (spread / temperature) * (spread / temperature)


cdef inline Acceptance in_force(Acceptance rule, double spread, double temperature) noexcept nogil:
    """SANE leaves a noise that is small beside the temperature to Ceperley and Dewing."""
    return CEPERLEY_DEWING if rule == SANE and fink_draws(spread, temperature) <= 1 else rule


cdef inline double further_draws(
    double seen, double spread, double temperature, double draws
) noexcept nogil:
    """How many deltas SANE adds to the `draws` whose mean is `seen`, with this spread.

    None once the mean's sign is wrong less often than Glauber's rule goes against it. That is so
    at Fink's number at the latest. Growing by a quarter keeps the rounds few however large it is.
    """
    cdef double z = fabs(seen) / spread, x = fabs(seen) / temperature
    if z * z >= 2 * x or fink_draws(spread, temperature) <= 1:
        return 0
    return 0 if erfc(z * M_SQRT1_2) / 2 <= 1 / (1 + exp(x)) else ceil(draws / 4)


cdef inline bint passes(
    Acceptance rule, double seen, double spread, double temperature, Rng* rng
) noexcept nogil:
    if rule >= FINK:
        return seen <= 0
    if rule == CEPERLEY_DEWING:
        seen += 0.5 * spread * spread / temperature  # equation 3.6
    if seen > 40 * temperature:  # a chance below the resolution of a random number
        return False
    if rule == GLAUBER:
        return uniform(rng) * (1 + exp(seen / temperature)) < 1
    return seen < temperature * exponential(rng)


cdef inline bint clear_gain(double seen, double spread) noexcept nogil:
    """Whether an improvement is too large to be put down to noise."""
    return seen < -4 * spread
