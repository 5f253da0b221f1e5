"""Geometric schedules: rates and temperatures that change by a constant factor."""

# Charon and Hudry (2000, §3) lower the temperature 35 times, by this ratio.
DECREASES = 35
RATIO = 0.925
# What is then left of the first temperature.
GEOMETRIC_FALL = RATIO**DECREASES


def geometric(first: float, last: float, position: float) -> float:
    """The value at a position from 0 to 1 of a geometric progression from `first` to `last`.

    >>> geometric(16, 1, 0.25)
    8.0
    """
    return float(first * (last / first) ** position)
