"""The claims of Charon and Hudry, "Self-tuning of the noising methods"."""

from collections.abc import Iterator
from statistics import fmean

from benchmarks.reproduce.claims import Claim, Grids, listed
from benchmarks.reproduce.estimates import Estimate, at_worst_open, average, between, positive
from benchmarks.reproduce.runs import Runs, excess
from noisebench.sense import sign_of

# Figure 7's mean lengths, in the order of their times.
MEANS = {"eil51": 426.17, "kroC100": 20749.56, "lin105": 14389.52, "ch150": 6539.68}
MEANS |= {"bier127": 118298.84, "kroA200": 29378.82}
MEANS |= {"kroB200": 29439.82, "pr144": 58761.3, "kroB150": 26132.08, "rd400": 15298.69}
MEANS |= {"tsp225": 3939.09, "pcb442": 50800.41, "vm1084": 241284.71}


def claims(grids: Grids) -> Iterator[Claim]:
    """The paper's claims, each judged on the runs of its figure's or section's grid."""
    for stem, judge in (
        ("figures-3-6", _four_problems),
        ("figure-7", _tsplib),
        ("figures-8-9", _constants),
        ("section-5-2", _manual),
    ):
        yield from judge(stem, grids(stem))


def _over(runs: Runs, worse: str, better: str) -> dict[str, Estimate]:
    """The excess of one method over another, on each instance."""
    return {name: excess(each(worse), each(better)) for name, each in runs.by("instance")}


def _four_problems(grid: str, runs: Runs) -> Iterator[Claim]:
    lead = _over(runs, "repeated-descent", "stnm-v")
    verdict = positive(*lead.values(), *_over(runs, "repeated-descent", "stnm-d").values())
    claim = "STNM-V and STNM-D beat repeated descents on all four problems"
    paper = "Grid1024: +4.3; Tsp100: +25; Part100: +1.5"
    yield Claim(grid, claim, paper, f"descents over STNM-V, {listed(lead)}", verdict)

    apart = _over(runs, "stnm-v", "stnm-d")
    claim, ours = "The two are within 1% of each other", f"V over D, {listed(apart)}"
    paper = "Grid1024: +0.4; Tsp100: -0.3; Part100: +0.005"
    yield Claim(grid, claim, paper, ours, between(apart.values(), -1, 1))

    claim = "STNM-D is the better on the Euclidean grid"
    means = {name: runs(name, instance="Grid1024").mean() for name in ("stnm-d", "stnm-v")}
    yield Claim(grid, claim, "32.12, 32.25", listed(means, ""), positive(apart["Grid1024"]))

    part = {name: runs(name, instance="rand100-100") for name in ("stnm-d", "stnm-v")}
    gaps = {name: each.mean("gap") for name, each in part.items()}
    hits = " and ".join(str(each.count(lambda row: row["gap"] == 0)) for each in part.values())
    ours = f"gaps, {listed(gaps, '')}; {hits} hits in {len(part['stnm-v'])}"
    claim, paper = "Both are within 0.1% of 24296 on Part100", "0.015 and 0.021; 52 hits in 100"
    yield Claim(grid, claim, paper, ours, between(gaps.values(), high=0.1))


def _tsplib(grid: str, runs: Runs) -> Iterator[Claim]:
    for names, pick, where, how in (
        (list(MEANS)[:6], 0, "its six short runs", ""),
        (list(MEANS)[:3], -1, "the three shortest, if its machine was 6 times faster", ""),
        (list(MEANS)[6:], 0, "its seven long runs", "with 3 to 180 times fewer trials, "),
    ):
        own = {name: runs(instance=name) for name in names}
        gaps = {name: each(budget=each.budgets()[pick]).mean("gap") for name, each in own.items()}
        paper = fmean(100 * (MEANS[n] / each.rows[0]["best_known"] - 1) for n, each in own.items())
        mean = average(gaps.values())
        # The paper's seconds may have been worth more trials than ours.
        verdict = at_worst_open(between([mean], high=paper + 0.25))
        claim = f"STNM-V's mean gap is at most 0.25 above the paper's, in {where}"
        yield Claim(grid, claim, f"{paper:.2f}", f"{how}{mean}", verdict)


def _constants(grid: str, runs: Runs) -> Iterator[Claim]:
    for label, key, usual, claim, paper in (
        ("share", "accepted_share", 0.3, "No other share of accepted moves than 30%", "Fig. 8"),
        ("weight", "threshold_weight", 0.5, "No other threshold than the mean", "Fig. 9"),
    ):
        own = [each for _, each in runs(label).by("instance")]
        over = {
            value: average(excess(each(**{key: value}), each(**{key: usual})) for each in own)
            for value in own[0].distinct(key)
            if value != usual
        }
        yield Claim(grid, f"{claim} gains 1%", paper, listed(over), between(over.values(), low=-1))


def _manual(grid: str, runs: Runs) -> Iterator[Claim]:
    half, whole = runs.budgets()
    for budget, claim, paper in (
        (half, "With twice the budget, self-tuning is within 0.5% of a tuned rate", "surely"),
        (whole, "With the same budget it is, on all three instances", "only quite often"),
    ):
        lag = {
            name: excess(each("stnm-v", budget=whole), tuned(each("classic", budget=budget)))
            for name, each in runs.by("instance")
        }
        ours = f"over the tuned method, {listed(lag)}"
        yield Claim(grid, claim, paper, ours, between(lag.values(), high=0.5))


def tuned(sweep: Runs) -> Runs:
    """The runs of a sweep at its best rate.

    The rate is chosen on the even seeds and the odd ones are returned, so that a rate that was
    merely lucky gains nothing.
    """
    seeds = sweep.distinct("seed")
    trial, sign = sweep(seed=seeds[::2]), sign_of(sweep.rows[0]["sense"])
    rate, _ = min(trial.by("r_max"), key=lambda pair: pair[1].mean().value * sign)
    return sweep(r_max=rate, seed=seeds[1::2])
