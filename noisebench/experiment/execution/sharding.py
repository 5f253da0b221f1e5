"""Divides runs among shards or tasks, and orders them within one."""

import heapq
import re
from collections.abc import Callable, Sequence

from noisebench.errors import InputError
from noisebench.experiment.plan.plan import PlannedRun

Cost = Callable[[PlannedRun], float]


def partition_lpt(runs: Sequence[PlannedRun], count: int, cost: Cost) -> list[list[PlannedRun]]:
    """Divides runs into parts of nearly equal cost, by the longest-processing-time rule.

    The rule (LPT; Graham, 1969) gives each run, costliest first, to the part with the least cost so
    far. Two parts then differ by at most one run's cost. The runs of a cell are consecutive in that
    order, so they spread evenly: every part gets its share of every method.

    Args:
        runs: What to divide. Their order does not matter.
        count: How many parts to make. There are fewer if the runs are fewer, so that none is empty.
        cost: Gives a run's estimated seconds.
    """
    shards: list[list[PlannedRun]] = [[] for _ in range(min(count, len(runs)))]
    loads = [(0, shard) for shard in range(len(shards))]
    for run in sorted(runs, key=lambda run: (-cost(run), run.cell.key, run.seed)):
        load, shard = loads[0]
        shards[shard].append(run)
        heapq.heapreplace(loads, (load + round(cost(run) * 1e9), shard))
    return shards


def parse_shard(text: str) -> tuple[int, int]:
    """The numbers K and N in the text K/N, which stands for part K of N, counting from 0.

    >>> parse_shard("0/4")
    (0, 4)
    """
    match = re.fullmatch(r"\s*(\d{1,9})\s*/\s*(\d{1,9})\s*", text)
    if not match or int(match[1]) >= int(match[2]):
        raise InputError(f"a shard is K/N with K from 0 to N - 1, such as 0/4, not {text!r}")
    return int(match[1]), int(match[2])


def shard_of(runs: Sequence[PlannedRun], k: int, n: int, cost: Cost) -> list[PlannedRun]:
    """The runs in part `k` of `n`. The parts are disjoint, and together hold all the runs."""
    shards = partition_lpt(runs, n, cost)
    return shards[k] if k < len(shards) else []


def in_execution_order(runs: Sequence[PlannedRun], cost: Cost) -> list[PlannedRun]:
    """The runs in the order in which a pool should make them.

    One instance comes after another, so that a worker loads each once. Costly runs go first, so
    that no worker is left alone with one at the end. Methods alternate, so that a spell of load on
    the machine biases none.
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
