"""What has become of the runs so far, and how long the rest will take."""

import time
from collections import defaultdict
from collections.abc import Sequence

from noisebench.experiment.execution.sharding import Cost
from noisebench.experiment.plan.plan import PlannedRun
from noisebench.experiment.record import Record


class Tally:
    def __init__(self, runs: Sequence[PlannedRun], cost: Cost, workers: int) -> None:
        self.total = len(runs)
        self.workers = workers
        self.done = self.failed = 0
        self.cost = cost
        self._started = self._updated = time.monotonic()
        # Estimates are wrong by a factor that depends mostly on the method, so each has its own.
        self._ahead: dict[int, float] = defaultdict(float)
        self._behind: dict[int, tuple[float, float]] = {}  # estimated and actual seconds
        for run in runs:
            self._ahead[run.cell.method] += cost(run)

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._started

    def add(self, runs: Sequence[PlannedRun], seconds: float, *, last_failed: bool = False) -> None:
        self.done += len(runs) - last_failed
        self.failed += last_failed
        self._updated = time.monotonic()
        whole = sum(map(self.cost, runs))
        for run in runs:
            cost, method = self.cost(run), run.cell.method
            self._ahead[method] -= cost
            estimated, actual = self._behind.get(method, (0, 0))
            self._behind[method] = estimated + cost, actual + seconds * cost / whole

    def seconds_left(self) -> float | None:
        if not self._behind:
            return None
        estimated, actual = map(sum, zip(*self._behind.values(), strict=True))
        left = 0.0
        for method, ahead in self._ahead.items():
            guessed, taken = self._behind.get(method, (estimated, actual))
            left += ahead * taken / guessed
        busy = max(1, min(self.workers, self.total - self.done - self.failed))
        return max(0.0, left / busy - (time.monotonic() - self._updated))


class Listener:
    """Hears of a pool's progress. This one stays silent."""

    def started(self, tally: Tally) -> None:
        """Before the first run."""

    def advanced(self, tally: Tally) -> None:
        """About ten times a second, or more often."""

    def noted(self, record: Record, path: str) -> None:
        """A run has failed, or beaten a best-known value."""

    def ended(self, tally: Tally) -> None:
        """After the last run, or an interruption."""
