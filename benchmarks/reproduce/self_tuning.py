"""The claims of Charon and Hudry, "Self-tuning of the noising methods"."""

from collections.abc import Iterator

from benchmarks.reproduce.claims import Claim, Grids, extremes, judged, listed
from benchmarks.reproduce.estimates import Estimate, average
from benchmarks.reproduce.runs import Runs, deviation, excess, sweep
from benchmarks.reproduce.verdicts import NOT_COUNTED, at_most, leads, within
from noisebench.sense import sign_of

# The mean values in Figures 5 and 6, on the two instances that are not lost.
PART100 = {"stnm-d": 24292.29, "stnm-v": 24290.98}
GRID1024 = {"stnm-d": 32.12, "stnm-v": 32.25}
# Figure 7's mean lengths, in the order of their times.
MEANS = {"eil51": 426.17, "kroC100": 20749.56, "lin105": 14389.52, "ch150": 6539.68}
MEANS |= {"bier127": 118298.84, "kroA200": 29378.82}
MEANS |= {"kroB200": 29439.82, "pr144": 58761.3, "kroB150": 26132.08, "rd400": 15298.69}
MEANS |= {"tsp225": 3939.09, "pcb442": 50800.41, "vm1084": 241284.71}


def claims(grids: Grids) -> Iterator[Claim]:
    """The paper's claims, each judged on the runs of its figure's or section's grid."""
    yield from judged(
        grids,
        ("figures-3-6", _four_problems),
        ("figure-7", _tsplib),
        ("figure-7-causes", _causes),
        ("figures-8-9", _constants),
        ("section-5-2", _manual),
    )


def _over(runs: Runs, worse: str, better: str) -> dict[str, Estimate]:
    """The excess of one method over another, on each instance."""
    return {name: excess(each(worse), each(better)) for name, each in runs.by("instance")}


def _four_problems(grid: str, runs: Runs) -> Iterator[Claim]:
    part, square = runs(instance="rand100-100"), runs(instance="Grid1024")
    claim = "A second is worth 10⁶ trials: the mean of repeated descents on Part100"
    yield Claim(grid, claim, "23935", f"{part('repeated-descent').mean()}", NOT_COUNTED)

    lead = _over(runs, "repeated-descent", "stnm-v")
    finding = leads([*lead.values(), *_over(runs, "repeated-descent", "stnm-d").values()], 0.3)
    claim = "STNM-V and STNM-D beat repeated descents on all four problems [0.3]"
    paper = "Grid1024: +4.3; Slater200: +1.0; Tsp100: +25; Part100: +1.5"
    yield Claim(grid, claim, paper, f"descents over STNM-V, {listed(lead)}", finding)

    apart = _over(runs, "stnm-v", "stnm-d")
    claim, ours = "The two are within 1% of each other", f"V over D, {listed(apart)}"
    paper = "Grid1024: +0.4; Slater200: -0.02; Tsp100: -0.3; Part100: +0.005"
    yield Claim(grid, claim, paper, ours, within(apart.values(), 1))

    claim, lead_there = "STNM-D is the better on Grid1024 [0.2]", apart["Grid1024"]
    yield Claim(grid, claim, "+0.4", f"V over D, {lead_there:+}", leads([lead_there], 0.2))

    for name, own, published, margin in (
        ("Part100", part, PART100, 0.02),
        ("Grid1024", square, GRID1024, 0.2),
    ):
        means = {method: own(method).mean() for method in published}
        sign = sign_of(own.rows[0]["sense"])
        worse = [deviation(means[method], value) * sign for method, value in published.items()]
        claim = f"On {name}, their means are at most {margin}% worse than the paper's"
        paper = "; ".join(f"{method}: {value}" for method, value in published.items())
        yield Claim(grid, claim, paper, listed(means, ""), at_most(worse, margin))


def _tsplib(grid: str, runs: Runs) -> Iterator[Claim]:
    for names, which in ((list(MEANS)[:6], "six shortest"), (list(MEANS)[6:], "seven longest")):
        above = {name: deviation(runs(instance=name).mean(), MEANS[name]) for name in names}
        mean = average(above.values())
        claim = f"In its {which} runs, STNM-V's tours are on average at most 0.1% above the paper's"
        ours = f"over the paper's means, {mean:+}; {extremes(above)}"
        yield Claim(grid, claim, "Fig. 7", ours, at_most([mean], 0.1))


def _causes(grid: str, runs: Runs) -> Iterator[Claim]:
    for name, own in runs.by("instance"):
        usual, fourfold = own("stnm-v").budgets()
        settings = {
            "STNM-V": own("stnm-v", budget=usual),
            "the best fixed rate": tuned(own("classic")),
            "4 times the trials": own("stnm-v", budget=fourfold),
        }
        if "all moves" in own.distinct("label"):
            settings["16 times, on all 2-opt moves"] = own("all moves")
        gaps = listed({setting: each.mean("gap") for setting, each in settings.items()}, "")
        paper = f"{100 * (MEANS[name] / own.rows[0]['best_known'] - 1):.3f}"
        yield Claim(grid, f"The mean gap on {name}", paper, gaps, NOT_COUNTED)


def _constants(grid: str, runs: Runs) -> Iterator[Claim]:
    for label, key, usual, claim, paper in (
        ("share", "accepted_share", 0.3, "No other share of accepted moves than 30%", "Fig. 8"),
        ("weight", "threshold_weight", 0.5, "No other threshold than the mean", "Fig. 9"),
    ):
        over = sweep(runs(label), key, usual)
        gains = [each * -1 for each in over.values()]
        yield Claim(grid, f"{claim} gains 0.5%", paper, listed(over), at_most(gains, 0.5))


def _manual(grid: str, runs: Runs) -> Iterator[Claim]:
    twice, same = {}, {}
    for name, own in runs.by("instance"):
        half, whole = own.budgets()
        twice[name] = excess(own("stnm-v"), tuned(own("classic", budget=half)))
        same[name] = excess(own("stnm-v"), tuned(own("classic", budget=whole)))
    claim = "With twice the budget, self-tuning is within 1% of a tuned rate"
    yield Claim(grid, claim, "surely", f"over it, {listed(twice)}", at_most(twice.values(), 1))

    claim = "With the same budget it is too, on at least two of three instances"
    best_two = sorted(same.values(), key=lambda each: each.value + each.half_width())[:2]
    yield Claim(grid, claim, "quite often", f"over it, {listed(same)}", at_most(best_two, 1))


def tuned(runs: Runs) -> Runs:
    """The runs of a sweep at its best rate.

    The rate is chosen on the even seeds and the odd ones are returned, so that a rate that was
    merely lucky gains nothing.
    """
    seeds = runs.distinct("seed")
    trial, sign = runs(seed=seeds[::2]), sign_of(runs.rows[0]["sense"])
    rate, _ = min(trial.by("r_max"), key=lambda pair: pair[1].mean().value * sign)
    return runs(r_max=rate, seed=seeds[1::2])
