"""Everything that a report says, before it has a format."""

from collections.abc import Sequence
from dataclasses import dataclass

from noisebench.analysis.caveats import caveats_of
from noisebench.analysis.cells import Cell
from noisebench.analysis.rankings import Contrast, Ranking, contrasts_of, rankings_of


@dataclass(frozen=True)
class Findings:
    """The complete analysis of a study, from which every format of report is made.

    Attributes:
        title: The report's title.
        alpha: The significance level.
        cells: All the cells.
        contrasts: Each cell's test against the best one on its instance and budget.
        rankings: The order of the methods at each budget.
        caveats: The reasons to doubt the comparison.
    """

    title: str
    alpha: float
    cells: Sequence[Cell]
    contrasts: dict[Cell, Contrast | None]
    rankings: list[Ranking]
    caveats: list[str]

    @classmethod
    def of(cls, cells: Sequence[Cell], title: str = "", alpha: float = 0.05) -> "Findings":
        """Analyses the cells at the significance level `alpha`."""
        contrasts, rankings = contrasts_of(cells, alpha), rankings_of(cells, alpha)
        return cls(title, alpha, cells, contrasts, rankings, caveats_of(cells))
