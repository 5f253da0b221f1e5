"""Every plot that a study has the data for."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import combinations

from matplotlib.figure import Figure

from noisebench.analysis.caveats import listed
from noisebench.analysis.cells import Cell, grouped
from noisebench.analysis.curves import Against, is_measured, usual_axis
from noisebench.analysis.findings import Findings
from noisebench.analysis.rankings import Ranking
from noisebench.analysis.targets import distinct, is_reached
from noisebench.reporting.document import slug
from noisebench.reporting.figures import means, progress, quality, ranks, sensitivity, targets
from noisebench.reporting.figures.chart import Chart
from noisebench.reporting.figures.panels import PAGE, Panel, pages, panels_of
from noisebench.reporting.figures.styles import LineStyles, labels_of, styles_of
from noisebench.reporting.sections.answer import scope
from noisebench.reporting.sections.targets import gap_text

# For each kind of plot, in the order of a report: its topic, and how to read it.
_KINDS = {
    "quality": ("Budget", "The mean gap at each budget, with its 95% confidence interval."),
    "ranks": (
        "Ranks",
        f"{ranks.QUESTION} Mean ranks over the instances, the best on the left. A bar joins "
        "methods that Friedman's and Nemenyi's tests cannot tell apart. The tables may still star "
        "such a pair: “p these” answers another question, whether they differ on these very "
        "instances, by van Elteren's test over the runs. “p others” asks the diagram's question of "
        "one pair, by Wilcoxon's signed ranks, which also weigh the sizes of the differences.",
    ),
    "profile": (
        "Profiles",
        "The share of instances on which a method's mean is within a given distance of the best "
        "method's. Higher is better.",
    ),
    "convergence": (
        "Convergence",
        "The median gap as the runs go on, after the first steep descent. Bands span the "
        f"quartiles, for the {progress.BANDS} methods that end best.",
    ),
    "sorted": ("Final values", "The final gap of every run, best first."),
    "attainment": (
        "Runs on target",
        "The share of runs whose solution is at, or within 1% of, the instance's reference value. "
        "There is no plot where no run got there.",
    ),
    "ecdf": (
        "Time to target",
        "The share of (run, target) pairs that were reached, pooled over the targets and the "
        "instances. Higher is better.",
    ),
    "ert": (
        "Time to target",
        "The expected running time (ERT) to each target, the easiest on the left. Lower is better, "
        "and there is no point where no run reached the target.",
    ),
    "sensitivity": (
        "Parameters",
        "The mean gap at each value of a swept parameter, with a line for each setting of the "
        "others. A heat map averages over any third parameter.",
    ),
}
# What a kind of plot says at its foot if some of its runs failed.
_ON_FAILURES = {
    "quality": means.FAILURE_NOTE,
    "convergence": "Failed runs rank last: there is no curve where half the runs or more failed.",
    "sorted": "Failed runs rank last: a curve ends at the share of the runs that finished.",
    "attainment": "A failed run is never on target.",
    "ert": "A failed run is unsuccessful, and is charged its whole budget.",
}
_ALL_FAILED = "too many runs failed"
_NONE_REACHED = "no run got there"


def charts_of(findings: Findings, against: Against | None = None) -> list[Chart]:
    """All the charts of a study, by topic. Each has its own name, which is safe for a file.

    `against` is the horizontal axis for traces. By default it is what each budget counts.
    """
    styles, gaps = styles_of(labels_of(findings)), distinct(findings.targets)
    cells = sorted((c for c in findings.cells if c.attempts), key=lambda cell: cell.budget_group)
    charts = [*_across_budgets(cells, styles), *_across_instances(findings.rankings, styles)]
    charts += _distributions(findings.rankings, styles, gaps, against)
    for group in grouped(cells, lambda cell: cell.budget_group).values():
        axis = against or usual_axis(group)
        charts += [*_at_budget(group, styles, axis), *_expected(group, styles, gaps, axis)]
        charts += _sweeps(group, styles)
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


def _chart(
    kind: str, name: str, title: str, draw: Callable[[], Figure], notes: Sequence[str]
) -> Chart:
    topic, caption = _KINDS[kind]
    return Chart(f"{kind}-{name}", topic, title, caption, draw, tuple(notes))


def _has_finished_run(panel: Panel) -> bool:
    return any(cell.runs for cell in panel.cells)


def _paged(
    kind: str,
    name: str,
    title: str,
    cells: list[Cell],
    draw: Callable[[list[Panel]], Figure],
    has_data: Callable[[Panel], bool] = _has_finished_run,
    otherwise: str = _ALL_FAILED,
    notes: Sequence[str] = (),
    on_failures: str | None = None,
) -> Iterator[Chart]:
    """A chart for each page of the cells' panels.

    Args:
        kind: The kind of plot.
        name: The rest of its name.
        title: Its title.
        cells: The cells, each with an attempt.
        draw: Draws a page of panels.
        has_data: Whether a panel would show anything. A note names those that would not.
        otherwise: The reason that the note gives.
        notes: Further notes.
        on_failures: The note for a page with failed runs, if not that of the kind.
    """
    panels = grouped(panels_of(cells), has_data)
    if empty := panels.get(False):
        notes = [*notes, f"Not shown, since {otherwise}: {listed((p.name for p in empty), 11)}."]
    for page in pages(panels.get(True, [])):
        failed = any(cell.failures for panel in page for cell in panel.cells)
        own = [on_failures or _ON_FAILURES[kind]] if failed else []
        yield _chart(kind, name, title, partial(draw, page), [*own, *notes])


def _across_budgets(cells: list[Cell], styles: LineStyles) -> Iterator[Chart]:
    """The plots of quality against budget, for each unit in which there are several budgets."""

    def has_mean(panel: Panel) -> bool:
        points = grouped(panel.cells, lambda cell: (cell.label, cell.budget_group)).values()
        return any(all(cell.runs for cell in point) for point in points)

    draw = partial(quality.against_budget, styles=styles)
    for unit, group in grouped(cells, lambda cell: cell.budget_group.unit).items():
        if len({cell.budget_group for cell in group}) > 1:
            yield from _paged("quality", unit, "Quality against budget", group, draw, has_mean)


def _named(rankings: Sequence[Ranking]) -> Iterator[tuple[str, Ranking]]:
    """The rankings, each named by its budget, and by its problem too if the budget has several."""
    for budget, group in grouped(rankings, lambda ranking: ranking.budget_group).items():
        for ranking in group:
            yield f"{budget.text}-{ranking.problem}" if group[1:] else budget.text, ranking


def _caveats(ranking: Ranking) -> list[str]:
    """The notes on what a ranking leaves out, and on any unequal terms of its methods."""
    methods = listed(method.label for method in ranking.unranked)
    instances = listed(instance.name for instance in ranking.left_out)
    notes = [f"Left out, for want of results on every instance: {methods}."] * bool(methods)
    notes += [f"Left out, for want of every method's results: {instances}."] * bool(instances)
    return notes + ranking.unequal_terms


def _across_instances(rankings: Sequence[Ranking], styles: LineStyles) -> Iterator[Chart]:
    """The critical-difference diagram and the performance profile of each broad ranking."""
    for name, ranking in _named([r for r in rankings if r.instances[1:] and r.entries[1:]]):
        where, caveats = scope(ranking), _caveats(ranking)
        draw = partial(ranks.critical_difference, ranking, styles)
        notes = ranks.difference_notes(ranking) + caveats
        yield _chart("ranks", name, f"Critical difference at {where}", draw, notes)
        draw = partial(ranks.profile, ranking, styles)
        notes = ranks.profile_notes(ranking) + caveats
        yield _chart("profile", name, f"Performance profile at {where}", draw, notes)


def _measured(cells: Sequence[Cell], against: Against) -> tuple[list[Cell], list[str]]:
    """The cells of the methods that an axis measures, and a note that names any others."""
    others = dict.fromkeys(cell.label for cell in cells if not is_measured(cell, against))
    note = f"No curve in trials or effort, since the runs count none: {listed(others)}."
    return [cell for cell in cells if cell.label not in others], [note] * bool(others)


def _reaches(cells: Sequence[Cell], gap: float) -> bool:
    return any(is_reached(cell, gap) for cell in cells)


def _distributions(
    rankings: Sequence[Ranking], styles: LineStyles, gaps: Sequence[float], against: Against | None
) -> Iterator[Chart]:
    """The pooled distribution of each ranking: against time, and against trials or effort."""
    for name, ranking in _named(rankings if gaps else []):
        cells = [cell for entry in ranking.entries for cell in entry.cells]
        work: Against = "effort" if usual_axis(cells) == "effort" else "trials"
        wanted: list[Against] = [against] if against else [work, "time"]
        axes = [axis for axis in wanted if _reaches(_measured(cells, axis)[0], gaps[0])]
        if axes:
            notes = [f"Targets, as gaps in percent: {listed(map(gap_text, gaps), 20)}."]
            if any(instance.reference == 0 for instance in ranking.instances):
                notes.append("Where the reference is 0, a run must reach 0.")
            notes += [*_measured(cells, axes[0])[1], *_caveats(ranking)]
            draw = partial(targets.distribution, ranking, styles, gaps, axes)
            yield _chart("ecdf", name, f"Targets reached at {scope(ranking)}", draw, notes)


def _expected(
    cells: list[Cell], styles: LineStyles, gaps: Sequence[float], against: Against
) -> Iterator[Chart]:
    """The plot of ERT against target at one budget, if each instance can have its own panel."""

    def has_time(panel: Panel) -> bool:
        times = (time for c in panel.cells for time in targets.expected_times(c, gaps, against))
        return any(map(math.isfinite, times))

    if len(gaps) > 1 and len({cell.instance for cell in cells}) <= PAGE:
        budget, (cells, notes) = cells[0].budget_group.text, _measured(cells, against)
        draw = partial(targets.expected, styles=styles, targets=gaps, against=against)
        title = f"Expected running time at {budget}"
        yield from _paged("ert", budget, title, cells, draw, has_time, _NONE_REACHED, notes)


def _at_budget(cells: list[Cell], styles: LineStyles, against: Against) -> Iterator[Chart]:
    """The plots of one budget's cells: convergence, final values and runs on target."""

    def has_median(panel: Panel) -> bool:
        return any(map(progress.has_median, panel.by_label().values()))

    def has_hit(gap: float, panel: Panel) -> bool:
        return _reaches(panel.cells, gap)

    budget, (traced, notes) = cells[0].budget_group.text, _measured(cells, against)
    draw = partial(progress.convergence, styles=styles, against=against)
    title = f"Convergence at {budget}"
    yield from _paged("convergence", budget, title, traced, draw, has_median, notes=notes)
    draw = partial(quality.sorted_values, styles=styles)
    yield from _paged("sorted", budget, f"Sorted final values at {budget}", cells, draw)
    for within, name, words in ((0, "hit", "at"), (1, "1pc", "within 1% of")):
        draw = partial(progress.attainment, styles=styles, against=against, within=within)
        name, title = f"{name}-{budget}", f"Runs {words} the reference value, at {budget}"
        hit = partial(has_hit, within)
        yield from _paged("attainment", name, title, traced, draw, hit, _NONE_REACHED, notes)


