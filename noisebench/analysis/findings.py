"""Everything that a report says, before it has a format."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from noisebench.analysis.caveats import caveats_of
from noisebench.analysis.cells import Cell, grouped, places_of
from noisebench.analysis.comparisons import Comparison, Comparisons, RowTests
from noisebench.analysis.context import StudyContext
from noisebench.analysis.provenance import Provenance
from noisebench.analysis.published import PublishedFigure, published_caveats
from noisebench.analysis.rankings import Ranking, rankings_of
from noisebench.analysis.summary import Summary, summaries_of

_TRAINING = (
    "These are training runs of `tune`. Its candidates were chosen and dropped by these very runs, "
    "so no ranking or p-value here is valid: only the test instances give a fair comparison."
)


@dataclass(frozen=True)
class Findings:
    """The analysis of a study, from which every format of report is made.

    Each part is worked out when it is first needed.

    Attributes:
        cells: The cells of the chosen runs.
        context: The whole study from which they were chosen.
        title: The report's title.
        alpha: The significance level.
        control: The label of the method to test against each other one, in place of the best.
        published: Figures from the literature.
        targets: The gaps, in percent, for which the time to reach them is wanted.
    """

    cells: Sequence[Cell]
    context: StudyContext
    title: str = ""
    alpha: float = 0.05
    control: str | None = None
    published: Sequence[PublishedFigure] = ()
    targets: Sequence[float] = ()

    @cached_property
    def rankings(self) -> list[Ranking]:
        """The order of the methods at each budget on each problem."""
        return rankings_of(self.cells, self.context, self.alpha, self.control, self._row_tests)

    @cached_property
    def summaries(self) -> list[Summary]:
        """The table of instances × methods at each budget."""
        return summaries_of(self.cells, self.published, self.control)

    @cached_property
    def caveats(self) -> list[str]:
        """The reasons to doubt the study as a whole."""
        training = [_TRAINING] if self.context.training else []
        return [*training, *caveats_of(self.cells), *published_caveats(self.published)]

    @cached_property
    def provenance(self) -> Provenance:
        """How the runs were made."""
        return Provenance.of(self.cells)

    @cached_property
    def comparisons(self) -> dict[Cell, Comparison]:
        """The control, or else the best cell, against each other one on its instance and budget."""
        found: dict[Cell, Comparison] = {}
        tried = (cell for cell in self.cells if cell.attempts)
        for row in grouped(tried, lambda cell: (cell.budget_group, cell.instance)).values():
            tests, labels = (
                Comparisons(row, self.alpha, self._row_tests),
                [cell.label for cell in row],
            )
            if self.control is not None and self.control in labels:
                against = tests.with_control(self.control)
            else:
                against = tests.with_leader(labels[places_of(row).index(0)])
            found |= {cell: against[cell.label] for cell in row if cell.label in against}
        return found

    @cached_property
    def _row_tests(self) -> RowTests:
        """The tests on each instance, which the rankings and the comparisons both rest on."""
        return RowTests()
