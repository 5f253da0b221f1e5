"""Every plot that a study has the data for."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import combinations

from matplotlib.figure import Figure

from noisebench.analysis.cells import Cell, grouped
from noisebench.analysis.curves import Against, usual_axis
from noisebench.analysis.findings import Findings
from noisebench.reporting.document import slug
from noisebench.reporting.figures import progress, quality, ranks, sensitivity
from noisebench.reporting.figures.chart import Chart
from noisebench.reporting.figures.layout import LineStyles, styles_of
from noisebench.reporting.figures.panels import Panel, pages, panels_of
from noisebench.reporting.sections.answer import scope

# For each kind of plot, in the order of a report: its topic, and how to read it.
_KINDS = {
    "quality": ("Budget", "The mean gap at each budget, with its 95% confidence interval."),
    "ranks": (
        "Ranks",
        "Mean ranks over the instances, the best on the left. A bar joins methods that "
        "Nemenyi's test cannot tell apart.",
    ),
    "profile": (
        "Profiles",
        "The share of instances on which a method's mean is within a given distance of the best "
        "method's. Higher is better.",
    ),
    "convergence": (
        "Convergence",
        "The median gap as the runs go on. Bands span the quartiles, for the "
        f"{progress.BANDS} methods that end best.",
    ),
    "sorted": ("Final values", "The final gap of every run, best first."),
    "attainment": (
        "Targets",
        "The share of runs whose solution is at, or within 1% of, the instance's reference value.",
    ),
    "sensitivity": (
        "Parameters",
        "The mean gap at each value of a swept parameter, with a line for each setting of the "
        "others. A heat map averages over any third parameter.",
    ),
}


def charts_of(findings: Findings, against: Against | None = None) -> list[Chart]:
    """All the charts of a study, by topic. Each has its own name, which is safe for a file.

    `against` is the horizontal axis for traces. By default it is what each budget counts.
    """
    styles = styles_of(cell.label for cell in findings.cells)
    cells = [cell for cell in findings.cells if cell.runs and cell.instance.reference]
    cells.sort(key=lambda cell: cell.budget_group)
    charts = [*_across_budgets(cells, styles), *_across_instances(findings, styles)]
    for group in grouped(cells, lambda cell: cell.budget_group).values():
        charts += [*_at_budget(group, styles, against), *_sweeps(group, styles)]
    topics = [topic for topic, _ in _KINDS.values()]
    charts.sort(key=lambda chart: topics.index(chart.topic))
    uses: Counter[str] = Counter()
    for index, chart in enumerate(charts):
        name = slug(chart.name)
        uses[name.lower()] += 1
        # No slug holds a dot, so a numbered name cannot be another chart's.
        number = uses[name.lower()]
        charts[index] = replace(chart, name=name if number == 1 else f"{name}.{number}")
    return charts


def _chart(kind: str, name: str, title: str, draw: Callable[[], Figure]) -> Chart:
    topic, caption = _KINDS[kind]
    return Chart(f"{kind}-{name}", topic, title, caption, draw)


def _paged(
    kind: str, name: str, title: str, cells: list[Cell], draw: Callable[[list[Panel]], Figure]
) -> Iterator[Chart]:
    """A chart for each page of the cells' panels."""
    return (_chart(kind, name, title, partial(draw, page)) for page in pages(panels_of(cells)))


def _across_budgets(cells: list[Cell], styles: LineStyles) -> Iterator[Chart]:
    """The plots of quality against budget, for each unit in which there are several budgets."""
    draw = partial(quality.against_budget, styles=styles)
    for unit, group in grouped(cells, lambda cell: cell.budget_group.unit).items():
        if len({cell.budget_group for cell in group}) > 1:
            yield from _paged("quality", unit, "Quality against budget", group, draw)


def _across_instances(findings: Findings, styles: LineStyles) -> Iterator[Chart]:
    """The critical-difference diagram and the performance profile of each broad ranking."""
    for ranking in findings.rankings:
        if len(ranking.instances) > 1 and len(ranking.entries) > 1:
            budget, where = ranking.budget_group.text, scope(ranking)
            draw = partial(ranks.critical_difference, ranking, styles)
            yield _chart("ranks", budget, f"Critical difference at {where}", draw)
            draw = partial(ranks.profile, ranking, styles)
            yield _chart("profile", budget, f"Performance profile at {where}", draw)


def _at_budget(cells: list[Cell], styles: LineStyles, against: Against | None) -> Iterator[Chart]:
    """The plots of one budget's cells: convergence, final values and runs on target."""
    budget, axis = cells[0].budget_group.text, against or usual_axis(cells)
    draw = partial(progress.convergence, styles=styles, against=axis)
    yield from _paged("convergence", budget, f"Convergence at {budget}", cells, draw)
    draw = partial(quality.sorted_values, styles=styles)
    yield from _paged("sorted", budget, f"Sorted final values at {budget}", cells, draw)
    for within, name, words in ((0, "hit", "at"), (1, "1pc", "within 1% of")):
        draw = partial(progress.attainment, styles=styles, against=axis, within=within)
        title = f"Runs {words} the reference value, at {budget}"
        yield from _paged("attainment", f"{name}-{budget}", title, cells, draw)


def _sweeps(cells: list[Cell], styles: LineStyles) -> Iterator[Chart]:
    """The sensitivity plots of one budget's cells, for each swept parameter and each pair."""
    budget = cells[0].budget_group.text
    for method, group in grouped(cells, lambda cell: cell.runs[0].method.name).items():
        swept = sensitivity.swept(group)
        for parameter, varied in swept.items():
            draw = partial(sensitivity.one_parameter, styles=styles, parameter=parameter)
            name, title = f"{method}-{parameter}-{budget}", f"{method}: {parameter}, at {budget}"
            yield from _paged("sensitivity", name, title, varied, draw)
        for x, y in combinations(swept, 2):
            along_y = set(swept[y])
            crossed = {cell.instance for cell in swept[x] if cell in along_y}
            varied = [
                cell for cell in dict.fromkeys(swept[x] + swept[y]) if cell.instance in crossed
            ]
            draw = partial(sensitivity.two_parameters, x=x, y=y)
            name, title = f"{method}-{x}-{y}-{budget}", f"{method}: {x} and {y}, at {budget}"
            yield from _paged("sensitivity", name, title, varied, draw)
