# distutils: define_macros = NB_FAST_GLUE=1
"""Noise laws by name, and the tables of their quantiles. noise.pxd draws from them."""

from libc.float cimport DBL_MIN
from libc.math cimport INFINITY

cdef dict _LAWS = {
    "threshold": THRESHOLD,
    "uniform": UNIFORM,
    "data": DATA,
    "logarithmic": LOGARITHMIC,
    "logistic": LOGISTIC,
    "gaussian": GAUSSIAN,
}

cdef double _BOUNDS[6][257]


cdef double _quantile(Law law, double chance) noexcept:
    """The delta, in rates, that passes with this probability."""
    cdef double middle, low = -16, high = 16
    for _ in range(60):
        middle = (low + high) / 2
        if acceptance(law, middle) > chance:
            low = middle
        else:
            high = middle
    return high


cdef void _tabulate(Law law) noexcept:
    """Fills in a law's `Noise.bounds`."""
    cdef int byte
    for byte in range(257):
        if law == DATA:
            _BOUNDS[<int>law][byte] = INFINITY
        else:
            _BOUNDS[<int>law][byte] = 1 if law == THRESHOLD else _quantile(law, byte / 256.0)
    if law >= LOGARITHMIC:
        _BOUNDS[<int>law][0] = INFINITY
    if law >= LOGISTIC:
        _BOUNDS[<int>law][256] = -INFINITY


_tabulate(THRESHOLD)
_tabulate(UNIFORM)
_tabulate(DATA)
_tabulate(LOGARITHMIC)
_tabulate(LOGISTIC)
_tabulate(GAUSSIAN)


cdef int check_rate(double rate) except -1:
    if not 0 <= rate < INFINITY:
        raise ValueError(f"a noise rate must be finite and not negative, but is {rate}")
    return 0


cdef Noise noise_of(str law, double rate, double tolerance, int most_terms) except *:
    """A law by its name, or "ties", which accepts any move that is no worse.

    At rate 0 every law takes just the improvements that exceed the tolerance for rounding.
    """
    if law == "ties":
        rate = max(tolerance, DBL_MIN)
        return Noise(THRESHOLD, rate, rate, &_BOUNDS[<int>THRESHOLD][0])
    if law not in _LAWS:
        raise ValueError(f"unknown noise law {law!r}; choose from ties, {', '.join(_LAWS)}")
    cdef Law kind = _LAWS[law]
    cdef double max_delta = most_terms if kind == DATA else tail_edge(kind)
    cdef Noise unit = Noise(kind, 1, max_delta, &_BOUNDS[<int>kind][0])
    return at_rate(&unit, rate, tolerance)


cdef Noise at_rate(const Noise* unit, double rate, double tolerance) except *:
    check_rate(rate)
    if rate == 0:
        return Noise(THRESHOLD, -tolerance, -tolerance, &_BOUNDS[<int>THRESHOLD][0])
    return Noise(unit.law, rate, rate * unit.max_delta, unit.bounds)
