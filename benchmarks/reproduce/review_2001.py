"""The claims of Charon and Hudry (2001), §3.1 to §3.3."""

from collections.abc import Iterator

from benchmarks.reproduce.claims import Claim, Grids, listed
from benchmarks.reproduce.estimates import at_worst_open, between, positive, share_above
from benchmarks.reproduce.runs import Row, Runs, excess


def claims(grids: Grids) -> Iterator[Claim]:
    """The review's claims, each judged on the runs of its section's grid."""
    for stem, judge in (
        ("section-3-1", _partitions),
        ("section-3-2", _orders),
        ("section-3-2-optima", _optima),
        ("section-3-3", _tours),
    ):
        yield from judge(stem, grids(stem))


def _partitions(grid: str, runs: Runs) -> Iterator[Claim]:
    equal, longer, _ = runs.budgets()
    for label, rival in (("sa", "SA that starts at 50% acceptance"), ("tuned sa", "a tuned SA")):
        lead = {b: excess(runs(label, budget=b), runs("noising")) for b in runs.budgets()}
        claim = f"Partitions: noise on the data beats {rival}, even given 1.7 times the time"
        ours = f"SA over noising's {equal}, {listed(lead)}"
        verdict = positive(lead[equal], lead[longer])
        yield Claim(grid, claim, "SA needs 1.7 to 3.3 times", ours, verdict)


def _remoteness(row: Row) -> float:
    return float(row["details"]["remoteness"])


def _orders(grid: str, runs: Runs) -> Iterator[Claim]:
    short, long = runs(budget=runs.budgets()[0]), runs(budget=runs.budgets()[1:])
    lag = {name: excess(short(name), long("SA"), _remoteness) for name in ("N1", "N2")}
    claim = "Orders: N1 and N2 come within 0.1% of SA with 3/40 of its trials"
    verdict = at_worst_open(between(lag.values(), high=0.1))
    yield Claim(grid, claim, "comparable", f"with 1/100 of its budgets, {listed(lag)}", verdict)

    lead = excess(long("N2"), long("N1"), _remoteness)
    yield Claim(grid, "N1 beats N2 at 3000NS", "slightly", f"N2 over N1, {lead:+}", positive(lead))

    gain = {n: excess(long(n), long(f"hybrid {n}"), _remoteness) for n in ("N1", "N2", "SA")}
    claim, ours = "A genetic algorithm improves all three", f"over its hybrid, {listed(gain)}"
    yield Claim(grid, claim, "given enough trials", ours, at_worst_open(positive(*gain.values())))


def _optima(grid: str, runs: Runs) -> Iterator[Claim]:
    hits = runs.count(lambda row: row["gap"] == 0)
    claim = "Self-tuned noising finds the best order in over 98% of runs"
    ours = f"{hits} of {len(runs)} at {runs.budgets()[0]}"
    verdict = at_worst_open(share_above(hits, len(runs), 0.98))
    yield Claim(grid, claim, "5784 of 5790, in an unstated time", ours, verdict)


def _tours(grid: str, runs: Runs) -> Iterator[Claim]:
    at = {budget: runs(budget=budget) for budget in runs.budgets()}
    few, middle, many = at
    lead = {b: excess(at[b]("SA"), at[b]("RN")) for b in (few, many)}
    claim = "Tours: noising's rule beats Metropolis's with few trials, and loses with many"
    verdict = positive(lead[few], lead[many] * -1)
    yield Claim(grid, claim, "seems so", f"SA over RN, {listed(lead)}", verdict)

    lead = {b: excess(each("N"), each("NRD")) for b, each in at.items()}
    claim, ours = "Restarts and descents improve noising", f"N over NRD, {listed(lead)}"
    yield Claim(grid, claim, "quite a lot", ours, positive(*lead.values()))

    lead = {b: excess(each("RN"), each("N")) for b, each in at.items()}
    claim, ours = "Systematic exploration beats random", f"RN over N, {listed(lead)}"
    yield Claim(grid, claim, "slightly", ours, positive(*lead.values()))

    slower = excess(at[middle]("RN"), at[middle]("N"), "cpu_seconds")
    claim, ours = "It takes at most half the time", f"RN's time over N's, {slower:+}"
    yield Claim(grid, claim, "half", ours, between([slower], low=100))

    best = ("NRD", "adaptive SA")
    rest = [label for label in runs.distinct("label") if label not in best]
    leads = [excess(at[middle](other), at[middle](one)) for one in best for other in rest]
    means = {label: each.mean() for label, each in at[middle].by("label")}
    ours = listed(dict(sorted(means.items(), key=lambda item: item[1].value)), "")
    claim = f"NRD and adaptive SA are the two best, at {middle}"
    yield Claim(grid, claim, "of ten methods", f"mean lengths, {ours}", positive(*leads))
