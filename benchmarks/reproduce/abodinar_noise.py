"""The claims of Abodinar (2017), chapter 6: annealing that corrects for noisy costs."""

import math
from collections.abc import Iterator
from statistics import fmean

from benchmarks.reproduce.claims import Claim, Grids, extremes, judged, listed
from benchmarks.reproduce.estimates import Estimate
from benchmarks.reproduce.runs import Row, Runs, deviation, excess, mean_final, noisy_bias
from benchmarks.reproduce.verdicts import at_most, consistent, leads, within

# Table 6.I: for each temperature, the percentage of uphill moves that passed without noise, and the
# one that Algorithm 3 aims at.
UPHILL = {
    "rnd8": {10.5: (47, 35), 20: (70, 57), 49.25: (92, 80)},
    "gr17": {350.75: (49, 40), 701.5: (75, 63), 1403: (89, 80)},
    "bays29": {286.75: (52, 40), 573.5: (76, 63), 1147: (92, 79)},
}
NU = {"rnd8": 3, "gr17": 1, "bays29": 10}  # Table 6.II
ACCEPTED = {"rnd8": 72, "gr17": 55, "bays29": 56}  # Table 6.III, in percent
# Table 6.IV's efforts for NSA-CD at each η, and for GP-MH.
EFFORTS = {
    "rnd8": {"η = 1.1": 9.45e8, "η = 1.2": 1.28e9, "η = 2": 1.35e10, "GP": 5.22e20},
    "gr17": {"η = 1.1": 1.69e8, "η = 1.2": 2.29e8, "η = 2": 2.37e9, "GP": 9.44e19},
    "bays29": {"η = 1.1": 1.85e9, "η = 1.2": 2.26e9, "η = 2": 2.73e10, "GP": 7.68e19},
}
BIAS = {"bays29": 8.5, "gr17": 8.8, "rnd8": 9.6}  # its mean best length less the mean noisy one


def claims(grids: Grids) -> Iterator[Claim]:
    """The chapter's claims, each judged on the runs of its table's grid."""
    yield from judged(
        grids,
        ("table-6-1", _uphill),
        ("table-6-2", _reductions),
        ("table-6-3", _accepted),
        ("table-6-4", _efforts),
        ("table-6-4", _quality),
    )


def _uphill(grid: str, runs: Runs) -> Iterator[Claim]:
    above_table, above_aim = {}, {}
    for name, by_temperature in UPHILL.items():
        # A seed draws the same move at any temperature. It is uphill if a frozen run rejects it.
        frozen = runs("frozen", instance=name)
        uphill = {row["seed"] for row in frozen.rows if not row["accepted"]}
        for temperature, (published, aim) in by_temperature.items():
            own = runs("sa", instance=name, t_start=temperature).rows
            passed = Estimate.of([100 * row["accepted"] for row in own if row["seed"] in uphill])
            above_table[f"{name} at {temperature}"] = passed - Estimate(published)
            above_aim[f"{name} at {temperature}"] = passed - Estimate(aim)
    claim = "More uphill moves pass than Algorithm 3 aims at, in points [3]"
    yield Claim(grid, claim, "+9 to +13", extremes(above_aim), leads(above_aim.values(), 3))
    claim = "The shares that pass are the table's, to within 10 points"
    yield Claim(grid, claim, "Table 6.I", extremes(above_table), within(above_table.values(), 10))


def _reductions(grid: str, runs: Runs) -> Iterator[Claim]:
    ranges = {
        name: sorted({row["details"]["nu"] for row in each.rows})
        for name, each in runs.by("instance")
    }
    claim = "ν follows from the last variance, within the digits that the table prints of that"
    paper = "; ".join(f"{name}: {NU[name]}" for name in ranges)
    ours = "; ".join(f"{name}: {low:.2f} to {high:.2f}" for name, (low, high) in ranges.items())
    agree = all(low <= NU[name] <= high for name, (low, high) in ranges.items())
    yield Claim(grid, claim, paper, ours, consistent(agree))


