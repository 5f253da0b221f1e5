"""How the cells of a plot are split into panels and pages."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeVar

from noisebench.analysis.cells import Cell, grouped
from noisebench.plurals import counted
from noisebench.report.figures.layout import Looks

PAGE = 12  # panels in one figure, and the most instances that get one each

Item = TypeVar("Item")


class Panel(NamedTuple):
    title: str
    cells: list[Cell]

    def by_label(self) -> dict[str, list[Cell]]:
        return grouped(self.cells, lambda cell: cell.label)


def panels_of(cells: Sequence[Cell]) -> list[Panel]:
    """A panel for each instance or, if they are many, for those of one problem and design."""
    rows = list(grouped(cells, lambda cell: cell.subject).values())
    if len(rows) <= PAGE:
        return [pooled(row) for row in rows]
    alike = grouped(
        rows, lambda row: (row[0].subject.info.problem, *((c.label, c.level) for c in row))
    )
    return [pooled([cell for row in group for cell in row]) for group in alike.values()]


def pooled(cells: list[Cell]) -> Panel:
    subjects = list(dict.fromkeys(cell.subject for cell in cells))
    problems = ", ".join(sorted({subject.info.problem for subject in subjects}))
    title = (
        f"{problems}: {counted(len(subjects), 'instance')}" if subjects[1:] else subjects[0].name
    )
    found = [subject.reference_kind == "best found" for subject in subjects]
    if any(found):
        title += " (to best found)" if all(found) else " (some to best found)"
    return Panel(title, cells)


def pages(panels: list[Item]) -> Iterator[list[Item]]:
    return (panels[start : start + PAGE] for start in range(0, len(panels), PAGE))


def legend_of(panels: Sequence[Panel], looks: Looks) -> Looks:
    shown = {cell.label for panel in panels for cell in panel.cells}
    return {label: look for label, look in looks.items() if label in shown}
