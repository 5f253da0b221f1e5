# distutils: define_macros = NB_FAST_GLUE=1
"""The acceptance rules of noisy annealing, for Python. noisy_acceptance.pxd makes the decisions."""

cimport cython
from libc.math cimport M_SQRT2, pow

from noisebench.kernels.random cimport Random

cdef dict _ACCEPTANCES = {
    "metropolis": METROPOLIS,
    "glauber": GLAUBER,
    "ceperley-dewing": CEPERLEY_DEWING,
    "fink": FINK,
    "sane": SANE,
}
cdef dict _CONTROLS = {"temperature": BY_TEMPERATURE, "step": BY_STEP, "fink": BY_FINK}


@cython.final
cdef class AcceptanceRule:
    """How to accept a move from noisy costs, and how many evaluations to average for it.

    Averaging divides the variance of an error by `nu`, and by a further factor if that exceeds 1.

    Args:
        acceptance: metropolis, glauber, ceperley-dewing, fink or sane.
        sigma: The standard deviation of the error of one evaluation.
        control: The further factor. "temperature" is (t_start / temperature)^power, "step" is
            k^power at the k-th step, and "fink" is the number of draws in equation 3.5.
        power: The exponent of the factor.
        t_start: The first temperature.
        nu: The factor ν by which averaging reduces the variance at the first temperature.
    """

    def __init__(
        self, str acceptance, double sigma, str control, double power, double t_start, double nu
    ):
        self.acceptance, self.control = _ACCEPTANCES[acceptance], _CONTROLS[control]
        self.sigma, self.power, self.t_start, self.nu = sigma, power, t_start, nu

    cdef double reduction_at(self, int64_t step, double temperature) noexcept nogil:
        cdef double factor
        if self.control == BY_FINK:
            factor = fink_draws(M_SQRT2 * self.sigma, temperature)
        elif self.control == BY_STEP:
            factor = pow(step + 1, self.power)
        else:
            factor = pow(self.t_start / temperature, self.power)
        # These bounds keep every spread, and every sum of efforts, finite.
        return min(max(self.nu * max(factor, 1), 1e-100), 1e200)

    # The same decisions, for a chain that runs in Python.

    def reduction(self, int64_t step, double temperature):
        """By how much the variance is divided at a step: the evaluations to average.

        Args:
            step: Counted from 0.
            temperature: That of the step.
        """
        return self.reduction_at(step, temperature)

    def is_sequential(self, double spread, double temperature):
        """Whether the step samples sequentially, by `further`, as SANE does for large errors.

        Args:
            spread: The standard deviation of the error of an observed delta.
            temperature: That of the step.
        """
        return in_force(self.acceptance, spread, temperature) == SANE

    def further(self, double seen, double spread, double temperature, double draws):
        """How many more deltas SANE observes before it decides; 0 if it has enough.

        Args:
            seen: The mean of the deltas observed so far.
            spread: The standard deviation of that mean's error.
            temperature: That of the step.
            draws: How many deltas the mean has.
        """
        return int(further_draws(seen, spread, temperature, draws))

    def accepts(self, double seen, double spread, double temperature, Random random not None):
        """Whether to make a move.

        Args:
            seen: Its observed delta.
            spread: The standard deviation of that delta's error.
            temperature: That of the step.
            random: The stream for the decision.
        """
        cdef Acceptance rule = in_force(self.acceptance, spread, temperature)
        return rule_accepts(rule, seen, spread, temperature, &random.rng)

    def is_gain(self, double seen, double spread):
        """Whether an improvement is too large to be put down to noise.

        Args:
            seen: The observed delta.
            spread: The standard deviation of its error.
        """
        return clear_gain(seen, spread)
