"""Divides runs among shards or tasks, and orders them within one."""

import heapq
import re
from collections.abc import Callable, Sequence

from noisebench.errors import InputError
from noisebench.experiment.plan.plan import PlannedRun

Cost = Callable[[PlannedRun], float]


def partition_lpt(runs: Sequence[PlannedRun], count: int, cost: Cost) -> list[list[PlannedRun]]:
    """Gives each run, dearest first, to the hand with the least so far. No hand is left empty.

    Two hands then differ by at most one run's cost. The runs of a cell lie together, so they
    spread evenly: every hand gets its share of every method.
    """
    shards: list[list[PlannedRun]] = [[] for _ in range(min(count, len(runs)))]
    loads = [(0, shard) for shard in range(len(shards))]
    for run in sorted(runs, key=lambda run: (-cost(run), run.cell.key, run.seed)):
        load, shard = loads[0]
        shards[shard].append(run)
        heapq.heapreplace(loads, (load + round(cost(run) * 1e9), shard))
    return shards


def parse_shard(text: str) -> tuple[int, int]:
    """
    >>> parse_shard("0/4")
    (0, 4)
    """
    match = re.fullmatch(r"\s*(\d{1,9})\s*/\s*(\d{1,9})\s*", text)
    if not match or int(match[1]) >= int(match[2]):
        raise InputError(f"a shard is K/N with K from 0 to N - 1, such as 0/4, not {text!r}")
    return int(match[1]), int(match[2])


def shard_of(runs: Sequence[PlannedRun], k: int, n: int, cost: Cost) -> list[PlannedRun]:
    shards = partition_lpt(runs, n, cost)
    return shards[k] if k < len(shards) else []


def in_execution_order(runs: Sequence[PlannedRun], cost: Cost) -> list[PlannedRun]:
    """One instance after another, so that a worker loads each once.

    Dear runs go first, so that no worker is left alone with one at the end. Methods alternate,
    so that a spell of load on the machine biases none.
    """
    costliest: dict[int, float] = {}
    for run in runs:
        costliest[run.cell.instance] = max(cost(run), costliest.get(run.cell.instance, 0))
    ordered = sorted(runs, key=lambda run: run.seed)
    ordered.sort(key=cost, reverse=True)
    rank = {
        position: r for r, position in enumerate(sorted(costliest, key=lambda p: -costliest[p]))
    }
    ordered.sort(key=lambda run: rank[run.cell.instance])
    return ordered
