# distutils: define_macros = NB_FAST_GLUE=1
"""An acceptance rule with a variance control. noisy_acceptance.pxd holds the decisions."""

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
    """The variance is divided by `nu`, and by what `control` names if that exceeds 1:

    - temperature: (t_start / temperature)^power
    - step: k^power at the k-th step
    - fink: the number of draws in equation 3.5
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
        return self.reduction_at(step, temperature)

    def is_sequential(self, double spread, double temperature):
        return in_force(self.acceptance, spread, temperature) == SANE

    def further(self, double seen, double spread, double temperature, double draws):
        return int(further_draws(seen, spread, temperature, draws))

    def accepts(self, double seen, double spread, double temperature, Random random not None):
        cdef Acceptance rule = in_force(self.acceptance, spread, temperature)
        return passes(rule, seen, spread, temperature, &random.rng)

    def is_gain(self, double seen, double spread):
        return clear_gain(seen, spread)
