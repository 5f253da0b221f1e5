"""Estimates how long runs take."""

import math
import time
from collections.abc import Callable, Iterable, Mapping

from msgspec.structs import replace

from noisebench.experiment.execution.runner import Runner
from noisebench.experiment.plan.budget import parse_budget
from noisebench.experiment.plan.plan import Plan, PlannedCell, PlannedRun
from noisebench.methods.registry import find_method
from noisebench.problems import Instance

# A run's overhead and a trial's cost, before any probe. Shards are computed from these two figures,
# so changing one moves runs between the shards of a grid.
_SECONDS_PER_RUN = 0.001
_SECONDS_PER_TRIAL = 4e-9

_PROBE = parse_budget("20ms")
_PROBING_SECONDS = 2.0


class CostModel:
    """An estimate of each run's CPU seconds. Call it with a run.

    Until `measure` is called, an estimate depends on the plan alone. Every machine then computes
    the same ones, and so divides a grid into the same shards.
    """

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self._longest_seconds: Mapping[str, float] = {}
        # By instance and method name: the seconds a trial, and the seconds after which the method
        # ends by itself, as a descent does, or else infinity.
        self._probed: dict[tuple[int, str], tuple[float, float]] = {}
        self._slowest: dict[str, float] = {}
        self._known: dict[str, float] = {}

    def __call__(self, run: PlannedRun) -> float:
        if run.cell.key not in self._known:
            self._known[run.cell.key] = _SECONDS_PER_RUN + self._estimate(run.cell)
        return self._known[run.cell.key]

    def _estimate(self, cell: PlannedCell) -> float:
        if cell.key in self._longest_seconds:
            return self._longest_seconds[cell.key]
        name = self.plan.methods[cell.method].info.name
        unprobed = self._slowest.get(name, _SECONDS_PER_TRIAL), math.inf
        pace, most = self._probed.get((cell.instance, name), unprobed)
        budget = self.plan.budgets[cell.budget]
        size = self.plan.instances[cell.instance].size if budget.unit == "NS" else 1
        return min(most, float(budget.amount) * (1 if budget.unit == "s" else size * pace))

    def measure(
        self,
        runs: Iterable[PlannedRun],
        instances: Callable[[int], Instance],
        longest_seconds: Mapping[str, float],
    ) -> None:
        """Refines the estimates from finished runs and from probes.

        A probe is a run of 20 ms, of one method on one instance. Once the probes have taken two
        seconds, a method's other instances are given the slowest pace that it has shown. Methods
        that start programs are never probed.

        Args:
            runs: The runs whose estimates matter.
            instances: Gives the instance at a position in the plan.
            longest_seconds: The time of the longest finished run of each cell, by the cell's key.
                Such a cell needs no probe.
        """
        self._longest_seconds, self._known = longest_seconds, {}
        pairs: dict[tuple[int, str], PlannedCell] = {}
        for cell in {run.cell: None for run in runs if run.cell.key not in longest_seconds}:
            pairs.setdefault((cell.instance, self.plan.methods[cell.method].info.name), cell)
        probe_runner = Runner(replace(self.plan, budgets=[_PROBE]), instances)
        deadline = time.process_time() + _PROBING_SECONDS
        # The largest instances first: they cost the most, and stand in for those left unprobed.
        for pair in sorted(pairs, key=lambda pair: (-self.plan.instances[pair[0]].size, pair[0])):
            name = pair[1]
            late = time.process_time() > deadline and name in self._slowest
            if late or find_method(name).runs_programs:
                continue
            record = probe_runner.attempt(PlannedRun("", replace(pairs[pair], budget=0), 0))
            if record.status == "ok":
                stopped = record.cpu_seconds < 0.7 * float(_PROBE.amount)
                # A method that is still setting up has made too few trials to tell its pace.
                pace = (
                    record.cpu_seconds / record.trials if record.trials > 2 else _SECONDS_PER_TRIAL
                )
                self._probed[pair] = pace, record.cpu_seconds if stopped else math.inf
                self._slowest[name] = max(pace, self._slowest.get(name, 0))


def format_duration(seconds: float) -> str:
    """A duration in a unit that suits it, to two or three digits.

    >>> [format_duration(s) for s in (0.0123, 4.26, 75, 4000, 1e6)]
    ['12 ms', '4.3 s', '75 s', '67 min', '278 h']
    """
    for unit, length, below in (("ms", 1e-3, 1000), ("s", 1, 100), ("min", 60, 100)):
        if seconds < length * below:
            amount = seconds / length
            return f"{amount:.{1 if amount < 10 else 0}f} {unit}"
    return f"{seconds / 3600:,.{1 if seconds < 36_000 else 0}f} h"