def _sweeps(cells: list[Cell], styles: LineStyles) -> Iterator[Chart]:
    """The sensitivity plots of one budget's cells, for each swept parameter and each pair."""

    def has_mean(panel: Panel) -> bool:
        return any(all(cell.runs for cell in point) for point in panel.by_label().values())

    budget, paged = cells[0].budget_group.text, partial(_paged, "sensitivity", has_data=has_mean)
    for method, group in grouped(cells, lambda cell: sensitivity.method_of(cell).name).items():
        swept = sensitivity.swept(group)
        for parameter, varied in swept.items():
            draw = partial(sensitivity.one_parameter, styles=styles, parameter=parameter)
            name, title = f"{method}-{parameter}-{budget}", f"{method}: {parameter}, at {budget}"
            yield from paged(name, title, varied, draw, on_failures=means.FAILURE_NOTE)
        for x, y in combinations(swept, 2):
            along_y = set(swept[y])
            crossed = {cell.instance for cell in swept[x] if cell in along_y}
            varied = [
                cell for cell in dict.fromkeys(swept[x] + swept[y]) if cell.instance in crossed
            ]
            draw = partial(sensitivity.two_parameters, x=x, y=y)
            name, title = f"{method}-{x}-{y}-{budget}", f"{method}: {x} and {y}, at {budget}"
            note = "A square in which any run failed is hatched."
            yield from paged(name, title, varied, draw, on_failures=note)
