"""How the cells of a plot are split into panels and pages."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeVar

from noisebench.analysis.cells import Cell, grouped
from noisebench.plurals import counted
from noisebench.reporting.figures.styles import LineStyles

PAGE = 12  # panels in one figure, and the most instances that get one each

Item = TypeVar("Item")


class Panel(NamedTuple):
    """The cells that one set of axes shows, and its title."""

    title: str
    cells: list[Cell]

    @property
    def name(self) -> str:
        """Its instance's name, or the problem and the number of its instances."""
        return _name_of_instances(self.cells)

    @property
    def is_absolute(self) -> bool:
        """Whether the references are 0, so that it shows distances in place of gaps in percent."""
        return self.cells[0].instance.reference == 0

    @property
    def quantity(self) -> str:
        """The name of what it shows of a run."""
        return "distance from 0" if self.is_absolute else "gap (%)"

    def by_label(self) -> dict[str, list[Cell]]:
        """The cells of each method, which make one curve."""
        return grouped(self.cells, lambda cell: cell.label)


def panels_of(cells: Sequence[Cell]) -> list[Panel]:
    """The panels for some cells: one an instance, unless the instances are too many for a page.

    Instances are then pooled if they share their problem, their methods and their budgets. Those
    whose reference is 0 stay apart from the others.
    """
    rows = list(grouped(cells, lambda cell: cell.instance).values())
    if len(rows) <= PAGE:
        return [pooled(row) for row in rows]

    def kind(row: list[Cell]) -> tuple[object, ...]:
        instance, columns = row[0].instance, [(cell.label, cell.budget_group) for cell in row]
        return instance.info.problem, instance.reference == 0, *columns

    alike = grouped(rows, kind)
    return [pooled([cell for row in group for cell in row]) for group in alike.values()]


def pooled(cells: list[Cell]) -> Panel:
    """One panel for all these cells, titled by its instances and by what gaps are measured from."""
    instances = list(dict.fromkeys(cell.instance for cell in cells))
    title = _name_of_instances(cells)
    found = [instance.reference_kind == "best found" for instance in instances]
    if instances[0].reference == 0:
        title += " (reference 0, best found)" if all(found) else " (reference 0)"
    elif any(found):
        title += " (to best found)" if all(found) else " (some to best found)"
    return Panel(title, cells)


def _name_of_instances(cells: Sequence[Cell]) -> str:
    instances = list(dict.fromkeys(cell.instance for cell in cells))
    if len(instances) == 1:
        return instances[0].name
    problems = ", ".join(sorted({instance.info.problem for instance in instances}))
    return f"{problems}: {counted(len(instances), 'instance')}"


def pages(panels: list[Item]) -> Iterator[list[Item]]:
    """The panels in groups of as many as one figure holds."""
    return (panels[start : start + PAGE] for start in range(0, len(panels), PAGE))


def legend_of(panels: Sequence[Panel], styles: LineStyles) -> LineStyles:
    """The styles of the methods in these panels, under names that count any failed runs."""
    shown = grouped((cell for panel in panels for cell in panel.cells), lambda cell: cell.label)
    return {_legend_name(shown[label]): style for label, style in styles.items() if label in shown}


def _legend_name(cells: Sequence[Cell]) -> str:
    failed, runs = sum(len(cell.failures) for cell in cells), sum(cell.attempts for cell in cells)
    return cells[0].label + f" ({failed:,} of {counted(runs, 'run')} failed)" * bool(failed)
