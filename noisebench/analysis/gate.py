"""The regression gate: each cell of a study against its saved self."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count
from statistics import fmean
from typing import Literal

from noisebench.analysis.baseline import SavedCell
from noisebench.analysis.caveats import listed
from noisebench.analysis.cells import Cell, grouped
from noisebench.analysis.ranktest import Duel, holm, tails
from noisebench.analysis.references import same
from noisebench.experiment.record import Number, gap
from noisebench.plurals import counted

Status = Literal["ok", "new", "worse", "differs", "missing", "failed", "changed", "undecidable"]
BROKEN = ("worse", "differs", "missing", "failed", "changed")


@dataclass
class Outcome:
    instance: str
    method: str
    budget: str
    status: Status = "ok"
    reason: str = ""
    before: float | None = None  # the mean values
    after: float | None = None
    change: float | None = None  # in percent of the mean before, positive when worse
    p_value: float | None = None  # one-sided, after Holm's correction

    @property
    def name(self) -> str:
        return f"{self.instance}, {self.method}, {self.budget}"


def judge(
    baseline: Sequence[SavedCell],
    cells: Sequence[Cell],
    *,
    alpha: float = 0.05,
    tolerance: float = 0.0,
    exact: bool = False,
) -> list[Outcome]:
    """An outcome for each saved cell, then for each new one. `tolerance` is in percent."""
    by_name = grouped(cells, lambda cell: (cell.subject.info.name, cell.label, cell.level))
    outcomes, duels, matched = [], [], set()
    for old in baseline:
        outcome = Outcome(old.instance, old.method, old.budget.text, before=fmean(old.values))
        outcomes.append(outcome)
        namesakes = by_name.get((old.instance, old.method, old.level))
        if not namesakes:
            outcome.status, outcome.reason = "missing", "the study has no such cell"
            continue
        cell = max(namesakes, key=lambda cell: cell.subject.info.fingerprint == old.fingerprint)
        matched.add(cell)
        if _incomplete(cell, outcome):
            continue
        if cell.subject.info.fingerprint != old.fingerprint:
            outcome.status, outcome.reason = "changed", "the instance's data is not the baseline's"
            continue
        outcome.after = fmean(cell.values)
        outcome.change = gap(outcome.after, outcome.before, cell.subject.info.sense)
        if exact and cell.level.unit != "seconds":
            _compare_exactly(old, cell, outcome)
        else:
            duels.append(
                (outcome, duel_with(old.values, cell.values, cell.subject.sign, tolerance))
            )
    _test(duels, alpha)
    for cell in cells:
        if cell not in matched:
            outcome = Outcome(cell.subject.name, cell.label, cell.level.text, after=cell.mean)
            if not _incomplete(cell, outcome):
                outcome.status, outcome.reason = "new", "not in the baseline"
            outcomes.append(outcome)
    return outcomes


def duel_with(old: Sequence[Number], new: Sequence[Number], sign: int, tolerance: float) -> Duel:
    """The saved values, each made worse by the tolerance, against the new ones."""
    allowed = [sign * value + (abs(value) * tolerance / 100 if tolerance else 0) for value in old]
    return Duel.of(allowed, [sign * value for value in new])


def detectable(old: int, new: int, family: int, alpha: float) -> bool:
    """Whether one cell of the family would fail if all its new runs lost to all its old ones."""
    rout = Duel(old, new, old * new, (1,) * (old + new))
    return tails([rout])[0] * family <= alpha


def seeds_needed(family: int, alpha: float) -> int:
    """
    >>> seeds_needed(1, 0.05), seeds_needed(20, 0.05)
    (3, 6)
    """
    return next(seeds for seeds in count(1) if detectable(seeds, seeds, family, alpha))


def _incomplete(cell: Cell, outcome: Outcome) -> bool:
    if cell.failures:
        error = " ".join((cell.failures[0].error or "no message").split())[:300]
        outcome.status = "failed"
        outcome.reason = f"{counted(len(cell.failures), 'run')} failed: {error}"
    elif cell.missing:
        outcome.status, outcome.reason = "missing", f"no result for {counted(cell.missing, 'run')}"
    return bool(cell.failures or cell.missing)


def _compare_exactly(old: SavedCell, cell: Cell, outcome: Outcome) -> None:
    now = grouped(zip(cell.runs, cell.values, strict=True), lambda pair: pair[0].seed)
    absent = [seed for seed in old.seeds if seed not in now]
    differences = [
        f"seed {seed} gave {value}, not {before}"
        for seed, before in zip(old.seeds, old.values, strict=True)
        for _, value in now.get(seed, [])
        if not same(value, before)
    ]
    if differences:
        outcome.status, outcome.reason = "differs", listed(differences, most=2)
    elif absent:
        outcome.status, outcome.reason = "missing", f"no result for seed {listed(absent)}"


def _test(duels: list[tuple[Outcome, Duel]], alpha: float) -> None:
    adjusted = holm([tails([duel])[0] for _, duel in duels])
    for (outcome, duel), p in zip(duels, adjusted, strict=True):
        outcome.p_value = p
        if p <= alpha:
            change = (
                "" if (outcome.change or 0) <= 0 else f"the mean is {outcome.change:.3g}% worse, "
            )
            outcome.status, outcome.reason = "worse", f"{change}p = {p:.2g}"
        elif not detectable(duel.first, duel.second, len(duels), alpha):
            outcome.status = "undecidable"
            outcome.reason = (
                f"too few seeds ({duel.first} saved, {duel.second} now) to detect any regression; "
                f"use at least {seeds_needed(len(duels), alpha)} on both sides"
            )
