"""Which method is best, by how much, and how surely."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean

import numpy as np

from noisebench.analysis.budgets import BudgetGroup
from noisebench.analysis.cells import Cell, grouped
from noisebench.analysis.ranktest import RankSumTest, holm, smallest_p, two_sided_p_value
from noisebench.analysis.references import InstanceReference


@dataclass(frozen=True)
class Contrast:
    """The result of a rank-sum test of the leading method against another."""

    p_value: float  # two-sided, after Holm's correction
    effect: float  # the chance that a run of the leader beats one of the other
    significant: bool
    decidable: bool  # whether any outcome could be significant with so many seeds


@dataclass(frozen=True)
class RankedMethod:
    """One method's line in a ranking: its mean gap and mean rank over the instances."""

    label: str
    cells: list[Cell]  # one an instance
    mean_gap: float | None
    mean_rank: float
    contrast: Contrast | None  # None for the leader


@dataclass(frozen=True)
class Ranking:
    """The methods at one budget, best first, on instances where each of them has results.

    The order is by mean gap, and then by mean rank. `friedman_p` is the p-value of the test of
    Friedman (1937) that all methods rank alike, which needs three methods and two instances.
    """

    budget_group: BudgetGroup
    instances: list[InstanceReference]
    entries: list[RankedMethod]
    friedman_p: float | None
    alpha: float

    @cached_property
    def critical_difference(self) -> float:
        """The least difference of mean ranks that is significant in the test of Nemenyi (1963).

        The formula is that of Demšar (2006).
        """
        from scipy import stats

        k = len(self.entries)
        spread = float(stats.studentized_range.ppf(1 - self.alpha, k, np.inf))
        return spread * math.sqrt(k * (k + 1) / (12 * len(self.instances)))


def rankings_of(cells: Sequence[Cell], alpha: float) -> list[Ranking]:
    """A ranking for each budget and each set of methods, by budget and then broadest first.

    Instances that were given different methods are ranked apart. A mean gap depends on its
    instances, so a method could otherwise gain by skipping the hard ones.
    """
    blocks = grouped((cell for cell in cells if cell.runs), lambda c: (c.budget_group, c.instance))
    alike = grouped(
        blocks.values(), lambda row: (row[0].budget_group, *(cell.label for cell in row))
    )
    found = [_ranking(rows, alpha) for rows in alike.values()]
    return sorted(found, key=lambda ranking: (ranking.budget_group, -len(ranking.instances)))


def contrasts_of(cells: Sequence[Cell], alpha: float) -> dict[Cell, Contrast | None]:
    """Each cell's test against the cell with the best mean on its instance and budget.

    That best cell has None, and a cell without a successful run is left out.
    """
    found: dict[Cell, Contrast | None] = {}
    for row in grouped(
        (c for c in cells if c.runs), lambda c: (c.budget_group, c.instance)
    ).values():
        row.sort(key=lambda cell: cell.mean_cost)
        found.update(zip(row, _contrasts([[cell] for cell in row], alpha), strict=True))
    return found


def _ranking(rows: list[list[Cell]], alpha: float) -> Ranking:
    """The ranking of a table of cells, with a row an instance and the same methods in each."""
    mean_ranks, friedman_p = _ranks([[cell.mean_cost for cell in row] for row in rows])
    # A gap from a reference of zero is undefined, so such an instance counts in the ranks alone.
    measurable = [row for row in rows if row[0].instance.reference]
    methods = range(len(rows[0]))
    gaps = [
        fmean(row[m].mean_gap or 0 for row in measurable) if measurable else None for m in methods
    ]
    order = sorted(methods, key=lambda m: (gaps[m] or 0, mean_ranks[m]))
    columns = [[row[m] for row in rows] for m in order]
    entries = [
        RankedMethod(column[0].label, column, gaps[m], mean_ranks[m], contrast)
        for m, column, contrast in zip(order, columns, _contrasts(columns, alpha), strict=True)
    ]
    return Ranking(
        rows[0][0].budget_group, [row[0].instance for row in rows], entries, friedman_p, alpha
    )


def _ranks(costs: list[list[float]]) -> tuple[list[float], float | None]:
    """Each column's mean rank, and Friedman's p-value if there are enough rows and columns."""
    from scipy import stats  # slow to import, and the gate does without it

    ranks = stats.rankdata(costs, axis=1)
    means = ranks.mean(axis=0).tolist()
    if len(costs) < 2 or len(means) < 3:
        return means, None
    all_tied = (ranks == ranks[0, 0]).all()
    return means, 1.0 if all_tied else float(stats.friedmanchisquare(*ranks.T).pvalue)


def _contrasts(columns: list[list[Cell]], alpha: float) -> list[Contrast | None]:
    """The test of the first method against each, given a column of cells for every method."""
    # The data chose the leader, so the family is every pair of methods, not only those with it.
    family = math.comb(len(columns), 2)
    comparisons = [
        [RankSumTest.of(a.costs, b.costs) for a, b in zip(columns[0], column, strict=True)]
        for column in columns[1:]
    ]
    found: list[Contrast | None] = [None]
    for tests, p in zip(
        comparisons, holm([two_sided_p_value(m) for m in comparisons], family), strict=True
    ):
        floor = 2 * smallest_p([(test.first, test.second) for test in tests])
        effect = fmean(test.effect for test in tests)
        found.append(Contrast(p, effect, p <= alpha, p <= alpha or floor * family <= alpha))
    return found
