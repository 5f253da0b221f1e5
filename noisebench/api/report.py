"""The function that does from Python what `report` does from a shell, and the report it returns."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, get_args

from noisebench.analysis.curves import Against
from noisebench.analysis.findings import Findings
from noisebench.atomic_write import write_output
from noisebench.errors import InputError, suggestion
from noisebench.formats.text import StrPath
from noisebench.reporting.document import Table
from noisebench.reporting.outline import for_a_screen, outline, warnings_of
from noisebench.reporting.sections.answer import verdict
from noisebench.reporting.writers import data, formats, terminal
from noisebench.selection.filters import Selection
from noisebench.selection.findings import findings_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from noisebench.reporting.figures.chart import Chart


def report(
    source: StrPath,
    *sources: StrPath,
    out: StrPath | None = None,
    instance: str | Iterable[str] = (),
    method: str | Iterable[str] = (),
    budget: str | float | Iterable[str | float] = (),
    control: str | None = None,
    published: StrPath | Iterable[StrPath] = (),
    target: float | Iterable[float] = (),
    alpha: float = 0.05,
    against: Against | None = None,
) -> "Report":
    """Compares the methods of a study, as `noisebench report` does.

    The keywords are that command's options. Those that it can repeat take one value or a list.

    Args:
        source: A results folder, a grid file or a pack.
        *sources: More of them. A run that several hold counts once.
        out: The folder of a grid file's results, if it is not results/<name>.
        instance: Only these instances. All three filters take the wildcards * and ?.
        method: Only these methods or labels.
        budget: Only these budgets.
        control: The label of a method to test against each of the others.
        published: Tables of figures from the literature.
        target: Gaps in percent, for the expected time and trials to reach each.
        alpha: The significance level.
        against: The horizontal axis for traces: "trials", "time" or "effort". By default it is what
            the budget counts.

    Returns:
        The report, which displays itself in a notebook.

    Raises:
        InputError: If a source, a table or an argument is not valid, or a filter matches nothing.
    """
    if against is not None and against not in get_args(Against):
        raise InputError(f"against cannot be {against!r}{suggestion(against, get_args(Against))}")
    given = {"instance": instance, "method": method, "budget": budget}
    filters = {kind: tuple(map(str, _listed(names))) for kind, names in given.items()}
    try:
        paths = tuple(Path(each) for each in (source, *sources))
    except TypeError:
        raise InputError("a source is a path, such as the `folder` of what `run` returns") from None
    try:
        targets = [float(gap) for gap in _listed(target)]
    except (TypeError, ValueError):
        raise InputError(f"a target is a gap in percent, such as 0.5, not {target!r}") from None
    folder = None if out is None else Path(out)
    findings = findings_of(
        Selection(paths, folder, {kind: names for kind, names in filters.items() if names}),
        alpha=alpha,
        control=control,
        published=[Path(each) for each in _listed(published)],
        targets=targets,
        traces=True,
    )
    return Report(findings, against)


def _listed(given: Any) -> list[Any]:
    """An argument that may be one value or several, as a list."""
    if given is None:
        return []
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]


class Report:
    """A study's report, as `noisebench.report` returns it. Printing it gives the short form."""

    def __init__(self, findings: Findings, against: Against | None) -> None:
        self._findings, self._against = findings, against

    @property
    def verdicts(self) -> list[str]:
        """The verdict on each budget and problem, in words."""
        return [verdict(ranking) for ranking in self._findings.rankings]

    @property
    def warnings(self) -> list[str]:
        """Every reason for doubt that the report gives."""
        return warnings_of(self._findings)

    @cached_property
    def data(self) -> dict[str, Any]:
        """The content of the JSON format: unrounded `rows`, `rankings`, `summaries` and more."""
        return data.as_data(self._findings)

    @property
    def rows(self) -> list[dict[str, Any]]:
        """A dict of unrounded figures for each instance, method and budget, as for a data frame."""
        rows: list[dict[str, Any]] = self.data["rows"]
        return rows

    @cached_property
    def tables(self) -> dict[str, "ReportTable"]:
        """Every table of the report by name, such as "summary-1000NS"."""
        tables, uses = {}, Counter[str]()
        for block in outline(self._findings):
            if isinstance(block, Table):
                uses[block.name] += 1
                number = f".{uses[block.name]}" if uses[block.name] > 1 else ""
                tables[block.name + number] = ReportTable(block)
        return tables

    @cached_property
    def figures(self) -> Mapping[str, "Figure"]:
        """Every plot as a Matplotlib figure, by its file's name. Each is drawn when it is taken."""
        return _Figures(self._charts)

    def text(self, format: str = "table") -> str:
        """The whole report as "table", "markdown", "csv", "json", "latex" or "html"."""
        if format not in formats.SUFFIXES:
            raise InputError(f"{format!r} is no format{suggestion(format, formats.SUFFIXES)}")
        return formats.written(self._findings, format, self._pictures if format == "html" else ())

    def save(self, path: StrPath) -> None:
        """Writes the whole report to a file, in the format that its suffix stands for."""
        write_output(Path(path), self.text(formats.format_of(Path(path), "use text()")))

    @cached_property
    def _charts(self) -> list["Chart"]:
        from noisebench.reporting.figures.gallery import charts_of  # loads Matplotlib

        return charts_of(self._findings, self._against)

    @cached_property
    def _pictures(self) -> list[tuple["Chart", bytes]]:
        return [(chart, chart.render(["svg"])["svg"]) for chart in self._charts]

    def __repr__(self) -> str:
        return terminal.as_terminal(for_a_screen(self._findings, everything=False), width=100)

    def _repr_html_(self) -> str:
        from noisebench.reporting.writers.html import as_fragment

        return as_fragment(self._findings, self._pictures)


class ReportTable:
    """One table of a report, with its figures rounded as they are printed."""

    def __init__(self, table: Table) -> None:
        self._table = table

    @property
    def rows(self) -> list[dict[str, str]]:
        """Each row's texts by their headings. A method's columns start with its label."""
        titles = [
            column.title if column.method is None else f"{column.method}: {column.title}"
            for column in self._table.columns
        ]
        return [dict(zip(titles, row.cells, strict=True)) for row in self._table.rows]

    def text(self, format: str = "table") -> str:
        """The table as "table", "markdown", "latex" or "html", to be part of another document."""
        return formats.tables_written([self._table], format)

    def __repr__(self) -> str:
        return self.text()

    def _repr_html_(self) -> str:
        return self.text("html")


class _Figures(Mapping[str, "Figure"]):
    """Figures by name, each of which is drawn when it is first taken."""

    def __init__(self, charts: Iterable["Chart"]) -> None:
        self._charts = {chart.name: chart for chart in charts}
        self._drawn: dict[str, Figure] = {}

    def __getitem__(self, name: str) -> "Figure":
        if name not in self._drawn:
            self._drawn[name] = self._charts[name].figure()
        return self._drawn[name]

    def __contains__(self, name: object) -> bool:
        return name in self._charts

    def __iter__(self) -> Iterator[str]:
        return iter(self._charts)

    def __len__(self) -> int:
        return len(self._charts)

    def __repr__(self) -> str:
        return f"<figures {', '.join(self._charts)}>"
