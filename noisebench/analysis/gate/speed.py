"""Compares the speed of a cell's runs with that of its saved runs, across machines and times.

Runs that are made together share the state of their machine, so a plain test of their times would
take a busy hour for a regression. Three things prevent that:

- Each time is divided by the yardstick that was read beside its run, and runs that share a reading
  count as one observation.
- No one workload slows down exactly as a method does. So the test is made with each of the
  yardstick's three, and a cell is slower only if all agree. The largest of their p-values is then
  valid without a further correction, as in any intersection-union test. If they disagree, the
  cell is undecidable.
- A margin is added to the limit, for the error that remains.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean, geometric_mean, median

from noisebench.analysis.caveats import listed
from noisebench.analysis.cells import grouped
from noisebench.analysis.gate.baseline import Timings
from noisebench.analysis.significance.rank_sum import RankSumTest
from noisebench.experiment.record import BudgetInfo

MARGIN = 1.1  # the factor by which corrected times may be wrong on one model of processor
MARGIN_ACROSS_PROCESSORS = 1.25
LARGEST_FACTOR = 3.0  # between the speeds of two machines
# Between the factors that the yardstick's workloads give. Load alone drives them apart, too.
LARGEST_DISAGREEMENT = 2.5
LARGEST_DISAGREEMENT_ACROSS_PROCESSORS = 1.5
SHORTEST_SECONDS = 0.001  # a run's clock may be 0.1 ms ahead


class UndecidableError(Exception):
    """Says why the speed of a cell cannot be judged."""


@dataclass(frozen=True)
class SpeedComparison:
    """The times of a cell's saved runs against those of its present runs.

    Attributes:
        per_trial: Whether the times are for a million trials, rather than for a run.
        before: The median CPU seconds of the saved runs, as they were measured.
        after: The same of the present runs.
        machine: How many times as long the yardstick takes now.
        change: By how many percent the runs are slower, after the correction for the machine.
        tests: For each workload of the yardstick, the test of the saved times, each raised to the
            limit, against the present ones.
    """

    per_trial: bool
    before: float
    after: float
    machine: float
    change: float
    tests: Sequence[RankSumTest]


def compare_speed(
    old: Timings | None, new: Timings, budget: BudgetInfo, percent: float
) -> SpeedComparison:
    """Compares a cell's present times with its saved ones.

    Under a budget in trials, the time of a run is compared. Under a budget in time it is the time
    of a trial, which also suits a run that stops early; if no trials are counted, that of a run.

    Args:
        old: The saved times, if the baseline has any.
        new: The present times.
        budget: The cell's budget.
        percent: By how much the cell may be slower.

    Raises:
        UndecidableError: If these times cannot show whether it is.
    """
    if old is None:
        raise UndecidableError("the baseline holds no times; save it again")
    if not old.yardsticks:
        raise UndecidableError("the baseline's runs have no yardstick; run with --force, and save")
    if not new.yardsticks:
        raise UndecidableError("the runs have no yardstick; make them again with --force")
    # Present runs that are too short beside saved ones that are not are plainly no slower.
    if median(old.cpu_seconds) < SHORTEST_SECONDS:
        raise UndecidableError(
            f"the saved runs last under {SHORTEST_SECONDS * 1000:g} ms, which is too short for the "
            "clock; raise the budget, or use a larger instance"
        )
    machine = _machine_factor(old, new)
    margin = MARGIN if old.processors == new.processors else MARGIN_ACROSS_PROCESSORS
    limit = (1 + percent / 100) * margin
    per_trial = budget.seconds is not None and all(old.trials)
    if budget.seconds is not None and not per_trial:
        _require_room(old, budget.seconds, limit * machine)
    before, after = _times(old, per_trial), _times(new, per_trial)
    pairs = list(zip(_corrected(before, old), _corrected(after, new), strict=True))
    ratio = math.prod(median(now) / median(saved) for saved, now in pairs) ** (1 / len(pairs))
    tests = [RankSumTest.of([time * limit for time in saved], now) for saved, now in pairs]
    return SpeedComparison(
        per_trial, median(before), median(after), machine, 100 * (ratio - 1), tests
    )


def _machine_factor(old: Timings, new: Timings) -> float:
    """How many times as long the yardstick takes now.

    Raises:
        UndecidableError: If the machines are too unlike for one factor to relate them.
    """
    unlike = "the machines are too unlike"
    same_model = old.processors == new.processors
    # A baseline from a version without code for AVX-512 says "avx2" on a processor that has both.
    upgraded = same_model and (old.simd, new.simd) == (["avx2"], ["avx512"])
    if old.simd != new.simd and not upgraded:
        raise UndecidableError(
            f"{unlike}: the vector code was {listed(old.simd)}, and is now {listed(new.simd)}"
        )
    factors = [
        median(now) / median(saved)
        for saved, now in zip(_workloads(old), _workloads(new), strict=True)
    ]
    factor = geometric_mean(factors)
    allowed = LARGEST_DISAGREEMENT if same_model else LARGEST_DISAGREEMENT_ACROSS_PROCESSORS
    if max(factors) / min(factors) > allowed or max(factor, 1 / factor) > LARGEST_FACTOR:
        shown = listed(f"{each:.2f}" for each in factors)
        raise UndecidableError(f"{unlike}: the yardstick's workloads take {shown} times as long")
    return factor


def _require_room(old: Timings, seconds: float, factor: float) -> None:
    """Raises UndecidableError unless runs slower by this factor would end within their budget."""
    if median(old.cpu_seconds) * max(factor, MARGIN) >= seconds:
        raise UndecidableError(
            "the method counts no trials and uses most of its time budget, so it would look the "
            "same if it were slower"
        )


def _times(timings: Timings, per_trial: bool) -> list[float]:
    """The CPU seconds of each run, or of a million of its trials."""
    if not per_trial:
        return timings.cpu_seconds
    runs = zip(timings.cpu_seconds, timings.trials, strict=True)
    return [1e6 * seconds / max(trials, 1) for seconds, trials in runs]


def _workloads(timings: Timings) -> list[tuple[float, ...]]:
    """For each workload of the yardstick, its time beside each run."""
    return list(zip(*timings.yardsticks, strict=True))


def _corrected(times: list[float], timings: Timings) -> list[list[float]]:
    """For each workload, the mean time of the runs at each reading, in units of that workload."""
    readings = grouped(zip(timings.yardsticks, times, strict=True), lambda run: run[0])
    means = {reading: fmean(time for _, time in runs) for reading, runs in readings.items()}
    rows = ([mean / seconds for seconds in reading] for reading, mean in means.items())
    return [list(column) for column in zip(*rows, strict=True)]
