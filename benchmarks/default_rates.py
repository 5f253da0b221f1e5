"""How the calibrated rates compare with the best rates of a sweep, and with repeated descents."""

from concurrent.futures import ProcessPoolExecutor
from statistics import mean, median
from typing import Any, NamedTuple

from scipy.stats import mannwhitneyu

import noisebench as nb
from benchmarks.harness import quick, section, table
from noisebench.problems import Instance
from noisebench.problems.generators import generate

BUDGET = "300NS"
RATE_OF = {
    "noising1": "r_max",
    "noising2": "r_max",
    "sa": "t_start",
    "threshold": "r_max",
    "noising-data": "r_max",
    "noising-forget": "r_max",
}
MULTIPLES = (0.25, 0.5, 1, 2, 4, 8)
# The constants of the calibration were chosen on the first set, and never on the second.
SETS = {
    "tuning": "pr226 pr152 pr264 kroA200 gr120 d198 bier127 pr144 tsp-clustered tsp-random ftv70 "
    "kro124p t65f11xx_150 t1d100.01 sgb75.01 rand100-100 corr60-1 ce60-40",
    "held out": "pr124 pr136 lin105 rat195 u159 gr202 ch150 tsp-banded ft53 ry48p ftv170 "
    "stabu1_150 t1d100.02 sgb75.13 p44-02 rand200-100 corr80-3 ce80-30",
}
SWEEP_SEEDS, SEEDS = range(100, 106), range(16)


class Comparison(NamedTuple):
    """Mean gaps in % of one method on one instance, over the same fresh seeds."""

    default: float
    swept: float
    loses: bool  # to repeated descents, significantly

    @property
    def close(self) -> bool:
        """Whether the default is within 1.5 times the swept rate's gap, or within 0.3 points."""
        return self.default <= max(1.5 * self.swept, self.swept + 0.3)


def instance_named(name: str) -> Instance:
    """A catalogue instance, or one of a family with the value of a long `auto` run as its best."""
    if not name.startswith("tsp-"):
        return nb.load(name)
    instance = generate(name, {"n": 150, "seed": 1})
    return instance.with_metadata(best_known=nb.solve(instance, "auto", "2000NS").value)


def compare(name: str) -> tuple[float, dict[str, Comparison]]:
    """The mean gap of repeated descents on an instance, and each method's comparison."""
    instance = instance_named(name)

    def runs(method: str, seeds: range, **params: Any) -> list[Any]:
        return [nb.solve(instance, method, BUDGET, seed, **params) for seed in seeds]

    def gaps(method: str, seeds: range, **params: Any) -> list[float]:
        return [record.gap for record in runs(method, seeds, **params)]

    descents, comparisons = gaps("repeated-descent", SEEDS), {}
    for method, key in RATE_OF.items():
        records = runs(method, SEEDS)
        default = [record.gap for record in records]
        calibrated = median(record.details[key] for record in records)
        highest = 1 if method == "noising-forget" else float("inf")
        rates = {min(multiple * calibrated, highest) for multiple in MULTIPLES}
        # The best of several noisy means flatters, so the winner runs again on other seeds.
        best = min(sorted(rates), key=lambda rate: mean(gaps(method, SWEEP_SEEDS, **{key: rate})))
        swept = gaps(method, SEEDS, **{key: best})
        loses = mannwhitneyu(default, descents, alternative="greater").pvalue < 0.05
        comparisons[method] = Comparison(mean(default), mean(swept), bool(loses))
    return mean(descents), comparisons


def main() -> None:
    """Prints each instance's gaps, then how often each default is close to the best."""
    sets = {"tuning": ["p44-02", "ce60-40"]} if quick() else {k: v.split() for k, v in SETS.items()}
    names = [name for members in sets.values() for name in members]
    with ProcessPoolExecutor() as pool:  # budgets in trials do not mind the load
        results = dict(zip(names, pool.map(compare, names), strict=True))
    section(
        "Calibrated rates",
        f"Mean gap in % at {BUDGET} over {len(SEEDS)} seeds: with the default rate / with the best "
        f"of {len(MULTIPLES)} rates from {MULTIPLES[0]} to {MULTIPLES[-1]} times it, chosen on "
        "other seeds. Bold marks a default that is over 1.5 times the swept gap and over 0.3 "
        "points behind it, and † one that loses to repeated descents (one-sided rank-sum test, "
        "p < 0.05). The others count as close. The held-out instances played "
        "no part in choosing the calibration's constants.",
    )
    rows = []
    for label, members in sets.items():
        for name in members:
            descents, comparisons = results[name]
            rows.append([name, f"{descents:.2f}", *map(_cell, comparisons.values())])
        columns = [[results[name][1][method] for name in members] for method in RATE_OF]
        close = (f"{sum(each.close for each in column)}/{len(members)}" for column in columns)
        rows.append([f"**{label}: close**", "", *close])
    table(["instance", "repeated-descent", *RATE_OF], rows)


def _cell(comparison: Comparison) -> str:
    default = f"{comparison.default:.2f}"
    default = default if comparison.close else f"**{default}**"
    return f"{default}{'†' * comparison.loses} / {comparison.swept:.2f}"


if __name__ == "__main__":
    main()
