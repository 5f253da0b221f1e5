"""The claims of Abodinar (2017), chapters 5 and 6."""

import math
from collections.abc import Iterator
from statistics import fmean

from benchmarks.reproduce.claims import Claim, Grids, extremes, listed
from benchmarks.reproduce.estimates import Estimate, between, positive, share_above
from benchmarks.reproduce.runs import Row, Runs, excess

MATRICES = ["bays29", "gr17", "gr21", "gr24"]
# Table 5.VI's first temperatures at P1 = 0.9. Its other columns are fixed multiples of these.
FIRST = {"rnd8": 104.31, "eil51": 389.32, "pr76": 93626.8, "eil101": 430.90, "pr107": 95010}
FIRST |= {"bier127": 53762.2, "a280": 1784.03, "bays29": 2430, "gr17": 2971.47, "gr24": 1739.18}
FIRST |= {"gr21": 4063.97}
# Table 6.IV's efforts for NSA-CD at η = 1.1, 1.2 and 2, and for GP-MH.
EFFORTS = {
    "rnd8": (9.45e8, 1.28e9, 1.35e10, 5.22e20),
    "gr17": (1.69e8, 2.29e8, 2.37e9, 9.44e19),
    "bays29": (1.85e9, 2.26e9, 2.73e10, 7.68e19),
}


def claims(grids: Grids) -> Iterator[Claim]:
    """The thesis's claims, each judged on the runs of its table's grid."""
    for stem, judge in (
        ("table-5-2", _moves),
        ("table-5-5", _coolings),
        ("table-5-6", _temperatures),
        ("table-5-7", _acceptance),
        ("table-6-4", _noise),
    ):
        yield from judge(stem, grids(stem))


def _final(row: Row) -> float:
    """The mean final length over a run's repetitions."""
    return fmean(row["details"]["finals"])


def _extreme(grid: str, finals: dict[str, Estimate], key: str, rank: str, paper: str) -> Claim:
    """The claim that the setting `key` is the "best" or the "worst" of them all."""
    sign = 1 if rank == "best" else -1
    others = {name: each for name, each in finals.items() if name != key}
    rival = min(others, key=lambda name: sign * others[name].value)
    verdict = positive(*((each - finals[key]) * sign for each in others.values()))
    ours = f"{finals[key]}; the {rank} other is {rival}, {finals[rival]}"
    return Claim(grid, f"On rnd8, {key} has the {rank} final tours", paper, ours, verdict)


def _moves(grid: str, runs: Runs) -> Iterator[Claim]:
    finals = {move: each.mean(_final) for move, each in runs.by("move")}
    yield _extreme(grid, finals, "3-2-opt", "best", "93.18; then 93.21")
    yield _extreme(grid, finals, "1-previous-opt", "worst", "97.83; then 96.37")


def _coolings(grid: str, runs: Runs) -> Iterator[Claim]:
    names = {"row 7": "the fastest cooling", "row 8": "the slowest cooling"}
    finals = {names.get(label, label): each.mean(_final) for label, each in runs.by("label")}
    yield _extreme(grid, finals, names["row 8"], "best", "93.10; then 93.16")
    yield _extreme(grid, finals, names["row 7"], "worst", "96.76; then 93.26")


def _temperatures(grid: str, runs: Runs) -> Iterator[Claim]:
    def error(row: Row) -> float:
        return float(100 * (row["details"]["t_start"] / FIRST[row["instance"]] - 1))

    errors = {
        move: {name: each.mean(error) for name, each in moved.by("instance")}
        for move, moved in runs("wide").by("move")
    }
    move = min(errors, key=lambda move: max(abs(each.value) for each in errors[move].values()))
    claim = "Algorithm 3 gives the eleven first temperatures to within 5%, for some move"
    ours = f"with {move}, {extremes(errors[move])}"
    yield Claim(grid, claim, "Table 5.VI", ours, between(errors[move].values(), -5, 5))


