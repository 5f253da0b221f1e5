"""A plan against a folder: what is left to do, and doing it on this machine."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from noisebench.errors import InputError
from noisebench.experiment.execution.cost import Costs
from noisebench.experiment.execution.pool import Pool
from noisebench.experiment.execution.progress import Listener, Tally
from noisebench.experiment.execution.resources import count_workers
from noisebench.experiment.execution.runner import Runner
from noisebench.experiment.execution.sharding import in_working_order, shard_of
from noisebench.experiment.execution.worker import Work
from noisebench.experiment.plan.plan import Plan, PlannedRun
from noisebench.experiment.planning.planner import Planned
from noisebench.experiment.storage.atomic_write import require_writable
from noisebench.experiment.storage.completion import take_survey
from noisebench.experiment.storage.store import Layout, Store, default_folder


@dataclass(frozen=True)
class Summary:
    """The state of a grid, or of its shard, after `run`."""

    folder: Path
    total: int
    done: int
    failed: int
    missing: int
    ran: int  # by this call


def store_for(plan: Plan, out: Path | None) -> Store:
    store = Store(out or default_folder(plan.name))
    if store.folder.exists() and not store.folder.is_dir():
        raise InputError("this is a file, but results need a folder", store.folder)
    return store


class Campaign:
    """Creating one only reads the folder, unless `tidy` lets it delete abandoned drafts."""

    def __init__(
        self,
        planned: Planned,
        store: Store,
        *,
        shard: tuple[int, int] | None = None,
        force: bool = False,
        tidy: bool = False,
    ) -> None:
        self.plan, self.shelf, self.store, self.force = planned.plan, planned.shelf, store, force
        self.costs = Costs(self.plan)
        self.runs = self.plan.runs()
        self._index = store.index(tidy=tidy)
        self._layout = Layout.of(self.plan, self.runs, store, self._index)
        if shard:
            self.runs = shard_of(self.runs, *shard, self.costs)
        self.survey = take_survey(self.runs, self._index)
        self.todo = self.runs if force else self.survey.unfinished

    def path_of(self, run: PlannedRun) -> str:
        return self._layout.path(run, self.store, self._index)

    def estimate(self, runs: Sequence[PlannedRun]) -> float:
        """CPU seconds, after brief tries of the methods. `costs` keeps what was learnt."""
        self.costs.measure(runs, self.shelf, self.survey.spent)
        return sum(map(self.costs, runs))

    def largest_memory(self, runs: Sequence[PlannedRun]) -> int:
        places = {run.cell.instance for run in runs}
        return max((self.plan.instances[place].memory for place in places), default=0)

    def open_folder(self) -> None:
        """The first writes. They fail here, once, rather than after the first run."""
        if self.todo:
            require_writable(self.store.runs)
        self.store.keep_plan(self.plan)
        self.survey.set_damage_aside(self.store)

    def run_here(self, jobs: int | None, listener: Listener, *, fail_fast: bool = False) -> Summary:
        self.open_folder()
        runs = in_working_order(self.todo, self.costs)
        tally = Tally(runs, self.costs, count_workers(jobs, len(runs), self.largest_memory(runs)))
        if runs:
            work = Work(runs, Runner(self.plan, self.shelf), self.path_of)
            Pool(work, tally, listener, fail_fast=fail_fast).run()
        ran, total = tally.done + tally.failed, len(self.runs)
        done = total - len(runs) + tally.done
        return Summary(self.store.folder, total, done, tally.failed, len(runs) - ran, ran)
