"""The claims of Burup (2015), chapter 5. Its percentages are worked out from its tables."""

from collections.abc import Iterator, Mapping
from typing import Any

from benchmarks.reproduce.claims import Claim, Grids, listed
from benchmarks.reproduce.estimates import Estimate
from benchmarks.reproduce.runs import Runs, excess, sweep
from benchmarks.reproduce.verdicts import NOT_COUNTED, at_most, leads, within

WALKS = ("rls", "sa", "ea")
MARGIN = 2  # in percent. The thesis has five runs a figure, and calls smaller differences chance.
# The pairs (c, m) in our grid that cost over 4000 in Table 5.2, on r500 in one minute.
TOO_HOT = {(0.5, 1000), (1, 1000), (2, 500), (2, 1000)}


def claims(grids: Grids) -> Iterator[Claim]:
    """The thesis's claims, each judged on the runs of its table's grid."""
    judges = (_cooling, _mutations, _ants, _times, _starts, _clusters, _optima)
    for number, judge in enumerate(judges, start=2):
        yield from judge(f"table-5-{number}", grids(f"table-5-{number}"))


def _wins(grid: str, claim: str, paper: str, lead: Mapping[Any, Estimate]) -> Claim:
    """The claim that a setting beats those that have these excesses over it."""
    return Claim(grid, f"{claim} [{MARGIN}]", paper, listed(lead), leads(lead.values(), MARGIN))


def _against(runs: Runs, best: str, others: tuple[str, ...] = WALKS) -> dict[str, Estimate]:
    """The excess of each other method over the one that is claimed to be best."""
    return {name: excess(runs(name), runs(best)) for name in others if name != best}


def _cooling(grid: str, runs: Runs) -> Iterator[Claim]:
    chosen = runs("chosen")
    cooled = 2 * chosen.mean().value
    hot = {(row["c"], row["m"]) for row in runs("meer").rows if row["value"] > cooled}
    claim = "A second is worth 6 × 10⁷ / n trials: the (c, m) at which SA has no time to cool"
    paper, ours = (", ".join(map(str, sorted(pairs))) for pairs in (TOO_HOT, hot))
    yield Claim(grid, claim, paper, ours, NOT_COUNTED)

    lead = {"c = 1, m = 100": excess(chosen, runs("stretched"))}
    yield _wins(grid, "A cooling that is stretched over the whole run is better", "+5.3", lead)


def _mutations(grid: str, runs: Runs) -> Iterator[Claim]:
    short, long = runs(instance="r1000"), runs(instance="r500")
    lead = {
        f"λ = {rate}": excess(each(zero="plus-one"), each(zero="substitute"))
        for rate, each in short(rate=[1, 2]).by("rate")
    }
    claim = "The EA should replace a draw of 0 moves by 1, rather than add 1 to every draw"
    yield _wins(grid, claim, "+13; +43", lead)

    few = sweep(short(zero="substitute", rate=[0.01, 2]), "rate", 0.01)
    yield _wins(grid, "In a short run, λ = 0.01 beats λ = 2", "+16", few)
    yield _wins(grid, "In a long run, λ = 2 beats λ = 0.01", "+2.2", sweep(long, "rate", 2))


def _ants(grid: str, runs: Runs) -> Iterator[Claim]:
    paper = "1: +705; 3: +87; 7: +8.6; 10: +4.7"
    yield _wins(grid, "Ants need a high β, such as 20", paper, sweep(runs("mmas"), "beta", 20))

    loss = excess(runs("no pheromone"), runs("mmas", beta=20))
    claim, ours = f"At β = 20, pheromone gains under {MARGIN}%", f"without it, {loss:+}"
    yield Claim(grid, claim, "inferred, not run", ours, at_most([loss], MARGIN))


def _times(grid: str, runs: Runs) -> Iterator[Claim]:
    small, large = runs(instance="r100"), runs(instance="r1000")
    first, _, longest = small.budgets()
    lead = _against(small(budget=longest), "ea")
    yield _wins(grid, "The EA beats RLS and SA on r100 in 5 min", "rls: +9.9; sa: +6.1", lead)

    # A seed's longer run continues its shorter one, so the two are compared seed by seed.
    gains = {}
    for name in lead:
        before, after = (dict(small(name, budget=b).by("seed")) for b in (first, longest))
        ratios = (before[seed].mean().value / after[seed].mean().value for seed in after)
        gains[name] = Estimate.of([round(100 * (ratio - 1), 6) for ratio in ratios])
    claim = "RLS and SA are stuck there: 5 min gain under 0.1% on 5 s"
    yield Claim(grid, claim, "within noise", listed(gains), at_most(gains.values(), 0.1))

    brief, short, long = (large(budget=budget) for budget in large.budgets())
    lead = _against(short, "rls", ("ea",))
    yield _wins(grid, "RLS starts faster than the EA: r1000 in 30 s", "ea: +7.4", lead)

    paper = "rls: +76; sa: +253; ea: +107"
    yield _wins(grid, "Ants win short runs: r1000 in 5 s", paper, _against(brief, "mmas"))

    lag = {name: excess(long("mmas"), long(name)) for name in WALKS}
    yield _wins(grid, "In 5 min they are behind the others", "rls: +4.4; sa: +4.8; ea: +4.6", lag)


def _starts(grid: str, runs: Runs) -> Iterator[Claim]:
    gain = {
        name: excess(runs(name, start="random"), runs(name, start="christofides")) for name in WALKS
    }
    sa = gain.pop("sa")
    yield _wins(grid, "Christofides' start helps RLS and the EA", "rls: +6.3; ea: +6.4", gain)
    yield Claim(grid, f"It helps SA by under {MARGIN}%", "-0.3", f"{sa:+}", at_most([sa], MARGIN))


def _clusters(grid: str, runs: Runs) -> Iterator[Claim]:
    names = runs.distinct("instance")
    tight, loose = (
        runs(instance=[name for name in names if name.endswith(f"(shift={shift})")])
        for shift in (0, 10)
    )
    before, after = (_against(each, "rls", (*WALKS, "mmas")) for each in (tight, loose))
    change = {name: after[name] - before[name] for name in before}
    claim = "Dissolving the clusters changes no method's excess over RLS by 5 points"
    paper = "sa: -0.1; ea: +0.3; mmas: -3.7"
    yield Claim(grid, claim, paper, listed(change), within(change.values(), 5))


def _optima(grid: str, runs: Runs) -> Iterator[Claim]:
    halves = Runs(
        [r for _, each in runs.by("instance") for r in each(budget=each.budgets()[1]).rows]
    )
    gaps = {name: each.mean("gap") for name, each in halves.by("label")}
    without_pheromone = gaps.pop("no pheromone")
    claim = "In half of Concorde's time, each method has a gap of 15%, to within 5 points"
    paper = "ea: 14.2; mmas: 17.8; rls: 14.6; sa: 14.3"
    finding = within((gap - Estimate(15) for gap in gaps.values()), 5)
    yield Claim(grid, claim, paper, listed(gaps, ""), finding)

    claim = "In that time, the gap of our ants without pheromone, beside that of the thesis's ants"
    yield Claim(grid, claim, "17.8", f"{without_pheromone}", NOT_COUNTED)
