"""A grid with everything resolved: which runs it holds, and their ids.

A plan is stored beside its results, so it needs neither the grid nor the instances to list them.
"""

import hashlib
import json
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from msgspec import Struct

from noisebench.experiment.plan.budget import Budget
from noisebench.experiment.record import InstanceInfo, MethodInfo
from noisebench.plugin_loader.bundle import Bundle

PLAN_FORMAT = 1
MAX_SEED = 2**63 - 1


class PlannedInstance(Struct):
    info: InstanceInfo
    proved: bool  # whether the best-known value is a proven optimum
    size: int  # of its usual neighbourhood, for estimates
    memory: int
    starts: dict[str, list[int]] = {}  # the solution in each start file, by the path as written


class PlannedMethod(Struct, frozen=True):
    info: MethodInfo
    key: str  # a hash of all that the method's results depend on, but for its start file
    start: str | None = None


class PlanBlock(Struct):
    """The product of instances, methods and budgets, given by their places in the plan."""

    instances: list[int]
    methods: list[int]
    budgets: list[int]
    seeds: int | list[int]


class PlannedCell(Struct, frozen=True, gc=False):
    """The runs that differ only in their seed."""

    instance: int
    method: int
    budget: int
    key: str


class PlannedRun(Struct, frozen=True, gc=False):
    id: str
    cell: PlannedCell
    seed: int


class Plan(Struct, kw_only=True):
    format: int = PLAN_FORMAT
    name: str
    folder: str  # the grid's, to which its paths are relative
    created: float = 0.0
    instances: list[PlannedInstance]
    methods: list[PlannedMethod]
    budgets: list[Budget]
    blocks: list[PlanBlock]
    plugins: list[Bundle] = []
    origin: str = ""  # with plug-ins, a hash of them and of the grid

    def cells(self) -> Iterator[tuple[PlannedCell, Sequence[int]]]:
        """Each cell with its seeds. Cells of different names or blocks may share runs."""
        for block in self.blocks:
            seeds = range(block.seeds) if isinstance(block.seeds, int) else block.seeds
            for i in block.instances:
                for m in block.methods:
                    pair = pair_key(self.instances[i], self.methods[m])
                    for b in block.budgets:
                        yield PlannedCell(i, m, b, cell_key(pair, self.budgets[b])), seeds

    def runs(self) -> list[PlannedRun]:
        """Each distinct run, under the first names that the grid gives it."""
        runs: dict[str, PlannedRun] = {}
        for cell, seeds in self.cells():
            for seed in seeds:
                id = run_id(cell.key, seed)
                if id not in runs:
                    runs[id] = PlannedRun(id, cell, seed)
        return list(runs.values())

    def largest_memory(self, runs: Iterable[PlannedRun]) -> int:
        """The bytes that a worker needs for the largest instance among these runs, or 0."""
        positions = {run.cell.instance for run in runs}
        return max((self.instances[position].memory for position in positions), default=0)


def digest(content: Any) -> str:
    text = json.dumps(content, sort_keys=True, separators=(",", ":"))
    return hashlib.sha256(text.encode()).hexdigest()[:32]


def pair_key(instance: PlannedInstance, method: PlannedMethod) -> str:
    start = "" if method.start is None else digest(instance.starts[method.start])
    return f"{instance.info.fingerprint} {method.key} {start}"


def cell_key(pair: str, budget: Budget) -> str:
    return hashlib.sha256(f"{pair} {budget.key}".encode()).hexdigest()[:32]


def run_id(cell: str, seed: int) -> str:
    return hashlib.sha256(f"{cell} {seed}".encode()).hexdigest()[:20]
