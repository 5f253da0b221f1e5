"""Holm's correction for multiple testing."""

from collections.abc import Sequence
from itertools import accumulate


def holm(p_values: Sequence[float], family: int | None = None) -> list[float]:
    """The p-values, adjusted for multiple testing by the step-down procedure of Holm (1979).

    Args:
        p_values: The raw p-values.
        family: The number of hypotheses, if it is larger. Those not tested count as p = 1.

    >>> holm([0.04, 0.01, 0.03]), holm([0.01], family=3)
    ([0.06, 0.03, 0.06], [0.03])
    """
    size = family or len(p_values)
    order = sorted(range(len(p_values)), key=p_values.__getitem__)
    scaled = (min(1.0, (size - rank) * p_values[index]) for rank, index in enumerate(order))
    adjusted = dict(zip(order, accumulate(scaled, max), strict=True))
    return [adjusted[index] for index in range(len(p_values))]
