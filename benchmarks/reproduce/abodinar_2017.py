"""The claims of Abodinar (2017). Those of chapter 6 are in abodinar_noise.py."""

from collections.abc import Iterator

from benchmarks.reproduce import abodinar_noise
from benchmarks.reproduce.claims import Claim, Grids, extremes, judged, listed
from benchmarks.reproduce.estimates import Estimate
from benchmarks.reproduce.runs import Row, Runs, deviation, excess, mean_final, noisy_bias, sweep
from benchmarks.reproduce.verdicts import NOT_COUNTED, leads, share_above, within

MATRICES = ["bays29", "gr17", "gr21", "gr24"]
# Table 5.V's mean final lengths, by row.
FINALS = dict(enumerate([93.26, 93.16, 93.18, 93.22, 93.22, 93.24, 96.76, 93.10, 93.19], start=1))
# Table 5.VI's first temperatures at P1 = 0.9. Its other columns are fixed multiples of these.
FIRST = {"rnd8": 104.31, "eil51": 389.32, "pr76": 93626.8, "eil101": 430.90, "pr107": 95010}
FIRST |= {"bier127": 53762.2, "a280": 1784.03, "bays29": 2430, "gr17": 2971.47, "gr24": 1739.18}
FIRST |= {"gr21": 4063.97}


def claims(grids: Grids) -> Iterator[Claim]:
    """The thesis's claims, each judged on the runs of its table's grid."""
    yield from judged(
        grids,
        ("variants", _variants),
        ("table-5-2", _moves),
        ("table-5-3", _repetitions),
        ("table-5-5", _coolings),
        ("table-5-6", _temperatures),
        ("table-5-7", _acceptance),
        ("table-5-8", _uncorrected_noise),
    )
    yield from abodinar_noise.claims(grids)


def _variants(grid: str, runs: Runs) -> Iterator[Claim]:
    finals = {label: each.mean(mean_final) for label, each in runs.by("label")}
    claim = "The variants of §2.2.3 and §4.3, on rnd8"
    yield Claim(grid, claim, "described, not run", listed(finals, ""), NOT_COUNTED)


def _best_of(grid: str, runs: Runs, key: str, best: str, claim: str, paper: str) -> Claim:
    """The claim that one value of a field gives shorter final tours than all others."""
    chosen = runs(**{key: best})
    over = sweep(runs, key, best, mean_final)
    ours = f"{chosen.mean(mean_final)}; the others over it, {extremes(over)}"
    return Claim(grid, f"{claim} [0.1]", paper, ours, leads(over.values(), 0.1))


def _moves(grid: str, runs: Runs) -> Iterator[Claim]:
    claim = "On rnd8, 3-2-opt has the best final tours"
    yield _best_of(grid, runs, "move", "3-2-opt", claim, "93.18; then 93.21")


def _repetitions(grid: str, runs: Runs) -> Iterator[Claim]:
    chained = runs(repeat_from="final")
    finals = chained.mean(mean_final)
    claim = "With 2-2-opt, the mean final tour is within 0.5% of the thesis's"
    yield Claim(grid, claim, "93.49", f"{finals}", within([deviation(finals, 93.49)], 0.5))

    lead = excess(runs(repeat_from="random"), chained, mean_final)
    claim = "Starting each cooling from the last one's tour improves the final tours [0.1]"
    yield Claim(grid, claim, "no figure", f"random starts over it, {lead:+}", leads([lead], 0.1))


def _coolings(grid: str, runs: Runs) -> Iterator[Claim]:
    linear, geometric = runs(cooling="linear"), runs(cooling="geometric")

    def off(own: Runs) -> dict[str, Estimate]:
        return {
            label: deviation(each.mean(mean_final), FINALS[int(label.split()[1])])
            for label, each in own.by("label")
        }

    claim = "With the linear cooling that the text names, the table's means return to within 0.5%"
    ours = f"over the table, {extremes(off(linear))}"
    yield Claim(grid, claim, "Table 5.V", ours, within(off(linear).values(), 0.5))
    ours = f"over the table, {extremes(off(geometric))}"
    yield Claim(grid, "The same with a geometric cooling", "", ours, NOT_COUNTED)

    claim = "The slowest cooling, row 8, has the best final tours"
    yield _best_of(grid, geometric, "label", "row 8", claim, "93.10; then 93.16")

    fastest = geometric("row 7")
    lag = {
        k: excess(fastest, each, mean_final) for k, each in geometric.by("label") if k != "row 7"
    }
    claim = "The fastest cooling, row 7, has the worst [0.1]"
    ours = f"{fastest.mean(mean_final)}; over the others, {extremes(lag)}"
    yield Claim(grid, claim, "96.76; then 93.26", ours, leads(lag.values(), 0.1))


def _temperatures(grid: str, runs: Runs) -> Iterator[Claim]:
    errors = {
        name: deviation(each.mean(lambda row: row["details"]["t_start"]), FIRST[name])
        for name, each in runs("wide").by("instance")
    }
    claim = "With 3-2-opt, Algorithm 3 gives the eleven first temperatures to within 5%"
    yield Claim(grid, claim, "Table 5.VI", extremes(errors), within(errors.values(), 5))


def _acceptance(grid: str, runs: Runs) -> Iterator[Claim]:
    metropolis = runs("sa", acceptance="metropolis")
    apart = excess(runs("sa", acceptance="glauber"), metropolis)
    claim = "Glauber's rule is within 2% of Metropolis's"
    yield Claim(grid, claim, "+0.2", f"{apart:+}", within([apart], 2))

    # One rule only: runs of one seed share their random numbers, so they are not independent.
    small = metropolis(instance=MATRICES)
    hits = small.count(lambda row: row["gap"] == 0)
    claim, ours = "Most runs solve gr17, gr21, gr24 and bays29", f"{hits} of {len(small)}"
    yield Claim(grid, claim, "8 of 8", ours, share_above(hits, len(small), 0.5))

    best = {name: min(each.distinct("value")) for name, each in runs("auto").by("instance")}
    large = metropolis(instance=list(best))
    misses = large.count(lambda row: row["value"] > best[row["instance"]] * (1 + 1e-9))
    claim = "On the nine larger instances, over 90% of runs miss the best tour, as `auto` finds it"
    ours = f"{misses} of {len(large)}"
    yield Claim(grid, claim, "18 of 18", ours, share_above(misses, len(large), 0.9))


def _underestimate(row: Row) -> float:
    return noisy_bias(row) / float(row["sigma"])


def _uncorrected_noise(grid: str, runs: Runs) -> Iterator[Claim]:
    quiet = runs(sigma=min(runs.distinct("sigma")))
    metropolis = quiet(acceptance="metropolis")
    bias = {name: each.mean(_underestimate) for name, each in metropolis.by("instance")}
    claim = "The best noisy cost is below the best true one, in standard deviations [0.5]"
    yield Claim(grid, claim, "plots only", listed(bias), leads(bias.values(), 0.5))

    apart = {
        f"σ² = {sigma**2:.2g}": excess(
            each(acceptance="glauber"), each(acceptance="metropolis"), mean_final
        )
        for sigma, each in runs(instance="gr17").by("sigma")
    }
    claim = "On gr17 under noise, Glauber's rule is within 1% of Metropolis's"
    yield Claim(grid, claim, "similar", listed(apart), within(apart.values(), 1))
