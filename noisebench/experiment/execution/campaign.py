"""A campaign is a plan together with its results folder: what is left to run, and running it."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from msgspec.structs import replace

from noisebench.atomic_write import require_writable
from noisebench.errors import InputError
from noisebench.experiment.execution.cost import CostModel
from noisebench.experiment.execution.environment import search_code_digest, utc_now
from noisebench.experiment.execution.pool import run_pool
from noisebench.experiment.execution.progress import ProgressListener
from noisebench.experiment.execution.resources import count_readers
from noisebench.experiment.execution.runner import Runner, RunWatcher
from noisebench.experiment.execution.sharding import shard_of
from noisebench.experiment.execution.watchdog import parse_watchdog
from noisebench.experiment.plan.plan import Plan, PlannedRun
from noisebench.experiment.planning.planner import PlannedGrid
from noisebench.experiment.planning.programs import cover_programs
from noisebench.experiment.storage.claims import Claims
from noisebench.experiment.storage.completion import index_new_runs, read_completion
from noisebench.experiment.storage.cut_short import CutSolutions
from noisebench.experiment.storage.redo import RedoLists
from noisebench.experiment.storage.scan import Scan
from noisebench.experiment.storage.store import FolderLayout, Store, default_folder, plan_named
from noisebench.lossy_output import lossy_output


@dataclass(frozen=True)
class Summary:
    """The state of a grid, or of its shard, after `run`.

    Attributes:
        folder: The results folder.
        total: How many distinct runs there are.
        done: Those that have a result, from this call, an earlier one or another process.
        failed: Those that failed in this call, and those that found no valid solution earlier.
        missing: Those that were still to be run when the call stopped at a failure.
        ran: Those that this call carried out, whether they succeeded or not.
    """

    folder: Path
    total: int
    done: int
    failed: int
    missing: int
    ran: int  # by this call


def store_for(plan: Plan, out: Path | None) -> Store:
    """The results folder of a plan: `out`, or by default results/<name>. It need not exist yet."""
    store = Store(out or default_folder(plan.name))
    if store.folder.exists() and not store.folder.is_dir():
        raise InputError("this is a file, but results need a folder", store.folder)
    return store


class Campaign:
    """A plan's runs, compared with what a results folder already holds.

    Creating one only reads the folder, unless `clean_up` is set.

    Args:
        planned: The plan and its instances.
        store: The results folder.
        shard: K and N, to take only part K of N of the runs.
        force: Whether finished runs are to be made again.
        clean_up: Whether to delete the temporary files that killed writers left.
        watchdog: The limit on a run's time, as `parse_watchdog` takes it, if not the default.

    Attributes:
        is_whole: Whether it has all the runs of the plan, and not a shard of them.
        runs: All runs of the plan, or of its shard.
        todo: Those that are to be made: the missing and the failed ones, and those that an earlier
            forced campaign did not replace. With `force` it is all.
    """

    def __init__(
        self,
        planned: PlannedGrid,
        store: Store,
        *,
        shard: tuple[int, int] | None = None,
        force: bool = False,
        clean_up: bool = False,
        watchdog: str | None = None,
    ) -> None:
        self.plan, self.instance_cache, self.store, self.force = (
            planned.plan,
            planned.instance_cache,
            store,
            force,
        )
        if watchdog is not None:
            parse_watchdog(watchdog)
            self.plan.watchdog = watchdog
        cover_programs(self.plan, store)
        self.is_whole = shard is None or shard[1] == 1
        self.costs = CostModel(self.plan)
        self.runs = self.plan.runs()
        self._index = store.index(clean_up=clean_up)
        self._layout = FolderLayout.of(self.plan, self.runs, store, self._index)
        if shard:
            self.runs = shard_of(self.runs, *shard, self.costs)
        # Shards are disjoint, so each has a file of its own, and no file has thousands of locks.
        self._claims = Claims(store.folder / ".claims" / "{}-of-{}".format(*shard or (0, 1)))
        self._redo = RedoLists(store)
        self._own_redo_list: Path | None = None
        self._forced_at = ""
        scan = Scan(count_readers())
        self.completion = read_completion(
            self.runs, self._index, self._redo, force=force, scan=scan
        )
        self.todo = self.runs if force else self.completion.unfinished

    def path_of(self, run: PlannedRun) -> str:
        """The file of a run's record: where it lies already, or else where it is to go."""
        return self._layout.path(run, self.store, self._index)

    def estimate(self, runs: Sequence[PlannedRun]) -> float:
        """The estimated CPU seconds of these runs, after brief probes of their methods.

        What the probes show stays in `costs`, whose estimates for single runs improve with it.
        """
        self.costs.measure(runs, self.instance_cache, self.completion.longest_seconds)
        return sum(map(self.costs, runs))

    def open_folder(self) -> None:
        """Prepares the results folder: stores the plan, and moves damaged records aside.

        With `force`, it also lists the results that are to be replaced. These are the first writes,
        so a folder that cannot be written fails here, once, and not after the first run.
        """
        if self.todo:
            require_writable(self.store.runs)
        self.store.keep_plan(self._plan_to_keep())
        self.completion.set_damage_aside(self.store)
        if self._redo:
            self._redo.remove_completed({run.id for run in self.runs} - self.completion.outdated)
        if self.force:
            self._forced_at = utc_now()
        if self.completion.redo_entries:
            self._own_redo_list = self._redo.add(self.completion.redo_entries)
            self.completion.redo_entries = []
        self._tidy_cut_solutions()

    def _tidy_cut_solutions(self) -> None:
        """Deletes the best solutions that were kept of runs which have been finished since."""
        CutSolutions(self.store, self.plan).tidy(self.runs, self._is_done)

    def withdraw_force(self) -> None:
        """Lets the results that `force` was to replace count as done again, if it replaced none."""
        if self._own_redo_list:
            self._redo.remove(self._own_redo_list)

    def _is_done(self, run: PlannedRun) -> bool:
        """Whether another process has made a run of `todo` since the folder was read."""
        return self._redo.is_done(run.id, self.path_of(run), self._forced_at)

    def _plan_to_keep(self) -> Plan:
        """The plan as the folder is to hold it: with the time before which runs are outdated."""
        code = search_code_digest()
        earlier = plan_named(self.store.plans(lambda _: None), self.plan.name)
        if (self.force and self.is_whole) or (earlier and earlier.code != code):
            outdated_before = utc_now()
        else:
            outdated_before = earlier.outdated_before if earlier else ""
        return replace(self.plan, code=code, outdated_before=outdated_before)

    def run_locally(
        self,
        jobs: int | None,
        listener: ProgressListener,
        *,
        fail_fast: bool = False,
        watch: RunWatcher | None = None,
    ) -> Summary:
        """Carries out the runs in `todo` on this machine.

        The workers call `watch`. The other arguments are those of `run_pool`.
        """
        self.open_folder()
        done = failed = skipped = 0
        if self.todo:
            runner = Runner(self.plan, self.instance_cache, self.store)
            runner.watch = watch
            with lossy_output():
                progress = run_pool(
                    runner,
                    self.todo,
                    self.path_of,
                    listener,
                    jobs=jobs,
                    fail_fast=fail_fast,
                    is_done=self._is_done,
                    claims=self._claims,
                )
            done, failed, skipped = progress.done, progress.failed, progress.skipped
            index_new_runs(self.plan, self.store, map(self.path_of, self.todo), progress.workers)
            if not done:
                self.withdraw_force()
            elif self._redo and done == len(self.todo):
                self._redo.remove_completed({run.id for run in self.runs})
        self._tidy_cut_solutions()
        unsolved = 0 if self.force else len(self.completion.unsolved)
        return Summary(
            folder=self.store.folder,
            total=len(self.runs),
            done=len(self.runs) - len(self.todo) - unsolved + done,
            failed=failed + unsolved,
            missing=len(self.todo) - done - failed,
            ran=done + failed - skipped,
        )
