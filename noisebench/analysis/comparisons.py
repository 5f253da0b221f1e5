"""Tests of one method against another, for the two questions that a study can answer.

*On these instances* the runs are the sample, and van Elteren's test ranks them within each
instance. *On others like them* the instances are the sample, and Wilcoxon's signed-rank test sees
one difference of mean gaps for each.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from statistics import fmean

from msgspec import Struct
from msgspec.structs import replace

from noisebench.analysis.cells import Cell, grouped
from noisebench.analysis.significance import rank_sum, signed_rank
from noisebench.analysis.significance.holm import holm
from noisebench.analysis.significance.rank_sum import RankSumTest
from noisebench.analysis.significance.signed_rank import SignedRankTest
from noisebench.analysis.significance.ties import same

# With more methods than this, testing every pair would take longer than the rest of a report.
MOST_METHODS = 100

_Meeting = tuple[Cell, Cell, RankSumTest]  # two methods on one instance


class Significance(Struct, frozen=True, gc=False):
    """The outcome of a two-sided test of a first method against a second."""

    raw_p: float
    least_p: float  # the least raw p-value that samples of these sizes could give
    lean: float  # positive if the data favour the first method, and negative if the second
    p_value: float = 1.0  # after Holm's correction
    significant: bool = False
    decidable: bool = False  # whether any outcome could be significant with samples of these sizes

    @property
    def direction(self) -> int:
        """1 if the first method is significantly better, -1 if the second is, and else 0."""
        return ((self.lean > 0) - (self.lean < 0)) * self.significant


class Comparison(Struct, frozen=True, gc=False):
    """Two methods, tested on the instances on which both have results.

    Attributes:
        first: One method's label.
        second: The other's.
        instances: How many instances they share.
        effect: The chance that a run of the first beats one of the second, a tie counting half, as
            a mean over the instances.
        these: The test for these instances.
        others: The test for others like them. It needs two instances.
        family: The number of comparisons over which the p-values are corrected.
    """

    first: str
    second: str
    instances: int
    effect: float
    these: Significance
    others: Significance | None
    family: int = 1

    def swapped(self) -> "Comparison":
        """The same comparison, seen from the second method."""
        these = replace(self.these, lean=-self.these.lean)
        others = self.others and replace(self.others, lean=-self.others.lean)
        return Comparison(
            self.second, self.first, self.instances, 1 - self.effect, these, others, self.family
        )


class RowTests(dict[tuple[Cell, ...], dict[tuple[int, int], RankSumTest]]):
    """The `rank_sum_tests` of each row of cells on one instance, made when first looked up."""

    def __missing__(self, row: tuple[Cell, ...]) -> dict[tuple[int, int], RankSumTest]:
        self[row] = tests = rank_sum.rank_sum_tests([cell.outcomes for cell in row])
        return tests


class Comparisons:
    """The comparisons among the methods of some cells, which have one budget and an attempt each.

    Args:
        cells: The cells.
        alpha: The chance of any false difference within one family of comparisons.
        tests: The tests that other comparisons of these cells have made, to which it adds its own.
    """

    def __init__(self, cells: Sequence[Cell], alpha: float, tests: RowTests | None = None) -> None:
        self._tests = RowTests() if tests is None else tests
        self._rows = list(grouped(cells, lambda cell: cell.instance).values())
        self._methods = len({cell.label for cell in cells})
        self._alpha = alpha

    @cached_property
    def all_pairs(self) -> list[Comparison] | None:
        """Every pair that shares an instance, corrected over them all. None if too many."""
        if self._methods > MOST_METHODS:
            return None
        return _corrected(_tested(self._rows, self._tests), self._alpha)

    def with_leader(self, leader: str) -> dict[str, Comparison]:
        """The best method against each other one, by that one's label.

        The data chose the best, so the correction is over all pairs. If those are too many to test,
        the untested ones count as p = 1, which gives an upper bound on Holm's p-values.
        """
        pairs = self.all_pairs
        if pairs is None:
            pairs = _corrected(self._involving(leader), self._alpha, math.comb(self._methods, 2))
        return _seen_from(leader, pairs)

    def with_control(self, control: str) -> dict[str, Comparison]:
        """A method that was chosen beforehand against each other one, corrected over just those."""
        return _seen_from(control, _corrected(self._involving(control), self._alpha))

    def _involving(self, label: str) -> list[Comparison]:
        """The uncorrected comparisons of one method with each of the others."""
        pairs = (
            [own, other]
            for row in self._rows
            for own in row
            if own.label == label
            for other in row
            if other is not own
        )
        return _tested(pairs, self._tests)


def _seen_from(label: str, pairs: Iterable[Comparison]) -> dict[str, Comparison]:
    """The comparisons that involve a method, with that method first, by the other's label."""
    involved = (pair for pair in pairs if label in (pair.first, pair.second))
    turned = (pair if pair.first == label else pair.swapped() for pair in involved)
    return {pair.second: pair for pair in turned}