def _acceptance(grid: str, runs: Runs) -> Iterator[Claim]:
    metropolis = runs("sa", acceptance="metropolis")
    apart = excess(runs("sa", acceptance="glauber"), metropolis)
    claim = "Glauber's rule is within 2% of Metropolis's"
    yield Claim(grid, claim, "+0.2", f"{apart:+}", between([apart], -2, 2))

    small = runs("sa", instance=MATRICES)
    hits = small.count(lambda row: row["gap"] == 0)
    claim = "Most runs solve gr17, gr21, gr24 and bays29"
    yield Claim(
        grid, claim, "8 of 8", f"{hits} of {len(small)}", share_above(hits, len(small), 0.5)
    )

    larger = [name for name in runs.distinct("instance") if name not in MATRICES]
    lag = excess(metropolis(instance=larger), runs("2-opt", instance=larger))
    claim, paper = "The nine larger instances stay unsolved", "1 to 49% above the optimum"
    yield Claim(grid, claim, paper, f"over the same SA with 2-opt, {lag:+}", positive(lag))


def _effort(row: Row) -> float:
    return float(row["details"]["effort"])


def _noise(grid: str, runs: Runs) -> Iterator[Claim]:
    nsa, gp = runs("NSA-CD", eta=1.2), runs("GP-MH")
    saved = {
        name: gp(instance=name).mean(lambda row: math.log10(_effort(row)))
        - nsa(instance=name).mean(lambda row: math.log10(_effort(row)))
        for name in EFFORTS
    }
    paper = "; ".join(f"{name}: {math.log10(e[3] / e[1]):.1f}" for name, e in EFFORTS.items())
    ours = "; ".join(f"{name}: {each.value:.1f}" for name, each in saved.items())
    claim = "NSA needs far less effort than Gutjahr-Pflug: over 6 powers of ten"
    yield Claim(grid, claim, paper, ours, between(saved.values(), low=6))

    loss = excess(nsa, gp)
    claim = "For that, its final tours are under 0.5% longer"
    yield Claim(grid, claim, "-0.02", f"{loss:+}", between([loss], high=0.5))

    for name, efforts in EFFORTS.items():
        settings = [*(each for _, each in runs("NSA-CD").by("eta")), gp]
        measured = [each(instance=name).mean(_effort) for each in settings]
        claim = f"The efforts on {name} are the table's, to within 10%"
        paper = ", ".join(f"{effort:.3g}" for effort in efforts)
        ours = ", ".join(f"{each.value:.3g}" for each in measured)
        ratios = [each * (1 / effort) for each, effort in zip(measured, efforts, strict=True)]
        yield Claim(grid, claim, paper, ours, between(ratios, 0.9, 1.1))

    lead = excess(runs("NSA-MH"), runs("NSA-CD", eta=1.1))
    claim = "Under NSA, Ceperley and Dewing's rule beats Metropolis's"
    yield Claim(grid, claim, "+0.07", f"{lead:+}", positive(lead))

    def near(some: Runs) -> str:
        return f"{some.count(lambda row: row['gap'] <= 1)} of {len(some)}"

    # One η only: runs of one seed share their random numbers, so they are not independent.
    ours = "; ".join(f"{name}: {near(each)}" for name, each in nsa.by("instance"))
    ours += f"; gr17 with 2-opt: {near(runs('2-opt'))}"
    verdict = share_above(nsa.count(lambda row: row["gap"] <= 1), len(nsa), 0.9)
    claim = "NSA-CD (η = 1.2) ends within 1% of the optimum in over 90% of runs"
    yield Claim(grid, claim, "189, 200 and 200 of 200", ours, verdict)

    def flattery(row: Row) -> float:
        return float(row["details"]["true_best"] - row["details"]["observed_best"])

    bias = {name: each.mean(flattery) for name, each in runs("NSA-MH").by("instance")}
    claim, paper = "The best noisy cost is too low, by", "bays29: 8.5; gr17: 8.8; rnd8: 9.6"
    yield Claim(grid, claim, paper, listed(bias, ""), positive(*bias.values()))
