# Acceptance rules for simulated annealing when costs are observed with errors. Sections and
# equations are those of Abodinar 2017, "Estimation of noisy cost functions by conventional and
# adjusted simulated annealing techniques", chapter 3.
#
# Nothing here is given a true cost: `seen` is an observed delta, and `spread` is the standard
# deviation of its error.
cimport cython
from libc.math cimport M_PI, M_SQRT1_2, ceil, erfc, exp, fabs
from libc.stdint cimport int64_t

from noisebench.kernels.random cimport Rng, exponential, uniform

cdef enum Acceptance:
    METROPOLIS  # accepts with probability exp(-delta / T), as if there were no error
    GLAUBER  # likewise, with probability 1 / (1 + exp(delta / T))
    # Metropolis's rule, with a penalty that makes up for a normal error (Ceperley and Dewing 1999,
    # "The penalty method for random walks with uncertain energies").
    CEPERLEY_DEWING
    FINK  # stochastic annealing: accepts what seems no worse, so the error acts as the temperature
    # As FINK, but it averages only as many observations as the decision needs (Branke, Meisel and
    # Schmidt 2008, "Simulated annealing in the presence of noise").
    SANE

# What decides how many evaluations are averaged at a step.
cdef enum VarianceControl:
    BY_TEMPERATURE
    BY_STEP
    BY_FINK


@cython.final
cdef class AcceptanceRule:
    # An acceptance rule, with the schedule by which averaging reduces the errors' variance.
    cdef Acceptance acceptance
    cdef VarianceControl control
    cdef double power, t_start, nu
    cdef readonly double sigma  # of one evaluation

    # By how much the variance is divided at a step: the evaluations that its mean stands for.
    cdef double reduction_at(self, int64_t step, double temperature) noexcept nogil


cdef inline double fink_draws(double spread, double temperature) noexcept nogil:
    """How many deltas to average so that the mean's sign mimics Glauber's rule (equation 3.5)."""
    return M_PI / 8 * (spread / temperature) * (spread / temperature)


cdef inline Acceptance in_force(Acceptance rule, double spread, double temperature) noexcept nogil:
    """The rule that decides a step. SANE leaves small errors to Ceperley and Dewing's rule."""
    return CEPERLEY_DEWING if rule == SANE and fink_draws(spread, temperature) <= 1 else rule


cdef inline double further_draws(
    double seen, double spread, double temperature, double draws
) noexcept nogil:
    """How many more deltas SANE observes, after `draws` with mean `seen` and this spread.

    It stops once the mean's sign is wrong less often than Glauber's rule would go against that
    sign. This is so after `fink_draws` at the latest. Otherwise the sample grows by a quarter,
    which keeps the rounds few however large it gets.
    """
    cdef double z = fabs(seen) / spread, x = fabs(seen) / temperature
    if z * z >= 2 * x or fink_draws(spread, temperature) <= 1:
        return 0
    return 0 if erfc(z * M_SQRT1_2) / 2 <= 1 / (1 + exp(x)) else ceil(draws / 4)


cdef inline bint rule_accepts(
    Acceptance rule, double seen, double spread, double temperature, Rng* rng
) noexcept nogil:
    """Whether a rule accepts a move with this observed delta."""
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