def _accepted(grid: str, runs: Runs) -> Iterator[Claim]:
    shares = {name: each.mean("accepted") * 100 for name, each in runs.by("instance")}
    claim = "With these ν, the shares of moves that pass are the table's, to within 5 points"
    paper = "; ".join(f"{name}: {ACCEPTED[name]}" for name in shares)
    finding = within((share - Estimate(ACCEPTED[name]) for name, share in shares.items()), 5)
    yield Claim(grid, claim, paper, listed(shares, ""), finding)


def _efforts(grid: str, runs: Runs) -> Iterator[Claim]:
    # The effort of a cooling is a sum over its temperatures, so it is the same for every seed.
    ours = {}
    for name in EFFORTS:
        settings = {f"η = {eta}": each for eta, each in runs("NSA-CD", instance=name).by("eta")}
        for setting, each in (settings | {"GP": runs("GP-MH", instance=name)}).items():
            ours[name, setting] = each.rows[0]["details"]["effort"] / each.rows[0]["repetitions"]

    saved = {name: math.log10(ours[name, "GP"] / ours[name, "η = 1.2"]) for name in EFFORTS}
    claim = "NSA needs far less effort than GP: the table's powers of ten, to within 2"
    published = {name: math.log10(own["GP"] / own["η = 1.2"]) for name, own in EFFORTS.items()}
    texts = ("; ".join(f"{k}: {v:.1f}" for k, v in each.items()) for each in (published, saved))
    finding = within((Estimate(saved[name] - published[name]) for name in EFFORTS), 2)
    yield Claim(grid, claim, next(texts), next(texts), finding)

    for which, names, settings_there in (
        ("on rnd8 and gr17, but for η = 2,", ["rnd8", "gr17"], ["η = 1.1", "η = 1.2", "GP"]),
        ("on rnd8 and gr17 at η = 2", ["rnd8", "gr17"], ["η = 2"]),
        ("on bays29", ["bays29"], list(EFFORTS["bays29"])),
    ):
        pairs = [(EFFORTS[name][s], ours[name, s]) for name in names for s in settings_there]
        paper, own = (", ".join(f"{e:.3g}" for e in side) for side in zip(*pairs, strict=True))
        claim = f"The efforts {which} follow from the thesis's formulas, to within 10%"
        yield Claim(grid, claim, paper, own, consistent(all(0.9 < b / a < 1.1 for a, b in pairs)))


def _far_from_optimal(row: Row) -> float:
    """The percentage of a run's coolings that end more than 1% above the optimum."""
    return 100 * fmean(final > 1.01 * row["best_known"] for final in row["details"]["finals"])


def _quality(grid: str, runs: Runs) -> Iterator[Claim]:
    nsa = runs("NSA-CD", eta=1.2)
    loss = excess(nsa, runs("GP-MH"), mean_final)
    claim = "The final tours of NSA-CD are under 0.5% longer than those of GP"
    yield Claim(grid, claim, "-0.02", f"{loss:+}", at_most([loss], 0.5))

    lead = excess(runs("NSA-MH"), runs("NSA-CD", eta=1.1), mean_final)
    claim = "Under NSA, Ceperley and Dewing's rule beats Metropolis's [0.5]"
    yield Claim(grid, claim, "+0.07", f"{lead:+}", leads([lead], 0.5))

    far = {name: each.mean(_far_from_optimal) for name, each in nsa.by("instance")}
    claim = "Under 10% of NSA-CD's coolings end more than 1% above the optimum"
    paper = "bays29: 0; gr17: 0; rnd8: 5.5"
    yield Claim(grid, claim, paper, listed(far, ""), at_most(far.values(), 10))

    bias = {name: each.mean(noisy_bias) for name, each in runs("two coolings").by("instance")}
    claim = "Under NSA-MH, the best noisy cost is too low by the table's amount, to within 25%"
    paper = "; ".join(f"{name}: {amount}" for name, amount in BIAS.items())
    finding = within((deviation(each, BIAS[name]) for name, each in bias.items()), 25)
    yield Claim(grid, claim, paper, listed(bias, ""), finding)
