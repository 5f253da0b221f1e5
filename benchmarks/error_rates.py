"""How often a report's tests find a difference where there is none, by simulation."""

import argparse
from collections import Counter
from itertools import combinations

import numpy as np

from benchmarks.gate import rate
from benchmarks.harness import section, table
from noisebench.analysis.cells import cells_of, mean_gap
from noisebench.analysis.comparisons import Comparisons
from noisebench.analysis.context import StudyContext
from noisebench.analysis.rankings import rankings_of
from noisebench.experiment.record import BudgetInfo, Environment, InstanceInfo, MethodInfo, Record

ALPHA = 0.05
DESIGNS = [(2, 8, 5), (4, 12, 10), (3, 25, 12)]  # methods, instances and seeds
# A run's distance from the optimum. NaN stands for a failed run.
DISTRIBUTIONS = {
    "normal": lambda random, shape: random.normal(5, size=shape),
    "skewed": lambda random, shape: random.lognormal(size=shape),
    "90% tied": lambda random, shape: random.choice([0.0, 1, 3], shape, p=[0.9, 0.07, 0.03]),
    "20% failed": lambda random, shape: np.where(
        random.random(shape) < 0.2, np.nan, random.exponential(size=shape)
    ),
}
MEANS = {"normal": 5, "skewed": np.exp(0.5), "90% tied": 0.16}
TESTS = ("van Elteren", "with a control", "signed ranks", "Friedman", "Nemenyi")
_COMMON = {"budget": BudgetInfo("1000", 1000), "environment": Environment("", "", "", "", "")}


def ranking_of(distances):
    """The ranking of a simulated study, from an array by method, instance and seed."""
    methods, instances, _ = distances.shape
    labels = [MethodInfo(f"m{m}", f"m{m}", 1, {}) for m in range(methods)]
    infos = [InstanceInfo(f"i{i}", "tsp", 9, "min", f"{i}", "", 1000) for i in range(instances)]
    records = [
        Record(
            id=f"{m}.{i}.{seed}",
            status="failed" if np.isnan(distance) else "ok",
            instance=infos[i],
            method=labels[m],
            seed=seed,
            value=None if np.isnan(distance) else 1000 + float(distance),
            **_COMMON,
        )
        for (m, i, seed), distance in np.ndenumerate(distances)
    ]
    (ranking,) = rankings_of(cells_of(records), StudyContext.of(records), ALPHA)
    return ranking


def findings_on_these(ranking):
    """Whether each test of runs finds any difference."""
    cells = [cell for entry in ranking.entries for cell in entry.cells]
    against_control = Comparisons(cells, ALPHA).with_control("m0").values()
    return {
        "van Elteren": any(pair.these.significant for pair in ranking.all_pairs),
        "with a control": any(pair.these.significant for pair in against_control),
    }


def findings_on_others(ranking):
    """Whether each test of instances finds any difference."""
    found = {"signed ranks": any(pair.others.significant for pair in ranking.all_pairs)}
    if ranking.friedman_p is not None:
        found["Friedman"] = ranking.friedman_p <= ALPHA
    ranks = combinations([entry.mean_rank for entry in ranking.entries], 2)
    return found | {"Nemenyi": max(abs(a - b) for a, b in ranks) > ranking.critical_difference}


def false_findings(distribution, shape, repeats, random):
    """In how many of `repeats` studies each test finds a difference that is not there.

    For the tests of runs, all methods have one distribution on each instance. For those of
    instances, each method also suits some instances better than others, but none is better overall.
    """
    counts = Counter()
    for _ in range(repeats):
        difficulty = random.lognormal(size=(1, shape[1], 1))
        alike = difficulty * distribution(random, shape)
        counts.update(findings_on_these(ranking_of(alike)))
        suited = alike * random.lognormal(sigma=0.5, size=(*shape[:2], 1))
        counts.update(findings_on_others(ranking_of(suited)))
    return counts


def coverage(name, seeds, repeats, random):
    """The shares of 95% intervals that hold the true mean: of one cell, and over ten instances."""
    single = pooled = 0
    for _ in range(repeats):
        cells = ranking_of(DISTRIBUTIONS[name](random, (1, 10, seeds))).entries[0].cells
        single += sum(abs(cell.mean - 1000 - MEANS[name]) <= cell.margin for cell in cells) / 10
        gap, margin = mean_gap(cells)
        pooled += abs(gap - MEANS[name] / 10) <= margin
    return f"{single / repeats:.0%}", f"{pooled / repeats:.0%}"


def main():
    """Prints each test's rate of false findings, for each distribution and design."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true")
    repeats = 10 if parser.parse_args().quick else 600
    random = np.random.default_rng(0)
    section(
        "Error rates of the report's tests",
        f"The share of {repeats} simulated studies in which a test finds any difference at "
        f"α = {ALPHA}, though no method is better. For the last three tests the methods do differ "
        "on each instance, at random. The last row has 95% intervals.",
    )
    rows, totals, studies = [], Counter(), Counter()
    for name, distribution in DISTRIBUTIONS.items():
        for shape in DESIGNS:
            counts = false_findings(distribution, shape, repeats, random)
            shares = [f"{counts[test] / repeats:.1%}" if test in counts else "" for test in TESTS]
            rows.append([name, " × ".join(map(str, shape)), *shares])
            totals.update(counts)
            studies.update(dict.fromkeys(counts, repeats))
    rows.append(["all", "", *(rate(totals[test], studies[test]) for test in TESTS)])
    table(["values", "methods × instances × seeds", *TESTS], rows)
    print(f"How often a 95% interval holds the true mean, in {repeats} studies of ten instances.\n")
    rows = [[name, n, *coverage(name, n, repeats, random)] for name in MEANS for n in (10, 30)]
    table(["values", "seeds", "one instance", "mean gap of all ten"], rows)


if __name__ == "__main__":
    main()
