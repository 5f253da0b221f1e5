"""Plateaus: stretches of a budget that a Markov chain spends at one temperature."""

from libc.math cimport pow

from noisebench.kernels.annealing.cooling cimport CoolingCurve


def hold(chain, double temperature, double amount):
    """Spends a part of the budget at one temperature. Returns whether the chain can go on.

    Args:
        chain: Any chain that has a `clock` and can `follow` a cooling curve.
        temperature: The temperature.
        amount: The size of the part, in the budget's unit.
    """
    return _hold(chain, CoolingCurve(temperature), amount)


def cool_geometrically(chain, double first, double last, int decreases):
    """Cools in plateaus that share the budget equally, and whose temperatures fall by one factor.

    Args:
        chain: As for `hold`.
        first: The temperature of the first plateau.
        last: That of the last one.
        decreases: The number of plateaus, less one.
    """
    cdef CoolingCurve curve = CoolingCurve(first)
    cdef int plateau
    clock = chain.clock
    for plateau in range(decreases + 1):
        curve.first = first * pow(last / first, <double>plateau / decreases)
        if not _hold(chain, curve, clock.left / (decreases + 1 - plateau)):
            return


cdef bint _hold(chain, CoolingCurve curve, double amount) except -1:
    with chain.clock.share(amount):
        return chain.follow(curve)
