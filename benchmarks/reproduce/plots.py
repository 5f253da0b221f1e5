"""The page's plots. Bars are 95% intervals of means."""

from collections.abc import Iterator, Mapping
from functools import partial

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from benchmarks.reproduce import all_methods
from benchmarks.reproduce.estimates import Estimate
from benchmarks.reproduce.runs import Runs
from noisebench.reporting.figures.chart import Chart


def charts(grids: Mapping[str, Runs]) -> Iterator[Chart]:
    """Those of the page's four charts that show one of these grids."""
    for name, title, draw, grid in (
        ("budgets", "Noising against annealing", _budgets, "tsp-2000/figures-3-6"),
        ("sensitivity", "Noising2 on rand100, at 1000NS", _sensitivity, "tsp-2000/figures-7-10"),
        ("rivals", "Burup's four methods", _rivals, "burup-2015/table-5-5"),
        ("all-methods", "All methods in equal CPU time", _all_methods, "all-methods"),
    ):
        if grid in grids:
            yield Chart(name, name, title, "", partial(draw, grids[grid]))


def _panels(count: int, height: float = 2.9, **options: bool) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=(9, height), layout="constrained")
    return figure, list(figure.subplots(1, count, **options))


def _line(axes: Axes, points: Mapping[float, Estimate], label: str | None = None) -> None:
    xs = sorted(points)
    means, margins = [points[x].value for x in xs], [points[x].half_width() for x in xs]
    axes.errorbar(xs, means, margins, marker="o", markersize=3, elinewidth=0.8, label=label)


def _ticks(axes: Axes, places: list[int]) -> None:
    """Puts plain numbers on a log axis, whose formulas the charts' style leaves unparsed."""
    axes.set_xticks(places, [f"{place:,}" for place in places])
    axes.minorticks_off()


def _budgets(runs: Runs) -> Figure:
    figure, panels = _panels(3)
    for axes, name in zip(panels, ("rand100", "gr120", "kroA100"), strict=True):
        for label, each in runs(instance=name).by("label"):
            _line(axes, {int(b.removesuffix("NS")): r.mean() for b, r in each.by("budget")}, label)
        axes.set(title=name, xscale="log", xlabel="budget, in NS")
        _ticks(axes, [100, 1000, 10_000])
    panels[0].set_ylabel("mean tour length")
    panels[0].legend()
    return figure


def _sensitivity(runs: Runs) -> Figure:
    figure, (first, last, descents, restarts) = _panels(4, sharey=True)
    for axes, label, key in ((first, "figure 7", "r_max"), (last, "figure 8", "r_min")):
        _line(axes, {rate: each.mean() for rate, each in runs(label).by(key)})
        axes.set_xlabel(key)
    for count, swept in runs("figure 9").by("restarts"):
        points = {alpha or 1024: each.mean() for alpha, each in swept.by("descent_every")}
        _line(descents, points, f"{count or 'no'} restarts")
    for alpha, swept in runs("figure 10").by("descent_every"):
        points = {1000 / (count or 1): each.mean() for count, each in swept.by("restarts")}
        _line(restarts, points, f"α = {alpha}" if alpha else "no descents")
    for axes, what in ((descents, "descents (α)"), (restarts, "restarts")):
        axes.set(xscale="log", xlabel=f"NS between {what}")
        axes.set_xticks([4, 32, 1000], ["4", "32", "never"])
        axes.minorticks_off()
        axes.legend()
    first.set_ylabel("mean tour length")
    return figure


def _rivals(runs: Runs) -> Figure:
    figure, panels = _panels(2)
    for axes, name in zip(panels, ("r100", "r1000"), strict=True):
        for label, each in runs(instance=name).by("label"):
            _line(axes, {trials: r.mean() for trials, r in each.by("budget_trials")}, label)
        axes.set(title=name, xscale="log", xlabel="trials")
        _ticks(axes, runs(instance=name).distinct("budget_trials"))
    panels[0].set_ylabel("mean tour length")
    panels[1].legend()
    return figure


def _all_methods(runs: Runs) -> Figure:
    columns = all_methods.gaps(runs)
    order = all_methods.in_order(columns)
    figure, panels = _panels(3, 5.6, sharey=True)
    for axes, problem in zip(panels, all_methods.PROBLEMS.values(), strict=True):
        for budget, offset in zip(runs.budgets(), (-0.2, 0, 0.2), strict=True):
            column = columns[problem, budget]
            places = [order.index(label) + offset for label in column]
            means = [gap.value for gap in column.values()]
            margins = [gap.half_width() for gap in column.values()]
            axes.errorbar(means, places, xerr=margins, fmt="o", elinewidth=0.8, label=budget)
        axes.set_xscale("symlog", linthresh=0.1)
        axes.xaxis.set_major_formatter("{x:g}")
        axes.set(title=problem, xlabel="mean gap, %")
        axes.set_xlim(left=-0.01)
    panels[0].set_yticks(range(len(order)), order)
    panels[0].invert_yaxis()
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return figure
