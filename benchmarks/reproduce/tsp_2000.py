"""The claims of Charon and Hudry (2000). Its figures print no numbers, so most are orderings."""

from collections.abc import Iterator, Mapping

from benchmarks.reproduce.claims import Claim, Grids, extremes, judged, listed
from benchmarks.reproduce.estimates import Estimate
from benchmarks.reproduce.runs import Runs, deviation, excess, sweep
from benchmarks.reproduce.verdicts import at_most, leads, within

BUDGETS = ["100NS", "300NS", "1000NS", "3000NS", "10000NS"]
_NAMES = {"noising1": "Noising1", "noising2": "Noising2", "sa": "SA"}


def claims(grids: Grids) -> Iterator[Claim]:
    """The paper's claims, each judged on the runs of its figures' grid."""
    yield from judged(
        grids,
        ("figures-3-6", _budgets),
        ("figures-7-10", _rates),
        ("figures-7-10", _variants),
        ("figures-11-12", _euclidean),
        ("figures-13-14", _euclidean_sensitivity),
    )


def _beats(grid: str, runs: Runs, better: str, worse: str, budgets: list[str], when: str) -> Claim:
    """The claim that one method beats another at each of these budgets."""
    lead = {b: excess(runs(worse, budget=b), runs(better, budget=b)) for b in budgets}
    claim = f"{_NAMES[better]} beats {_NAMES[worse]} {when} [0.3]"
    ours = f"{_NAMES[worse]} over {_NAMES[better]}, {listed(lead)}"
    return Claim(grid, claim, "plots only", ours, leads(lead.values(), 0.3))


def _best(grid: str, claim: str, paper: str, off: Mapping[float, Estimate], margin: float) -> Claim:
    """The claim that a parameter's value beats those that have these excesses over it."""
    return Claim(grid, f"{claim} [{margin:g}]", paper, listed(off), leads(off.values(), margin))


def _budgets(grid: str, runs: Runs) -> Iterator[Claim]:
    yield _beats(grid, runs, "noising2", "sa", BUDGETS, "at every budget")
    yield _beats(grid, runs, "noising1", "sa", BUDGETS[:3], "below 3000NS")
    yield _beats(grid, runs, "sa", "noising1", BUDGETS[4:], "at 10000NS")
    yield _beats(grid, runs, "noising1", "noising2", BUDGETS[:1], "at the smallest budget")
    yield _beats(grid, runs, "noising2", "noising1", BUDGETS[2:], "from 1000NS on")

    more = excess(runs("sa", budget="1000NS"), runs("noising1", budget="1000NS"), "accepted")
    times = more * 0.01 + Estimate(1)
    claim = "SA makes about eight times as many moves as Noising1, to within 25%"
    yield Claim(grid, claim, "8", f"{times}", within([deviation(times, 8)], 25))


def _rates(grid: str, runs: Runs) -> Iterator[Claim]:
    off = sweep(runs("figure 7", r_max=[9, 10, 11, 12]), "r_max", 10)
    claim = "On rand100, r_max from 9 to 12 is within 1% of r_max = 10"
    yield Claim(grid, claim, "Fig. 7", listed(off), within(off.values(), 1))

    off = sweep(runs("figure 7", r_max=[6, 10, 16]), "r_max", 10)
    yield _best(grid, "r_max = 10 beats both 6 and 16", "Fig. 7", off, 1)

    off = sweep(runs("figure 8", r_min=[0, 5, 10]), "r_min", 5)
    yield _best(grid, "r_min = 5 beats both 0 and 10", "Fig. 8", off, 1)


def _variants(grid: str, runs: Runs) -> Iterator[Claim]:
    off = sweep(runs("figure 9", restarts=32, descent_every=[2, 4, 8]), "descent_every", 4)
    yield _best(grid, "A descent every α = 4 NS beats α = 2 and α = 8", "Fig. 9", off, 1)

    off = sweep(runs("figure 10", descent_every=4), "restarts", 32)
    claim = "32 restarts are a good choice: no other number gains 1%"
    gains = [each * -1 for each in off.values()]
    yield Claim(grid, claim, "Fig. 10", extremes(off), at_most(gains, 1))

    many = {count: each for count, each in off.items() if count >= 125}
    yield _best(grid, "125 restarts or more, under 16 NS apart, do harm", "Fig. 10", many, 1)

    both = runs("figure 10", descent_every=4, restarts=32)
    alone = {
        "descents alone": excess(runs("figure 10", descent_every=4, restarts=0), both),
        "restarts alone": excess(runs("figure 10", descent_every=0, restarts=32), both),
    }
    claim = "Descents and restarts together beat either [1]"
    yield Claim(grid, claim, "Figs. 9, 10", listed(alone), leads(alone.values(), 1))


def _euclidean(grid: str, runs: Runs) -> Iterator[Claim]:
    for method, where in (("noising1", "on large Euclidean tours"), ("noising2", "on them too")):
        budgets = sorted(runs(method).distinct("budget"), key=BUDGETS.index)
        yield _beats(grid, runs, method, "sa", budgets, f"{where}, up to {budgets[-1]}")


def _euclidean_sensitivity(grid: str, runs: Runs) -> Iterator[Claim]:
    off = sweep(runs("figure 13 left", r_max=[400, 600, 1000, 1500]), "r_max", 600)
    claim = "On vm1084, r_max from 400 to 1500 is within 1% of r_max = 600"
    yield Claim(grid, claim, "Fig. 13", listed(off), within(off.values(), 1))

    off = sweep(runs("figure 13 right"), "r_min", 0)
    yield _best(grid, "There r_min = 0 is best", "Fig. 13", off, 0.3)

    off = sweep(runs("figure 14 left", descent_every=[0, 2, 4]), "descent_every", 0)
    yield _best(grid, "Descents do harm there, at α = 2 and 4", "Fig. 14", off, 0.3)

    off = sweep(runs("figure 14 right", restarts=[0, 32, 250]), "restarts", 0)
    yield _best(grid, "So do 32 restarts, and 250", "Fig. 14", off, 0.3)
