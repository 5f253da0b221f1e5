"""Every method on the same instances and budgets."""

from benchmarks.reproduce.estimates import Estimate
from benchmarks.reproduce.runs import Runs

PROBLEMS = {"tsp": "tours", "lop": "orders", "cpp": "partitions"}
Gaps = dict[tuple[str, str], dict[str, Estimate]]


def gaps(runs: Runs) -> Gaps:
    """Each method's mean gap, for each problem and budget."""
    return {
        (name, budget): {
            label: each.mean("gap") for label, each in runs(problem=key, budget=budget).by("method")
        }
        for key, name in PROBLEMS.items()
        for budget in runs.budgets()
    }


def in_order(columns: Gaps) -> list[str]:
    """The methods by their mean rank over the columns that they are in."""
    ranks: dict[str, list[int]] = {}
    for column in columns.values():
        for label, gap in column.items():
            ranks.setdefault(label, []).append(sum(e.value < gap.value for e in column.values()))
    return sorted(ranks, key=lambda label: sum(ranks[label]) / len(ranks[label]))


def table(runs: Runs) -> list[list[str]]:
    """The rows of a table of mean gaps, with the best of each column in bold."""
    columns = gaps(runs)
    best = {key: min(gap.value for gap in column.values()) for key, column in columns.items()}

    def cell(label: str, key: tuple[str, str]) -> str:
        if label not in columns[key]:
            return ""
        gap = columns[key][label]
        text = f"{gap.value:.2f} ± {gap.half_width():.2f}"
        return f"**{text}**" if gap.value == best[key] else text

    header = ["method", *(", ".join(key) for key in columns)]
    return [header, *([m, *(cell(m, key) for key in columns)] for m in in_order(columns))]
