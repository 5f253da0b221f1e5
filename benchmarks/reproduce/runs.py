"""The records of a grid, and ways to select and compare them."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from statistics import fmean
from typing import Any

from benchmarks.reproduce.estimates import Estimate, average
from noisebench.sense import sign_of

Row = dict[str, Any]


@dataclass(frozen=True)
class Runs:
    """A set of runs, as the rows that `noisebench.load_results` gives. Call it to select some."""

    rows: list[Row]

    @classmethod
    def of(cls, rows: Iterable[Row]) -> "Runs":
        """The runs of these rows, with each parameter under its own name and with a `label`.

        That is the method's label without the values of its sweep.
        """
        return cls(
            [
                {key.removeprefix("param_"): value for key, value in row.items()}
                | {"label": row["method"].partition("(")[0], "solution": None}
                for row in rows
            ]
        )

    def __call__(self, label: str | None = None, **wanted: Any) -> "Runs":
        """The runs that have these fields. A list allows each of its values."""
        wanted |= {"label": label} if label else {}
        allowed = {key: v if isinstance(v, list) else [v] for key, v in wanted.items()}
        rows = [r for r in self.rows if all(r.get(key) in v for key, v in allowed.items())]
        if not rows:
            raise LookupError(f"no run has {wanted}")
        return Runs(rows)

    def __len__(self) -> int:
        return len(self.rows)

    def distinct(self, key: str) -> list[Any]:
        """The values that a field takes, in order."""
        return sorted({row[key] for row in self.rows})

    def by(self, key: str) -> Iterator[tuple[Any, "Runs"]]:
        """Each value of a field, in order, with the runs that have it."""
        return ((value, self(**{key: value})) for value in self.distinct(key))

    def budgets(self) -> list[str]:
        """The budgets as written, smallest first. The runs should be those of one instance."""
        sizes = {row["budget"]: row["budget_trials"] or row["budget_seconds"] for row in self.rows}
        return sorted(sizes, key=sizes.__getitem__)

    def count(self, test: Callable[[Row], bool]) -> int:
        """How many runs pass a test."""
        return sum(map(test, self.rows))

    def mean(self, measure: str | Callable[[Row], float] = "value") -> Estimate:
        """The mean over the seeds, and then over the instances, which count equally."""
        read = measure if callable(measure) else lambda row: row[measure]
        means = []
        for name, runs in self.by("instance"):
            if len(runs.distinct("seed")) < len(runs):
                raise LookupError(f"these runs on {name} mix several settings or budgets")
            means.append(Estimate.of([read(row) for row in runs.rows]))
        return average(means)


def mean_final(row: Row) -> float:
    """The mean of the values at which the repeated coolings of a run ended."""
    return fmean(row["details"]["finals"])


def noisy_bias(row: Row) -> float:
    """How far a run's best observed cost lies below its best true one."""
    return float(row["details"]["true_best"] - row["details"]["observed_best"])


def sweep(
    runs: Runs, key: str, chosen: Any, measure: str | Callable[[Row], float] = "value"
) -> dict[Any, Estimate]:
    """The excess of each other value of a field over the chosen one."""
    base = runs(**{key: chosen})
    return {value: excess(each, base, measure) for value, each in runs.by(key) if value != chosen}


def deviation(estimate: Estimate, published: float) -> Estimate:
    """How far an estimate lies above a published figure, in percent of that."""
    return estimate * (100 / published) - Estimate(100)


def excess(runs: Runs, other: Runs, measure: str | Callable[[Row], float] = "value") -> Estimate:
    """How much worse `runs` are than `other`, in percent of it, as a mean over the instances."""
    if runs.distinct("instance") != other.distinct("instance"):
        raise LookupError("the two sides of a comparison have different instances")
    shares = []
    for name, own in runs.by("instance"):
        base = other(instance=name).mean(measure)
        sign = sign_of(own.rows[0]["sense"]) if measure == "value" else 1
        shares.append((own.mean(measure) - base) * (100 * sign / abs(base.value)))
    return average(shares)