def _tested(rows: Iterable[Sequence[Cell]], tests: RowTests) -> list[Comparison]:
    """The uncorrected comparison of each two methods that meet in a row of cells on one instance.

    Two methods must come in the same order in all rows.
    """
    meetings: defaultdict[tuple[str, str], list[_Meeting]] = defaultdict(list)
    for row in rows:
        for (a, b), test in tests[tuple(row)].items():
            meetings[row[a].label, row[b].label].append((row[a], row[b], test))
    return [_comparison(*pair, met) for pair, met in meetings.items()]


def _lead(first: Cell, second: Cell) -> float:
    """By how many points the first cell's mean gap is below the second's.

    It is infinite if one fails more often, or if their means differ and the reference is 0.
    """
    if (first.failures or second.failures) and first.failed_share != second.failed_share:
        return math.copysign(math.inf, second.failed_share - first.failed_share)
    if same(first.exact_mean_cost, second.exact_mean_cost):
        return 0.0
    lead, reference = second.exact_mean_cost - first.exact_mean_cost, first.instance.reference
    return 100 * float(lead) / abs(reference) if reference else math.copysign(math.inf, lead)


def _comparison(first: str, second: str, meetings: Sequence[_Meeting]) -> Comparison:
    """The uncorrected comparison of two methods."""
    tests = [test for _, _, test in meetings]
    these = Significance(
        rank_sum.two_sided_p_value(tests),
        2 * rank_sum.smallest_p([(test.first, test.second) for test in tests]),
        rank_sum.van_elteren_excess(tests),
    )
    others = None
    if len(tests) > 1:
        signs = SignedRankTest.of([_lead(a, b) for a, b, _ in meetings])
        others = Significance(signs.p_value, signed_rank.smallest_p(len(tests)), signs.excess)
    return Comparison(first, second, len(tests), fmean([t.effect for t in tests]), these, others)


def _corrected(
    pairs: Sequence[Comparison], alpha: float, family: int | None = None
) -> list[Comparison]:
    """The comparisons after Holm's correction, for each question apart.

    `family` is the number of all comparisons, if some were not tested.
    """

    def decided(tests: list[Significance]) -> list[Significance]:
        size = family or len(tests)
        return [
            Significance(
                t.raw_p, t.least_p, t.lean, p, p <= alpha, p <= alpha or t.least_p * size <= alpha
            )
            for t, p in zip(tests, holm([test.raw_p for test in tests], size), strict=True)
        ]

    count = family or len(pairs)
    these = decided([pair.these for pair in pairs])
    others = iter(decided([pair.others for pair in pairs if pair.others]))
    return [
        Comparison(p.first, p.second, p.instances, p.effect, test, p.others and next(others), count)
        for p, test in zip(pairs, these, strict=True)
    ]
