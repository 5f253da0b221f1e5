"""How the cells of a plot are split into panels and pages."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeVar

from noisebench.analysis.cells import Cell, grouped
from noisebench.plurals import counted
from noisebench.reporting.figures.layout import LineStyles

PAGE = 12  # panels in one figure, and the most instances that get one each

Item = TypeVar("Item")


class Panel(NamedTuple):
    """The cells that one set of axes shows, and its title."""

    title: str
    cells: list[Cell]

    def by_label(self) -> dict[str, list[Cell]]:
        """The cells of each method, which make one curve."""
        return grouped(self.cells, lambda cell: cell.label)


def panels_of(cells: Sequence[Cell]) -> list[Panel]:
    """The panels for some cells: one an instance, unless the instances are too many for a page.

    Instances are then pooled if they share their problem, their methods and their budgets.
    """
    rows = list(grouped(cells, lambda cell: cell.instance).values())
    if len(rows) <= PAGE:
        return [pooled(row) for row in rows]
    alike = grouped(
        rows, lambda row: (row[0].instance.info.problem, *((c.label, c.budget_group) for c in row))
    )
    return [pooled([cell for row in group for cell in row]) for group in alike.values()]


def pooled(cells: list[Cell]) -> Panel:
    """One panel for all these cells, titled by its instances and by what gaps are measured from."""
    instances = list(dict.fromkeys(cell.instance for cell in cells))
    problems = ", ".join(sorted({instance.info.problem for instance in instances}))
    title = (
        f"{problems}: {counted(len(instances), 'instance')}" if instances[1:] else instances[0].name
    )
    found = [instance.reference_kind == "best found" for instance in instances]
    if any(found):
        title += " (to best found)" if all(found) else " (some to best found)"
    return Panel(title, cells)


def pages(panels: list[Item]) -> Iterator[list[Item]]:
    """The panels in groups of as many as one figure holds."""
    return (panels[start : start + PAGE] for start in range(0, len(panels), PAGE))


def legend_of(panels: Sequence[Panel], styles: LineStyles) -> LineStyles:
    """The styles of the methods that appear in these panels."""
    shown = {cell.label for panel in panels for cell in panel.cells}
    return {label: style for label, style in styles.items() if label in shown}
