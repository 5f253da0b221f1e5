"""What a run may spend: trials, neighbourhood sizes of trials, or CPU time."""

import re
from decimal import Decimal
from typing import Literal

from msgspec import Struct

from noisebench.errors import InputError
from noisebench.experiment.record import BudgetInfo

MAX_TRIALS = 10**18  # within the kernels' 64-bit counters
_FORM = re.compile(r"((?:\d+(?:_\d+)*\.?\d*|\.\d+)(?:[eE][-+]?\d{1,3})?)\s*([A-Za-z]*)", re.ASCII)
_SECONDS: dict[str, Decimal | int] = {
    "ms": Decimal("0.001"),
    "s": 1,
    "sec": 1,
    "min": 60,
    "h": 3600,
}
_HINT = "write trials (1e7), neighbourhood sizes (1000NS) or CPU time (500ms, 2s, 5min, 1h)"


class Budget(Struct, frozen=True, gc=False):
    """What a run may spend, in a form that does not depend on the instance.

    The unit NS is the size of the neighbourhood that a method searches on an instance.
    """

    text: str
    amount: str  # a decimal with one spelling, since ids hash it
    unit: Literal["trials", "NS", "s"]

    @property
    def key(self) -> str:
        """A text that identifies the budget, the same for those that differ only in spelling."""
        return f"{self.amount}{self.unit}"

    def on(self, neighbourhood_size: int) -> BudgetInfo:
        """The budget in trials or in seconds, on an instance with this neighbourhood size."""
        if self.unit == "s":
            return BudgetInfo(self.text, seconds=float(self.amount))
        trials = Decimal(self.amount) * (neighbourhood_size if self.unit == "NS" else 1)
        return BudgetInfo(self.text, trials=min(int(trials), MAX_TRIALS))


def parse_budget(written: object) -> Budget:
    """The budget that a text or a number states. Raises InputError if it states none.

    >>> [parse_budget(text).key for text in ("1e4", "10_000", "2.5NS", "500ms", "1min")]
    ['10000trials', '10000trials', '2.5NS', '0.5s', '60s']
    """
    if isinstance(written, float) and written.is_integer():
        written = int(written)
    text = str(written).strip()
    match = _FORM.fullmatch(text)
    if not match or len(text) > 40:
        raise InputError(f"{text!r} is not a budget: {_HINT}")
    amount, unit = Decimal(match[1]), match[2].lower()
    if unit == "ns" and match[2] != "NS":
        raise InputError(f"{text!r} is not a budget; did you mean '{match[1]}NS'?")
    if unit not in ("", "trials", "ns", *_SECONDS):
        raise InputError(f"the budget {text!r} has an unknown unit: {_HINT}")
    amount *= _SECONDS.get(unit, 1)
    if not Decimal("1e-9") <= amount <= MAX_TRIALS:
        raise InputError(f"the budget {text} must be above 0 and at most 1e18")
    canonical = f"{amount.normalize():f}"
    if unit in _SECONDS:
        return Budget(text, canonical, "s")
    if unit == "ns":
        return Budget(text, canonical, "NS")
    if "." in canonical:
        raise InputError(f"the budget {text} is not a whole number of trials; is it {text}s?")
    return Budget(text, canonical, "trials")
