"""The claims of Charon and Hudry (2001), §3.1 to §3.4."""

from collections.abc import Iterator

from benchmarks.reproduce.claims import Claim, Grids, judged, listed
from benchmarks.reproduce.runs import Row, Runs, excess
from benchmarks.reproduce.verdicts import NOT_COUNTED, at_most, leads, share_above


def claims(grids: Grids) -> Iterator[Claim]:
    """The review's claims, each judged on the runs of its section's grid."""
    yield from judged(
        grids,
        ("section-3-1", _partitions),
        ("section-3-2", _orders),
        ("section-3-2-optima", _optima),
        ("section-3-3", _tours),
        ("section-3-4", _codes),
    )


def _partitions(grid: str, runs: Runs) -> Iterator[Claim]:
    whens = {"in equal time": "slightly", "that has 1.7 times as long": "SA needs 1.7 to 3.3 times"}
    for budget, (when, paper) in zip(runs.budgets(), whens.items(), strict=True):
        lead = excess(runs("sa", budget=budget), runs("noising"))
        claim = f"On partitions, noise on the data beats a tuned SA {when} [0.2]"
        yield Claim(grid, claim, paper, f"SA over noising, {lead:+}", leads([lead], 0.2))


def _remoteness(row: Row) -> float:
    return float(row["details"]["remoteness"])


def _orders(grid: str, runs: Runs) -> Iterator[Claim]:
    short, long = (runs(budget=budget) for budget in runs.budgets())
    lead = {name: excess(short("SA"), short(name), _remoteness) for name in ("N1", "N2")}
    claim, ours = "On orders, N1 and N2 beat SA at 3000NS [0.2]", f"SA over {listed(lead)}"
    yield Claim(grid, claim, "much quicker", ours, leads(lead.values(), 0.2))

    lag = {name: excess(short(name), long("SA"), _remoteness) for name in ("N1", "N2")}
    claim = "At 3000NS they come within 0.2% of SA at 40000NS"
    yield Claim(grid, claim, "comparable", f"over SA, {listed(lag)}", at_most(lag.values(), 0.2))

    ahead = excess(short("N2"), short("N1"), _remoteness)
    claim, ours = "N1 beats N2 at 3000NS [0.2]", f"N2 over N1, {ahead:+}"
    yield Claim(grid, claim, "slightly", ours, leads([ahead], 0.2))

    gain = {n: excess(long(n), long(f"hybrid {n}"), _remoteness) for n in ("N1", "N2", "SA")}
    claim = "A genetic algorithm improves all three, at 40000NS [0.2]"
    ours = f"over its hybrid, {listed(gain)}"
    yield Claim(grid, claim, "given enough trials", ours, leads(gain.values(), 0.2))


def _optima(grid: str, runs: Runs) -> Iterator[Claim]:
    hits = runs.count(lambda row: row["gap"] == 0)
    claim = "Self-tuned noising finds the best order in over 98% of runs, here of 10⁷ trials"
    paper, ours = "5784 of 5790, in an unstated time", f"{hits} of {len(runs)}"
    yield Claim(grid, claim, paper, ours, share_above(hits, len(runs), 0.98))


def _tours(grid: str, runs: Runs) -> Iterator[Claim]:
    at = {budget: runs(budget=budget) for budget in runs.budgets()}
    few, middle, many = at
    for claim, worse, better, budgets, paper in (
        (
            "On tours, uniform noise beats Metropolis's rule in short runs",
            "SA",
            "RN",
            [few],
            "seems",
        ),
        ("It loses in long runs", "RN", "SA", [many], "seems"),
        ("Restarts and descents improve noising", "N", "NRD", list(at), "quite a lot"),
        ("Systematic exploration beats random", "RN", "N", list(at), "slightly"),
    ):
        lead = {b: excess(at[b](worse), at[b](better)) for b in budgets}
        ours = f"{worse} over {better}, {listed(lead)}"
        yield Claim(grid, f"{claim} [1]", paper, ours, leads(lead.values(), 1))

    over = {
        label: excess(each, at[middle]("NRD"))
        for label, each in at[middle].by("label")
        if label != "NRD"
    }
    adaptive = over.pop("adaptive SA")
    claim = f"NRD beats the others at {middle}, leaving adaptive SA aside [1]"
    yield Claim(grid, claim, "one of the best two", listed(over), leads(over.values(), 1))
    claim, ours = "Adaptive SA is the other of the best two", f"our version over NRD, {adaptive:+}"
    yield Claim(grid, claim, "does not define it", ours, NOT_COUNTED)


def _codes(grid: str, runs: Runs) -> Iterator[Claim]:
    sizes = (
        f"{name}: {each('noising').mean()} against {each('repeated-descent').mean()}"
        for name, each in runs.by("instance")
    )
    claim = "Noise on the vectors finds large codes over four symbols"
    ours = f"words, against repeated descents, {'; '.join(sizes)}"
    yield Claim(grid, claim, "new lower bounds, not listed", ours, NOT_COUNTED)
