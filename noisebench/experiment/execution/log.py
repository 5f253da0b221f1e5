"""Tells of a pool's progress in plain lines, as a log needs them."""

import sys
from collections import Counter

from noisebench.experiment.execution.cost import in_words
from noisebench.experiment.execution.progress import Listener, Tally
from noisebench.experiment.execution.runner import new_best_message
from noisebench.experiment.record import Record
from noisebench.plurals import counted
from noisebench.sense import sign_of

_SHOWN = 3  # of the failures that share a cause


class Log(Listener):
    def __init__(self) -> None:
        self.tally: Tally | None = None
        self.news: dict[str, Record] = {}  # the best run beyond the best known, by instance
        self._causes: Counter[str] = Counter()
        self._next_line = 5.0

    def say(self, text: str) -> None:
        print(one_line(text), file=sys.stderr, flush=True)

    def started(self, tally: Tally) -> None:
        self.tally = tally
        self.say(f"running {counted(tally.total, 'run')} on {counted(tally.workers, 'worker')}")

    def advanced(self, tally: Tally) -> None:
        if tally.elapsed >= self._next_line:
            self._next_line = tally.elapsed + min(300, max(5, tally.elapsed / 4))
            self.say(f"{tally.done + tally.failed:,}/{tally.total:,} runs, {standing(tally)}")

    def noted(self, record: Record, path: str) -> None:
        if record.error is None:
            sign = sign_of(record.instance.sense)
            best = self.news.get(record.instance.name)
            if best is None or sign * (record.value or 0) < sign * (best.value or 0):
                self.news[record.instance.name] = record
                self.say(f"{new_best_message(record)}: {path}")
            return
        self._causes[record.error] += 1
        if self._causes[record.error] <= _SHOWN and len(self._causes) <= 50:
            run = f"{record.method.label}, {record.budget.text}, seed {record.seed}"
            self.say(f"failed: {record.instance.name}, {run}: {record.error} ({path})")

    def ended(self, tally: Tally) -> None:
        self.say(
            f"ran {tally.done + tally.failed:,} of {tally.total:,} in {in_words(tally.elapsed)}"
        )


def standing(tally: Tally) -> str:
    left = tally.seconds_left()
    failed = f"{tally.failed:,} failed, " if tally.failed else ""
    return failed + ("time left unknown" if left is None else f"{in_words(max(left, 1))} left")


def one_line(text: str) -> str:
    """Users' text without the control characters that would act on a terminal."""
    return "".join(c if c.isprintable() else " " if c.isspace() else "?" for c in text)
