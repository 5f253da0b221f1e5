"""Everything that a report says, before it has a format."""

from collections.abc import Sequence
from dataclasses import dataclass

from noisebench.analysis.caveats import caveats_of
from noisebench.analysis.cells import Cell
from noisebench.analysis.rankings import Contrast, Ranking, contrasts_of, rankings_of


@dataclass(frozen=True)
class Findings:
    title: str
    alpha: float
    cells: Sequence[Cell]
    contrasts: dict[Cell, Contrast | None]
    rankings: list[Ranking]
    caveats: list[str]

    @classmethod
    def of(cls, cells: Sequence[Cell], title: str = "", alpha: float = 0.05) -> "Findings":
        contrasts, rankings = contrasts_of(cells, alpha), rankings_of(cells, alpha)
        return cls(title, alpha, cells, contrasts, rankings, caveats_of(cells))
