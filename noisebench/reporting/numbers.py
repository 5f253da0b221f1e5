"""Numbers as tables print them."""

import math
from collections.abc import Iterable

from noisebench.experiment.record import Number

NONE = "-"


def decimals_for(values: Iterable[Number]) -> int:
    """How many decimals a column needs: 0 for integers, else enough for six digits, at least 2."""
    reals = [abs(value) for value in values if isinstance(value, float)]
    if not reals:
        return 0
    return max(2, 5 - math.floor(math.log10(max(reals) or 1)))


def fixed(number: Number | None, decimals: int) -> str:
    """A number with so many decimals, or a dash for None. Extreme sizes get an exponent.

    >>> fixed(2**60 + 1, 0), fixed(2.5, 2), fixed(-0.0, 1), fixed(None, 1)
    ('1152921504606846977', '2.50', '0.0', '-')
    """
    if number is None:
        return NONE
    if isinstance(number, int) and not decimals:
        return str(number)
    return f"{number:.5e}" if decimals > 12 or abs(number) > 1e19 else f"{number:z.{decimals}f}"


def percent(gap: float | None) -> str:
    """A gap, which reads as zero only if it is zero.

    >>> percent(1.23456), percent(0.00002), percent(0.0)
    ('1.235', '2e-05', '0.000')
    """
    return f"{gap:.0e}" if gap and abs(gap) < 0.0005 else fixed(gap, 3)


def probability(p: float) -> str:
    """A p-value for a table, to three decimals."""
    return "<0.001" if p < 0.001 else f"{p:.3f}"


def p_equals(p: float) -> str:
    """A p-value for a sentence, as in "p = 0.012" or "p < 0.001"."""
    return "p < 0.001" if p < 0.001 else f"p = {p:.3f}"


def seconds(time: float | None) -> str:
    """A time in seconds, with more decimals the shorter it is, or a dash for None."""
    if time is None:
        return NONE
    return fixed(time, 4 if time < 0.1 else 3 if time < 10 else 1)
