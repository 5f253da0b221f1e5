"""The table of instances × methods at one budget: who is best where, and who wins how often."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from noisebench.analysis.budgets import BudgetGroup
from noisebench.analysis.cells import Cell, grouped, natural_key, places_of
from noisebench.analysis.published import PublishedFigure
from noisebench.analysis.references import InstanceReference
from noisebench.analysis.significance.ties import dense_ranks


class Tally(NamedTuple):
    """On how many instances a method is better than its opponent, level with it, and worse."""

    wins: int
    ties: int
    losses: int


@dataclass(frozen=True)
class Summary:
    """The cells of one budget, arranged by instance and method.

    Attributes:
        budget_group: The budget.
        labels: The methods, the control first.
        rows: For each instance, sorted by problem, its cells by label.
        best: The cells that no other beats on their instance, where there is another.
        published: The published figures on these instances, by label and instance.
        control: The opponent in the tallies. If None, it is the best other method on each instance.
        tallies: The tally of each method that has met its opponent, published ones too.
    """

    budget_group: BudgetGroup
    labels: list[str]
    rows: dict[InstanceReference, dict[str, Cell]]
    best: set[Cell]
    published: dict[str, dict[InstanceReference, PublishedFigure]]
    control: str | None
    tallies: dict[str, Tally]


def summaries_of(
    cells: Sequence[Cell], published: Sequence[PublishedFigure] = (), control: str | None = None
) -> list[Summary]:
    """A summary for each budget, the smallest first."""
    groups = sorted(grouped(cells, lambda cell: cell.budget_group).items())
    return [_summary(group, published, control) for _, group in groups]


def _summary(
    cells: list[Cell], published: Sequence[PublishedFigure], control: str | None
) -> Summary:
    cells = sorted(cells, key=lambda cell: cell.instance.info.problem)
    by_instance = grouped(cells, lambda cell: cell.instance)
    figures = [figure for figure in published if figure.instance in by_instance]
    figures_on = grouped(figures, lambda figure: figure.instance)
    if not any(cell.label == control and cell.attempts for cell in cells):
        control = None
    best: set[Cell] = set()
    signs: defaultdict[str, Counter[int]] = defaultdict(Counter)
    for instance, row in by_instance.items():
        tried = [cell for cell in row if cell.attempts]
        places = dict(zip(tried, places_of(tried), strict=True))
        order = sorted(tried, key=places.__getitem__)
        best.update(cell for cell in tried if cell.runs and not places[cell] and len(tried) > 1)
        opponents = order[:2] if control is None else [c for c in tried if c.label == control]
        for cell in tried:
            if opponent := next((other for other in opponents if other is not cell), None):
                signs[cell.label][_sign(places[opponent] - places[cell])] += 1
        if opponents:
            for figure in figures_on.get(instance, []):
                signs[figure.label][_published_sign(figure, opponents[0])] += 1
    labels = {cell.label for cell in cells}
    return Summary(
        budget_group=cells[0].budget_group,
        labels=sorted(labels, key=lambda label: (label != control, natural_key(label))),
        rows={instance: {c.label: c for c in row} for instance, row in by_instance.items()},
        best=best,
        published={
            label: {figure.instance: figure for figure in group}
            for label, group in grouped(figures, lambda figure: figure.label).items()
        },
        control=control,
        tallies={label: Tally(count[1], count[0], count[-1]) for label, count in signs.items()},
    )


def _published_sign(figure: PublishedFigure, opponent: Cell) -> int:
    """1 if a published value is better than a cell's mean, 0 if they are equal, and else -1."""
    if opponent.failures:
        return 1
    own, other = dense_ranks([figure.instance.cost(figure.value), opponent.exact_mean_cost])
    return other - own


def _sign(number: int) -> int:
    return (number > 0) - (number < 0)
