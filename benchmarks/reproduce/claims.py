"""What a paper asserts, beside what the runs show."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

from benchmarks.reproduce.estimates import Estimate
from benchmarks.reproduce.runs import Runs
from benchmarks.reproduce.verdicts import Finding

# Gives the runs of one of a paper's grids, by the stem of its file.
Grids = Callable[[str], Runs]


class Claim(NamedTuple):
    """One assertion of a paper: the grid that tests it, both sides' figures, and the finding."""

    grid: str
    claim: str  # with the margin of its test
    paper: str
    ours: str
    finding: Finding


# Gives the claims that one grid tests, from its stem and its runs.
Judge = Callable[[str, Runs], Iterator[Claim]]


def judged(grids: Grids, *judges: tuple[str, Judge]) -> Iterator[Claim]:
    """The claims of each judge in turn, on the runs of the grid that is named beside it."""
    for stem, judge in judges:
        yield from judge(stem, grids(stem))


def listed(estimates: Mapping[Any, Estimate], sign: str = "+") -> str:
    """Estimates after their keys, as text. `sign` is "+" to show every sign, or else empty."""
    return "; ".join(f"{key}: {format(value, sign)}" for key, value in estimates.items())


def extremes(estimates: Mapping[Any, Estimate]) -> str:
    """The least and the greatest of several estimates, with their keys, as text."""
    order = sorted(estimates, key=lambda key: estimates[key].value)
    return f"from {estimates[order[0]]:+} ({order[0]}) to {estimates[order[-1]]:+} ({order[-1]})"
