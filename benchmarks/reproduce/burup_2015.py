"""The claims of Burup (2015), chapter 5. Its percentages are worked out from its tables."""

from collections.abc import Iterator

from benchmarks.reproduce.claims import Claim, Grids, extremes, listed
from benchmarks.reproduce.estimates import Estimate, between, exactly, positive
from benchmarks.reproduce.runs import Runs, excess

WALKS = ("rls", "sa", "ea")
# The pairs (c, m) in our grid that cost over 4000 in Table 5.2, on r500 in one minute.
TOO_HOT = {(0.5, 1000), (1, 1000), (2, 500), (2, 1000)}


def claims(grids: Grids) -> Iterator[Claim]:
    """The thesis's claims, each judged on the runs of its table's grid."""
    judges = (_cooling, _mutations, _ants, _times, _starts, _clusters, _optima)
    for number, judge in enumerate(judges, start=2):
        yield from judge(f"table-5-{number}", grids(f"table-5-{number}"))


def _cooling(grid: str, runs: Runs) -> Iterator[Claim]:
    chosen = runs("chosen")
    cooled = 2 * chosen.mean().value
    hot = {(row["c"], row["m"]) for row in runs("meer").rows if row["value"] > cooled}
    claim = "SA stays near a random tour at these (c, m)"
    paper, ours = (", ".join(map(str, sorted(pairs))) for pairs in (TOO_HOT, hot))
    yield Claim(grid, claim, paper, ours, exactly(hot == TOO_HOT))

    lead = excess(chosen, runs("stretched"))
    claim = "A cooling stretched over the whole run beats c = 1, m = 100"
    yield Claim(grid, claim, "+5.3", f"{lead:+}", positive(lead))


def _mutations(grid: str, runs: Runs) -> Iterator[Claim]:
    lead = {
        rate: excess(each(zero="plus-one"), each(zero="substitute"))
        for rate, each in runs(rate=[1, 2]).by("rate")
    }
    claim = "The EA is better with 0 replaced by 1 than with k + 1 moves, at λ ="
    paper = "1: +13; 2: +43"
    yield Claim(grid, claim, paper, listed(lead), positive(*lead.values()))

    lead = excess(runs(zero="substitute", rate=2), runs(zero="substitute", rate=0.01))
    yield Claim(grid, "In a short run λ = 0.01 beats λ = 2", "+16", f"{lead:+}", positive(lead))


def _ants(grid: str, runs: Runs) -> Iterator[Claim]:
    chosen = runs("mmas", beta=20)
    lead = {beta: excess(runs("mmas", beta=beta), chosen) for beta in (1, 3, 7, 10)}
    claim, paper = "Ants need a high β: 20 beats", "1: +705; 3: +87; 7: +8.6; 10: +4.7"
    yield Claim(grid, claim, paper, listed(lead), positive(*lead.values()))

    loss = excess(runs("no pheromone"), chosen)
    claim, ours = "At β = 20, pheromone gains under 2%", f"α = 0 over α = 1, {loss:+}"
    yield Claim(grid, claim, "inferred, not run", ours, between([loss], high=2))


def _against(runs: Runs, best: str, others: tuple[str, ...] = WALKS) -> dict[str, Estimate]:
    """The excess of each other method over the one that is claimed to be best."""
    return {name: excess(runs(name), runs(best)) for name in others if name != best}


def _times(grid: str, runs: Runs) -> Iterator[Claim]:
    small, large = runs(instance="r100"), runs(instance="r1000")
    first, later, longest = small.budgets()
    lead = {n: excess(small(n, budget=later), small("ea", budget=longest)) for n in ("rls", "sa")}
    claim = "The (1+1) EA wins long runs: r100, 5 min"
    yield Claim(grid, claim, "rls: +9.9; sa: +6.1", listed(lead), positive(*lead.values()))

    # A seed's longer run continues its shorter one, so the two are compared seed by seed.
    gains = {}
    for name in lead:
        pairs = zip(*(small(name, budget=b).rows for b in (first, later)), strict=True)
        gains[name] = Estimate.of([round(100 * (a["value"] / b["value"] - 1), 6) for a, b in pairs])
    claim = "RLS and SA are stuck there: 30 s gain under 0.1% on 5 s"
    yield Claim(grid, claim, "within noise", listed(gains), between(gains.values(), high=0.1))

    brief, short = (large(budget=budget) for budget in large.budgets())
    lead = _against(short, "rls", ("ea",))
    claim = "RLS starts faster than the EA: r1000, 30 s"
    yield Claim(grid, claim, "ea: +7.4", listed(lead), positive(*lead.values()))

    lead = _against(brief, "mmas")
    claim, paper = "Ants win short runs: r1000, 5 s", "rls: +76; sa: +253; ea: +107"
    yield Claim(grid, claim, paper, listed(lead), positive(*lead.values()))


def _starts(grid: str, runs: Runs) -> Iterator[Claim]:
    gain = {
        name: excess(runs(name, start="random"), runs(name, start="christofides")) for name in WALKS
    }
    sa = gain.pop("sa")
    claim, ours = "Christofides' start helps RLS and the EA", f"random over it, {listed(gain)}"
    yield Claim(grid, claim, "rls: +6.3; ea: +6.4", ours, positive(*gain.values()))
    claim = "It helps SA by under 2%"
    yield Claim(grid, claim, "-0.3", f"{sa:+}", between([sa], high=2))


def _clusters(grid: str, runs: Runs) -> Iterator[Claim]:
    names = runs.distinct("instance")
    tight, loose = (
        runs(instance=[name for name in names if name.endswith(f"(shift={shift})")])
        for shift in (0, 10)
    )
    before, after = (_against(each, "rls", (*WALKS, "mmas")) for each in (tight, loose))
    change = {name: after[name] - before[name] for name in before}
    claim = "Dissolving the clusters moves no method's distance from RLS by 5 points"
    paper = "sa: +0.4; ea: +1.2; mmas: -2.5"
    yield Claim(grid, claim, paper, listed(change), between(change.values(), -5, 5))


def _optima(grid: str, runs: Runs) -> Iterator[Claim]:
    halves = Runs(
        [r for _, each in runs.by("instance") for r in each(budget=each.budgets()[1]).rows]
    )
    gaps = {name: each.mean("gap") for name, each in halves.by("label")}
    claim = "In half of Concorde's time, all four are 10 to 20% above the optimum"
    paper = "ea: 13.2; mmas: 17.0; rls: 14.2; sa: 13.7"
    yield Claim(grid, claim, paper, listed(gaps, ""), between(gaps.values(), 10, 20))

    lag = {name: gaps["mmas"] - gaps[name] for name in WALKS}
    claim = "By then the ants are behind the other three"
    yield Claim(grid, claim, "by 2.8 to 3.8 points", extremes(lag), positive(*lag.values()))
