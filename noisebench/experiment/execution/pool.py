"""Spreads runs over worker processes on this machine."""

import heapq
import signal
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from multiprocessing.connection import wait

from noisebench.errors import InputError
from noisebench.experiment.execution.cost import CostModel
from noisebench.experiment.execution.progress import PoolProgress, ProgressListener
from noisebench.experiment.execution.resources import count_workers
from noisebench.experiment.execution.runner import Runner
from noisebench.experiment.execution.sharding import in_execution_order
from noisebench.experiment.execution.signals import STOP_SIGNALS, deferring_stops
from noisebench.experiment.execution.watchdog import DEFAULT, parse_watchdog
from noisebench.experiment.execution.worker import (
    BatchReply,
    StopSignalsBlocked,
    Worker,
    Workload,
)
from noisebench.experiment.plan.plan import PlannedRun
from noisebench.experiment.storage.claims import Claims
from noisebench.experiment.storage.cut_short import CutSolutions
from noisebench.experiment.storage.store import save
from noisebench.suspension import active_time, suspending_groups

_TICK = 0.1  # seconds: the longest wait between two reports of progress
_LONGEST_TICK = 1.0
_BATCH_COST = 0.1  # estimated seconds: enough to make the parent's share of the work negligible
_GRACE = 0.4  # seconds for a worker to finish the file that it is writing
_KEEPING = 3.0  # further seconds for one that is storing the best solution of its run
_RETRY = 0.3  # seconds between two looks at a run that another process is making
_PATIENCE = 10.0  # seconds for which such a run is awaited, beyond twice its likely time


def run_pool(
    runner: Runner,
    runs: Sequence[PlannedRun],
    path_of: Callable[[PlannedRun], str],
    listener: ProgressListener,
    *,
    jobs: int | None,
    fail_fast: bool = False,
    is_done: Callable[[PlannedRun], bool] | None = None,
    claims: Claims | None = None,
) -> PoolProgress:
    """Carries out runs in worker processes, and stores a record of each.

    Args:
        runner: Holds the plan and its instances. The workers inherit it.
        runs: Runs of that plan, in any order.
        path_of: Gives the file in which a run's record is stored.
        listener: Is told how the work advances.
        jobs: How many workers are wanted, or None for one a core. See `count_workers`.
        fail_fast: Whether to stop at the first run that fails.
        is_done: Is asked just before each run. A run that is done by then is skipped.
        claims: Is shared with other processes that make the same runs. A run that one of them is
            making is left to the end, and then awaited.

    Returns:
        The counts of done and failed runs, and the runs in the order in which they were given out.

    Raises:
        OSError: If a record cannot be written.
        InputError: If a record would replace a file of a newer format.
    """
    costs = CostModel(runner.plan)
    ordered = in_execution_order(runs, costs)
    workers = count_workers(jobs, len(ordered), runner.plan.largest_memory(ordered))
    progress = PoolProgress(ordered, costs, workers)
    work = Workload(ordered, runner, path_of, is_done, claims)
    pool = Pool(work, progress, listener, fail_fast=fail_fast)
    try:
        with pool.opened():
            pool.run()
    finally:
        if runner.store:
            listener.solutions_kept(runner.plan, CutSolutions(runner.store, runner.plan).of(runs))
    return progress


