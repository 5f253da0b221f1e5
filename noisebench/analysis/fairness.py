"""The ways in which the methods of one ranking did not compete on equal terms.

Each is said beside the verdict. The functions take the ranked methods as `columns`: for each
method, best first, its cells on the same instances in the same order.
"""

import json
from collections.abc import Iterator, Sequence
from statistics import fmean, median

from noisebench.analysis.caveats import listed
from noisebench.analysis.cells import Cell, grouped
from noisebench.analysis.context import StudyContext
from noisebench.experiment.record import MethodInfo
from noisebench.plurals import counted

Columns = Sequence[Sequence[Cell]]

# A cell overran if its mean run took this many times the budget. Under a budget in time it must
# also be late by more than a clock's readings are apart.
_OVERRUN, _CLOCK_SECONDS = 1.2, 0.001
# The least ratios that are worth a word: of trials, and of the costs of the leader and of others.
_UNEQUAL_TRIALS, _COSTLIER_LEADER, _COSTLIER_OTHER = 1.2, 2.0, 4.0


def unequal_terms(columns: Columns, context: StudyContext) -> list[str]:
    """A sentence for each way in which the methods' terms differed."""
    return [
        *_overruns(columns),
        *_unequal_trials(columns),
        *_unequal_time(columns),
        *_unequal_effort(columns),
        *_preparation_only(columns),
        *_best_of_a_sweep(columns, context),
    ]


def overrun(cell: Cell) -> float | None:
    """How many times its budget the cell's mean run took, if that is clearly too much."""
    if not cell.runs:
        return None
    budget = cell.runs[0].budget
    if budget.seconds:
        spent = cell.mean_cpu_seconds or 0
        ratio = spent / budget.seconds if spent > budget.seconds + _CLOCK_SECONDS else 0
    else:
        ratio = _share_of_trials(cell)
    return ratio if ratio >= _OVERRUN else None


def _share_of_trials(cell: Cell) -> float:
    """The mean share of a budget in trials that the cell's runs used."""
    shares = [run.trials / run.budget.trials for run in cell.runs if run.budget.trials]
    return fmean(shares) if shares else 0.0


def _times(ratio: float) -> str:
    return f"{ratio:,.0f} times" if ratio >= 10 else f"{ratio:.1f} times"


def _overruns(columns: Columns) -> Iterator[str]:
    worst = {column[0].label: max(overrun(cell) or 0 for cell in column) for column in columns}
    late = [
        f"{label} used up to {_times(ratio)} its budget" for label, ratio in worst.items() if ratio
    ]
    if late:
        yield f"The budget was not kept: {listed(late, most=3)}."


def _unequal_trials(columns: Columns) -> Iterator[str]:
    """Says if a budget in neighbourhood sizes gave the methods different numbers of trials."""
    spans = []
    for row in zip(*columns, strict=True):
        given = [(cell.runs[0].budget.trials, cell) for cell in row if cell.runs]
        known = sorted(((trials, cell) for trials, cell in given if trials), key=lambda p: p[0])
        if known and known[-1][0] >= _UNEQUAL_TRIALS * known[0][0]:
            spans.append((known[0], known[-1]))
    if spans:
        (few, poor), (many, rich) = max(spans, key=lambda span: span[1][0] / span[0][0])
        yield (
            f"The work was unequal: on {rich.instance.name}, {rich.budget_group.text} is {many:,} "
            f"trials for {rich.label} and {few:,} for {poor.label}."
        )


def _unequal_time(columns: Columns) -> Iterator[str]:
    """Says if a budget in trials took the methods very different times.

    A method that stopped early of its own accord, as a descent does, was not short of time.
    """
    if columns[0][0].budget_group.unit == "seconds":
        return
    seconds = {
        column[0].label: fmean(median(run.cpu_seconds for run in cell.runs) for cell in column)
        for column in columns
        if all(cell.runs for cell in column)
        and (column is columns[0] or fmean(map(_share_of_trials, column)) >= 0.5)
    }
    if max(seconds.values(), default=0) >= _CLOCK_SECONDS / 2:
        yield from _costlier(seconds, "CPU time")


def _unequal_effort(columns: Columns) -> Iterator[str]:
    """Says if methods on noisy costs evaluated them very different numbers of times."""
    efforts = {
        column[0].label: fmean(cell.mean_effort or 0 for cell in column)
        for column in columns
        if all(cell.mean_effort for cell in column)
    }
    yield from _costlier(efforts, "effort")


def _costlier(costs: dict[str, float], what: str) -> Iterator[str]:
    """Names a method that spent far more than one that ranks below it, and may owe its place to it.

    Args:
        costs: What each method spent, best method first.
        what: The name of what they spent.
    """
    spent = [(label, cost) for label, cost in costs.items() if cost > 0]
    for position, (label, cost) in enumerate(spent):
        cheaper = [
            f"{_times(cost / less)} that of {other}"
            for other, less in spent[position + 1 :]
            if cost >= (_COSTLIER_OTHER if position else _COSTLIER_LEADER) * less
        ]
        if cheaper:
            cheaper[0] = cheaper[0].replace("that of", f"the {what} of", 1)
            yield f"{label} took {listed(cheaper[:2])}."
            return


def _preparation_only(columns: Columns) -> Iterator[str]:
    """Says which methods have runs whose budget ended before the method proper began."""
    parts = []
    for column in columns:
        runs = [run for cell in column for run in cell.runs]
        if early := sum(run.details.get("preparation_only") is True for run in runs):
            parts.append(f"{early:,} of {counted(len(runs), 'run')} of {column[0].label}")
    if parts:
        yield f"The budget ended during calibration or preparation in {listed(parts, most=3)}."


def _best_of_a_sweep(columns: Columns, context: StudyContext) -> Iterator[str]:
    """Says if the leader is the best of more settings than some rival was given."""
    methods: dict[str, MethodInfo] = {}
    for cell in columns[0]:
        methods |= context.methods.get((cell.instance.info.fingerprint, cell.budget_group), {})
    settings = {
        algorithm: len({json.dumps(method.params, sort_keys=True) for method in group})
        for algorithm, group in grouped(methods.values(), _algorithm).items()
    }
    leader, *rivals = (methods[column[0].label] for column in columns)
    tried = settings[_algorithm(leader)]
    fewer = {rival.label: n for rival in rivals if (n := settings[_algorithm(rival)]) < tried}
    if fewer:
        had = "had only one" if max(fewer.values()) == 1 else "had fewer"
        yield (
            f"{leader.label} is one of {tried} settings of {leader.name} that were swept on these "
            f"same instances, which flatters it: {listed(fewer, most=3)} {had}."
        )


def _algorithm(method: MethodInfo) -> tuple[str, str]:
    """What the settings of one sweep share. Different external programs are different methods."""
    command = method.params.get("command") if method.name == "external" else None
    return method.name, repr(command)
