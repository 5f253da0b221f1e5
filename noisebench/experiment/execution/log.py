"""Reports a pool's progress in plain lines on standard error, as suits a log file."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from noisebench.experiment.execution.cost import format_duration
from noisebench.experiment.execution.progress import PoolProgress, ProgressListener
from noisebench.experiment.execution.runner import new_best_message
from noisebench.experiment.plan.plan import Plan, PlannedRun
from noisebench.experiment.record import Record
from noisebench.messages import CONTROLS, say_if_possible
from noisebench.plurals import counted
from noisebench.sense import sign_of

_SHOWN = 3  # of the failures that share a cause
_LISTED = 8  # of the runs that were cut short


class ProgressLog(ProgressListener):
    """A listener that prints progress at growing intervals, failures and new best values."""

    def __init__(self) -> None:
        self.progress: PoolProgress | None = None
        self.new_bests: dict[str, Record] = {}  # the best run beyond the best known, by instance
        self._causes: Counter[str] = Counter()
        self._next_line = 5.0
        self._awaiting = False

    def say(self, text: str) -> None:
        """Prints one line, if it can. The runs matter more than their log."""
        say_if_possible(one_line(text))

    def started(self, progress: PoolProgress) -> None:
        """Announces how many runs and workers there are."""
        self.progress = progress
        self.say(
            f"running {counted(progress.total, 'run')} on {counted(progress.workers, 'worker')}"
        )

    def advanced(self, progress: PoolProgress) -> None:
        """Prints the counts if a line is due: every 5 s at first, and in the end every 5 min."""
        if progress.elapsed >= self._next_line:
            self._next_line = progress.elapsed + min(300, max(5, progress.elapsed / 4))
            self.say(
                f"{progress.done + progress.failed:,}/{progress.total:,} runs, {_outlook(progress)}"
            )

    def notable_run(self, record: Record, path: str) -> None:
        """Announces an instance's best value so far, or a failure unless many had its cause."""
        if record.error is None:
            sign = sign_of(record.instance.sense)
            best = self.new_bests.get(record.instance.name)
            if best is None or sign * (record.value or 0) < sign * (best.value or 0):
                self.new_bests[record.instance.name] = record
                self.say(f"{new_best_message(record)}: {path}")
            return
        self._causes[record.error] += 1
        if self._causes[record.error] <= _SHOWN and len(self._causes) <= 50:
            run = f"{record.method.label}, {record.budget.text}, seed {record.seed}"
            self.say(f"failed: {record.instance.name}, {run}: {record.error} ({path})")

    def awaiting_others(self, count: int) -> None:
        """Says, once, why nothing is being run."""
        if not self._awaiting:
            self._awaiting = True
            self.say(f"waiting for {counted(count, 'run')} that another `run` has begun")

    def solutions_kept(self, plan: Plan, kept: Sequence[tuple[PlannedRun, Path]]) -> None:
        """Says where the best solutions of the runs that were cut short are."""
        for run, path in kept[:_LISTED]:
            cell = run.cell
            names = plan.instances[cell.instance].info.name, plan.methods[cell.method].info.label
            what = f"{', '.join(names)}, {plan.budgets[cell.budget].text}, seed {run.seed}"
            self.say(f"cut short: {what}; its best solution can serve as a start: {path}")
        if rest := kept[_LISTED:]:
            self.say(f"and {len(rest):,} more in {rest[0][1].parent}")

    def ended(self, progress: PoolProgress) -> None:
        """Prints how many runs were made, and in what time."""
        others = f"; other processes made {progress.skipped:,}" if progress.skipped else ""
        self.say(
            f"ran {progress.done + progress.failed - progress.skipped:,} of {progress.total:,} "
            f"in {format_duration(progress.elapsed)}{others}"
        )


def _outlook(progress: PoolProgress) -> str:
    """The end of a progress line: the failures so far and the time left."""
    left = progress.seconds_left()
    failed = f"{progress.failed:,} failed, " if progress.failed else ""
    return failed + (
        "time left unknown" if left is None else f"{format_duration(max(left, 1))} left"
    )


def one_line(text: str) -> str:
    """A user's text on one line, with a space or a question mark for each control character."""
    return CONTROLS.sub(lambda found: " " if found[0].isspace() else "?", text)