class Pool:
    """Worker processes, and the loop that gives them batches of consecutive runs.

    `multiprocessing.Pool` would not do: here a worker that crashes fails only the run that it was
    making, and stopping a worker also stops the programs that its method started.

    Args:
        work: The runs, in the order in which to give them out.
        progress: Counts them, and says how many workers to start.
        listener: Is told how the work advances.
        fail_fast: Whether to stop at the first run that fails.
    """

    def __init__(
        self, work: Workload, progress: PoolProgress, listener: ProgressListener, *, fail_fast: bool
    ) -> None:
        self.work, self.progress, self.listener, self.fail_fast = (
            work,
            progress,
            listener,
            fail_fast,
        )
        self.workers: list[Worker] = []
        # A heap of the ranges of positions that no worker holds, each as its start and its end.
        self.waiting = [(0, len(work.runs))] if work.runs else []
        # The runs that other processes were making: a heap of when to look again at each position,
        # and the time at which each was first found so.
        self.deferred: list[tuple[float, int]] = []
        self.claimed_since: dict[int, float] = {}
        self.longest_batch = 0.0  # seconds
        self.failed_starts = 0
        self.watchdog = parse_watchdog(work.runner.plan.watchdog or DEFAULT)

    @contextmanager
    def opened(self) -> Iterator[None]:
        """A context in which `run` may be called, and the workers live on between the calls.

        However it ends, by an error or an interruption too, no worker is left.
        """
        with suspending_groups(lambda: [each.pid for each in self.workers if each.status is None]):
            self.listener.started(self.progress)
            try:
                yield
            finally:
                with deferring_stops():
                    self._stop(self.workers)
                    for worker in self.workers:
                        if worker.batch and worker.position > worker.batch.start:
                            runs = self.work.runs[worker.batch.start : worker.position]
                            self.progress.add(runs, 0, skipped=worker.skipped)
                    self.listener.ended(self.progress)

    def add(self, runs: Sequence[PlannedRun]) -> None:
        """Appends runs to the work. Their methods may have joined the plan since the pool began."""
        if runs:
            heapq.heappush(self.waiting, (len(self.work.runs), len(self.work.runs) + len(runs)))
            self.work.runs.extend(runs)

    def run(self) -> None:
        """Carries out the waiting runs, and returns when all are stored."""
        last = active_time()
        while not (self.fail_fast and self.progress.failed) and (
            (busy := self._assign_batches()) or self.deferred
        ):
            if not busy:
                self.listener.awaiting_others(len(self.deferred))
            ready = wait([worker.connection for worker in busy], _TICK)
            # A longer gap means that a scheduler stopped the job, which is no fault of a run.
            elapsed, last = min(active_time() - last, _LONGEST_TICK), active_time()
            for worker in busy:
                if worker.connection in ready or worker.has_ended():
                    self._collect(worker)
                elif cause := self._overrun(worker, elapsed):
                    self._collect(worker, cause)
            self.listener.advanced(self.progress)

    def _assign_batches(self) -> list[Worker]:
        """Gives every free worker a batch, and returns the busy ones."""
        if not self.waiting:
            while self.deferred and self.deferred[0][0] <= active_time():
                _, position = heapq.heappop(self.deferred)
                heapq.heappush(self.waiting, (position, position + 1))
        for worker in self.workers:
            if self.waiting and not worker.batch:
                self._give_batch(worker)
        while self.waiting and len(self.workers) < self.progress.workers:
            with deferring_stops(), StopSignalsBlocked():
                self.workers.append(Worker(self.work, self.workers))
            self._give_batch(self.workers[-1])
        return [worker for worker in self.workers if worker.batch]

    def _give_batch(self, worker: Worker) -> None:
        """Gives a worker the next batch.

        A claim that has lasted too long is overruled, since its process may be suspended or hang.
        """
        batch, overdue = self._next_batch(), False
        if (since := self.claimed_since.get(batch.start)) is not None:
            likely = max(self.progress.cost(self.work.runs[batch.start]), self.longest_batch)
            overdue = active_time() - since > 2 * likely + _PATIENCE
        worker.give(batch, despite_claims=overdue)

    def _next_batch(self) -> range:
        """Takes the next waiting runs, up to an estimated `_BATCH_COST` and at least one.

        Batches shrink towards the end, so that the workers finish together.
        """
        start, end = heapq.heappop(self.waiting)
        left = len(self.work.runs) - self.progress.done - self.progress.failed
        last = min(end, start + max(1, left // (4 * self.progress.workers)))
        stop, cost = start + 1, self.progress.cost(self.work.runs[start])
        while (
            stop < last and (cost := cost + self.progress.cost(self.work.runs[stop])) < _BATCH_COST
        ):
            stop += 1
        if stop < end:
            heapq.heappush(self.waiting, (stop, end))
        return range(start, stop)

    def _overrun(self, worker: Worker, elapsed: float) -> str | None:
        """Adds time to the run that a worker is making, and says so if that is past the limit."""
        position, (earlier, seconds) = worker.timed_position, worker.watched
        seconds = seconds + elapsed if position == earlier else 0.0
        worker.watched = position, seconds
        if position is None:
            return None
        budget = self.work.runner.plan.budgets[self.work.runs[position].cell.budget]
        if seconds <= self.watchdog.limit(float(budget.amount)):
            return None
        return (
            f"it was ended after {seconds:.1f} s, far past its budget of {budget.text}; "
            "--watchdog sets this limit"
        )

    def _collect(self, worker: Worker, overrun: str | None = None) -> None:
        """Counts the batch of a worker that has replied or died, and puts back what is undone.

        With `overrun`, the message for the run that it is making, the worker is ended first.
        """
        try:
            reply = worker.connection.recv() if worker.connection.poll() else None
        except (EOFError, OSError):
            reply = None
        reply = reply or self._after_crash(worker, overrun)
        batch, worker.batch = worker.batch, range(0)
        now = active_time()
        if reply.claimed:
            self.claimed_since.setdefault(reply.reached, now)
            heapq.heappush(self.deferred, (now + _RETRY, reply.reached))
        if (rest := reply.reached + reply.claimed) < batch.stop:
            heapq.heappush(self.waiting, (rest, batch.stop))
        runs = self.work.runs[batch.start : reply.reached]
        failed = reply.notable is not None and reply.notable.status == "failed"
        self.longest_batch = max(self.longest_batch, now - worker.since)
        self.progress.add(runs, now - worker.since, last_failed=failed, skipped=worker.skipped)
        if reply.notable is not None:
            self.listener.notable_run(reply.notable, self.work.path_of(runs[-1]))
        if reply.fatal is not None:
            raise reply.fatal

    def _after_crash(self, worker: Worker, overrun: str | None) -> BatchReply:
        """The reply that a dead worker owes. The run that it was making fails, and no other."""
        with deferring_stops():
            self._stop([worker])
            self.workers.remove(worker)
        status, position = worker.status or 0, worker.position
        if overrun and position != worker.watched[0]:  # it finished that run at the last moment
            return BatchReply(position)
        if -status in STOP_SIGNALS and not overrun:
            time.sleep(_GRACE)  # a scheduler signals every process: let ours arrive and interrupt
        ending = f"exited with status {status}"
        if status < 0:
            ending = f"was killed by signal {-status} ({signal.strsignal(-status)})"
            ending += ", perhaps for lack of memory" if status == -signal.SIGKILL else ""
        self.failed_starts = self.failed_starts + 1 if position < 0 else 0
        if self.failed_starts > 2 * self.progress.workers + 2:
            raise RuntimeError(f"workers do not start: the last one {ending}")
        if position not in worker.batch:
            return BatchReply(max(position, worker.batch.start))
        run = self.work.runs[position]
        record = self.work.runner.failure(run, overrun or f"the worker {ending}")
        try:
            save(record, self.work.path_of(run))
        except (OSError, InputError) as error:
            return BatchReply(position, fatal=error)
        return BatchReply(position + 1, record)

    @staticmethod
    def _stop(workers: list[Worker]) -> None:
        """Ends the workers' process groups: by SIGTERM and, after a short grace, by SIGKILL."""
        for worker in workers:
            worker.signal(signal.SIGTERM)
        deadline = time.monotonic() + _GRACE
        while not all(worker.has_ended() for worker in workers) and time.monotonic() < deadline:
            time.sleep(0.001)
        while any(each.is_keeping for each in workers) and time.monotonic() < deadline + _KEEPING:
            time.sleep(0.001)
        for worker in workers:
            worker.signal(signal.SIGKILL)  # also for what its method started
            worker.close()
        while not all(worker.has_ended() for worker in workers):
            time.sleep(0.001)
