"""Budgets as a report groups and orders them."""

from dataclasses import dataclass, field
from functools import cache

from noisebench.experiment.record import BudgetInfo

_UNITS = ("NS", "trials", "seconds", "other")


@dataclass(frozen=True, order=True)
class BudgetGroup:
    """One budget, whatever its spelling and whatever number of trials it is on an instance.

    The runs at 1000NS form one group, though their trials differ between instances. Groups sort by
    their unit, of which `kind` is the position, and then by their amount.
    """

    kind: int
    amount: float
    text: str = field(compare=False)

    @property
    def unit(self) -> str:
        """What the amount counts: "NS", "trials", "seconds" or "other"."""
        return _UNITS[self.kind]

    @property
    def words(self) -> str:
        """The budget for a sentence, in which a bare number needs its unit."""
        return f"{self.text} trials" if self.unit == "trials" else self.text


@cache
def budget_group_of(budget: BudgetInfo) -> BudgetGroup:
    """The group to which a run's budget belongs.

    >>> budget_group_of(BudgetInfo("1e3", 1000)) == budget_group_of(BudgetInfo("1_000", 1000))
    True
    >>> budget_group_of(BudgetInfo("20NS", 9000)) < budget_group_of(BudgetInfo("100NS", 500))
    True
    """
    text = budget.text
    if budget.seconds is not None:
        return BudgetGroup(_UNITS.index("seconds"), budget.seconds, text)
    if text.upper().endswith("NS"):
        return BudgetGroup(_UNITS.index("NS"), float(text[:-2].strip() or 1), text)
    if budget.trials is not None:
        return BudgetGroup(_UNITS.index("trials"), budget.trials, text)
    return BudgetGroup(_UNITS.index("other"), 0, text)
