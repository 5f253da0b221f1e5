"""A plan against a folder: what is left to do, and doing it on this machine."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from noisebench.atomic_write import require_writable
from noisebench.errors import InputError
from noisebench.experiment.execution.cost import CostModel
from noisebench.experiment.execution.pool import run_pool
from noisebench.experiment.execution.progress import ProgressListener
from noisebench.experiment.execution.runner import Runner
from noisebench.experiment.execution.sharding import shard_of
from noisebench.experiment.plan.plan import Plan, PlannedRun
from noisebench.experiment.planning.planner import PlannedGrid
from noisebench.experiment.storage.completion import read_completion
from noisebench.experiment.storage.store import FolderLayout, Store, default_folder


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
        planned: PlannedGrid,
        store: Store,
        *,
        shard: tuple[int, int] | None = None,
        force: bool = False,
        clean_up: bool = False,
    ) -> None:
        self.plan, self.instance_cache, self.store, self.force = (
            planned.plan,
            planned.instance_cache,
            store,
            force,
        )
        self.costs = CostModel(self.plan)
        self.runs = self.plan.runs()
        self._index = store.index(clean_up=clean_up)
        self._layout = FolderLayout.of(self.plan, self.runs, store, self._index)
        if shard:
            self.runs = shard_of(self.runs, *shard, self.costs)
        self.completion = read_completion(self.runs, self._index)
        self.todo = self.runs if force else self.completion.unfinished

    def path_of(self, run: PlannedRun) -> str:
        return self._layout.path(run, self.store, self._index)

    def estimate(self, runs: Sequence[PlannedRun]) -> float:
        """CPU seconds, after brief tries of the methods. `costs` keeps what was learnt."""
        self.costs.measure(runs, self.instance_cache, self.completion.longest_seconds)
        return sum(map(self.costs, runs))

    def open_folder(self) -> None:
        """The first writes. They fail here, once, rather than after the first run."""
        if self.todo:
            require_writable(self.store.runs)
        self.store.keep_plan(self.plan)
        self.completion.set_damage_aside(self.store)

    def run_locally(
        self, jobs: int | None, listener: ProgressListener, *, fail_fast: bool = False
    ) -> Summary:
        self.open_folder()
        done = failed = 0
        if self.todo:
            runner = Runner(self.plan, self.instance_cache)
            progress = run_pool(
                runner, self.todo, self.path_of, listener, jobs=jobs, fail_fast=fail_fast
            )
            done, failed = progress.done, progress.failed
        return Summary(
            folder=self.store.folder,
            total=len(self.runs),
            done=len(self.runs) - len(self.todo) + done,
            failed=failed,
            missing=len(self.todo) - done - failed,
            ran=done + failed,
        )
