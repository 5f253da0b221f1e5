"""The limit past which `run` ends a run that does not keep its time budget."""

import math
import re
from typing import NamedTuple

from noisebench.errors import InputError
from noisebench.experiment.plan.budget import parse_budget

DEFAULT = "10x+1min"
_FORM = re.compile(r"(?:(\d{1,9}(?:\.\d+)?)x)?(?:(?:^|(?<=x)\+)([\d.][^+]*))?")


class Watchdog(NamedTuple):
    """A run may last `factor` times its budget and `seconds` more, by the wall clock."""

    factor: float
    seconds: float

    def limit(self, budget: float) -> float:
        """The seconds after which a run with that many seconds of budget is ended."""
        return self.factor * budget + self.seconds


def parse_watchdog(written: str) -> Watchdog:
    """The limit that a text states: a multiple of the budget, a further time, both, or "off".

    >>> parse_watchdog("10x+1min"), parse_watchdog("30s").limit(2), parse_watchdog("3x").limit(2)
    (Watchdog(factor=10.0, seconds=60.0), 32.0, 6.0)
    """
    text = "".join(str(written).split())
    if text == "off":
        return Watchdog(1, math.inf)
    error = InputError(
        f"{written!r} is not a watchdog's limit: write a multiple of the budget of at least 1x, a "
        f"further time, or both, as in {DEFAULT}; or write off"
    )
    match = _FORM.fullmatch(text)
    if not text or not match or float(match[1] or 1) < 1:
        raise error
    try:
        more = parse_budget(match[2]) if match[2] else None
    except InputError:
        raise error from None
    if more and more.unit != "s":
        raise error
    return Watchdog(float(match[1] or 1), float(more.amount) if more else 0.0)
