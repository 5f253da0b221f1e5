"""The claims of Charon and Hudry (2000). Its figures print no numbers, so most are orderings."""

import math
from collections.abc import Iterator

from benchmarks.reproduce.claims import Claim, Grids, extremes, listed
from benchmarks.reproduce.estimates import Estimate, between, positive
from benchmarks.reproduce.runs import Runs, excess

BUDGETS = ["100NS", "300NS", "1000NS", "3000NS", "10000NS"]


def claims(grids: Grids) -> Iterator[Claim]:
    """The paper's claims, each judged on the runs of its figures' grid."""
    for stem, judge in (
        ("figures-3-6", _budgets),
        ("figures-7-10", _sensitivity),
        ("figures-11-12", _euclidean),
        ("figures-13-14", _euclidean_sensitivity),
    ):
        yield from judge(stem, grids(stem))


def _by_budget(runs: Runs, worse: str, better: str, budgets: list[str]) -> dict[str, Estimate]:
    """The excess of one method over another, at each budget."""
    return {b: excess(runs(worse, budget=b), runs(better, budget=b)) for b in budgets}


def _sweep(runs: Runs, key: str, chosen: float) -> dict[float, Estimate]:
    """The excess of each other value of a parameter over the chosen one."""
    base = runs(**{key: chosen})
    return {v: excess(each, base) for v, each in runs.by(key) if v != chosen}


def _budgets(grid: str, runs: Runs) -> Iterator[Claim]:
    lead = _by_budget(runs, "sa", "noising2", BUDGETS)
    ours = f"SA over Noising2, {listed(lead)}"
    yield Claim(grid, "Noising2 beats SA at every budget", "always", ours, positive(*lead.values()))

    lead = _by_budget(runs, "sa", "noising1", BUDGETS[:3])
    claim, ours = "Noising1 beats SA below about 3000NS", f"SA over Noising1, {listed(lead)}"
    yield Claim(grid, claim, "up to 3000NS", ours, positive(*lead.values()))

    lead = _by_budget(runs, "sa", "noising1", BUDGETS[3:])
    claim, ours = "SA beats Noising1 at 10000NS", f"SA over Noising1, {listed(lead)}"
    yield Claim(grid, claim, "beyond 3000NS", ours, positive(lead["10000NS"] * -1))

    lead = _by_budget(runs, "noising2", "noising1", ["100NS", "10000NS"])
    claim = "Noising1 beats Noising2 at the smallest budget, and loses to it at the largest"
    verdict = positive(lead["100NS"], lead["10000NS"] * -1)
    yield Claim(grid, claim, "usually", f"Noising2 over Noising1, {listed(lead)}", verdict)

    for measure, what, paper, least in (
        ("cpu_seconds", "takes more than twice Noising1's time for its trials", "3 times", 100),
        ("accepted", "makes more than four times Noising1's moves", "8 times", 300),
    ):
        more = excess(runs("sa", budget="1000NS"), runs("noising1", budget="1000NS"), measure)
        ours = f"{more * 0.01 + Estimate(1)} times"
        yield Claim(grid, f"SA {what}", paper, ours, between([more], low=least))


def _sensitivity(grid: str, runs: Runs) -> Iterator[Claim]:
    off = _sweep(runs("figure 7", r_max=[8, 9, 10, 11, 12]), "r_max", 10)
    claim = "r_max may be 20% off: 8 to 12 cost under 2% more than 10"
    yield Claim(grid, claim, "Fig. 7", listed(off), between(off.values(), high=2))

    off = _sweep(runs("figure 8", r_min=[0, 5, 10]), "r_min", 5)
    claim = "r_min = 5 beats both 0 and r_max"
    yield Claim(grid, claim, "Fig. 8", listed(off), positive(*off.values()))

    off = _sweep(runs("figure 9", restarts=32), "descent_every", 4)
    claim = "α = 4 is best: no other α gains 1%"
    yield Claim(grid, claim, "Fig. 9", extremes(off), between(off.values(), low=-1))

    off = _sweep(runs("figure 10", descent_every=4), "restarts", 32)
    claim = "√(budget / NS) = 32 restarts are best: no other number gains 1%"
    yield Claim(grid, claim, "Fig. 10", extremes(off), between(off.values(), low=-1))

    many = {count: off[count] for count in (125, 250, 500)}
    claim = "Restarts less than 16 NS apart do harm"
    yield Claim(grid, claim, "Fig. 10", listed(many), positive(*many.values()))

    both = runs("figure 10", descent_every=4, restarts=32)
    alone = {
        "descents alone": excess(runs("figure 10", descent_every=4, restarts=0), both),
        "restarts alone": excess(runs("figure 10", descent_every=0, restarts=32), both),
    }
    claim = "Both variants together beat either"
    yield Claim(grid, claim, "Figs. 9, 10", listed(alone), positive(*alone.values()))


def _euclidean(grid: str, runs: Runs) -> Iterator[Claim]:
    for name in ("Noising1", "Noising2"):
        lead = _by_budget(runs, "sa", name.lower(), BUDGETS[:1])
        claim = f"{name} beats SA on large Euclidean instances"
        yield Claim(
            grid, claim, "always", f"SA over it at {listed(lead)}", positive(*lead.values())
        )

    uniform = runs(instance="Euc1000", budget="1000NS")
    ratios = {name: uniform(name).mean() * (1 / math.sqrt(1000)) for name in ("noising1", "sa")}
    claim = "On Euc1000, Noising1's length / √n is below SA's"
    verdict = positive(ratios["sa"] - ratios["noising1"])
    yield Claim(grid, claim, "0.739, 0.745", f"at 1000NS, {listed(ratios, '')}", verdict)


def _euclidean_sensitivity(grid: str, runs: Runs) -> Iterator[Claim]:
    off = _sweep(runs("figure 13 left", r_max=[400, 600, 1000, 1500]), "r_max", 600)
    claim = "On vm1084 at 100NS, r_max from 400 to 1500 is within 2% of 600"
    yield Claim(grid, claim, "Fig. 13", listed(off), between(off.values(), -2, 2))

    off = _sweep(runs("figure 13 right"), "r_min", 0)
    yield Claim(grid, "There r_min = 0 is best", "Fig. 13", listed(off), positive(*off.values()))

    for label, key, usual, what in (
        ("figure 14 left", "descent_every", 4, "Descents (α = 4)"),
        ("figure 14 right", "restarts", 10, "√(budget / NS) = 10 restarts"),
    ):
        off = _sweep(runs(label), key, 0)
        ours = f"over none, {listed(off)}"
        yield Claim(grid, f"{what} do harm there", "Fig. 14", ours, positive(off[usual]))
