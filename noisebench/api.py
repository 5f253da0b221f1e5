"""The functions that do from Python what `solve`, `run` and `report` do from a shell."""

import os
import warnings
from pathlib import Path
from typing import Any

from msgspec import to_builtins

from noisebench import catalog
from noisebench.errors import InputError
from noisebench.experiment.defaults import DEFAULT_BUDGET, DEFAULT_METHOD
from noisebench.experiment.execution.campaign import Campaign, Summary, store_for
from noisebench.experiment.execution.log import ProgressLog
from noisebench.experiment.execution.runner import beats_best_known, new_best_message
from noisebench.experiment.execution.sharding import parse_shard
from noisebench.experiment.execution.single import solve_once
from noisebench.experiment.planning.planner import plan_grid
from noisebench.experiment.record import Record
from noisebench.experiment.results.load import stream_study
from noisebench.formats.text import StrPath
from noisebench.methods.base.method import Method
from noisebench.methods.registry import added_methods
from noisebench.plugin_loader import code_of, deactivate, temporarily_registered
from noisebench.problems import Instance
from noisebench.problems.user.instance import UserInstance
from noisebench.problems.user.problem import Problem


def solve(
    instance: Instance | Problem | StrPath,
    method: str | Method = DEFAULT_METHOD,
    budget: str | float = DEFAULT_BUDGET,
    seed: int = 0,
    **params: Any,
) -> Record:
    """Runs a method once, and returns a record with the fields of a result file.

    `instance` may also be a catalogue name or a path. Further keywords are the method's
    parameters, of which `start` may also be a solution. An instance of your own `Problem`, and a
    function that `@method` has declared, can be given as they are.

    >>> import noisebench as nb
    >>> square = nb.Tsp.from_points([(0, 0), (1, 1), (1, 0), (0, 1)])
    >>> nb.solve(square, "descent", budget=100).value
    4.0
    """
    if isinstance(instance, str | os.PathLike):
        instance = catalog.load(instance)
    elif isinstance(instance, Problem):
        instance = UserInstance(instance)
    if not isinstance(instance, Instance):
        kind = type(instance).__name__
        raise InputError(f"solve takes an instance, such as Tsp(matrix), not a bare {kind}")
    if isinstance(method, Method):
        with temporarily_registered(method, code_of(method.function)):
            added_methods(installed=False)  # refuses the name of a built-in method
            record = solve_once(instance, method.name, params, budget, seed)
    elif isinstance(method, str):
        record = solve_once(instance, method, params, budget, seed)
    else:
        raise InputError(f"a method is a name, or a function under @method, not {method!r}")
    if record.error:
        raise RuntimeError(record.error)
    if beats_best_known(record):
        warnings.warn(new_best_message(record), stacklevel=2)
    return record


def run(
    grid: StrPath,
    out: StrPath | None = None,
    *,
    jobs: int | None = None,
    force: bool = False,
    fail_fast: bool = False,
    shard: str | None = None,
    allow_external: bool = False,
) -> Summary:
    """Runs what a grid lacks, on this machine, with progress on standard error.

    Returns the `folder`, the counts `total`, `done`, `failed` and `missing`, and how many runs
    this call `ran`. A bad grid raises InputError; a failing run does not.
    """
    if jobs is not None and jobs < 1:
        raise InputError(f"jobs must be at least 1, not {jobs}")
    part = None if shard is None else parse_shard(str(shard))
    try:
        planned = plan_grid(Path(grid), allow_external=allow_external)
        store = store_for(planned.plan, None if out is None else Path(out))
        campaign = Campaign(planned, store, shard=part, force=force, clean_up=True)
        return campaign.run_locally(jobs, ProgressLog(), fail_fast=fail_fast)
    finally:
        deactivate()


def load_results(
    source: StrPath, *sources: StrPath, out: StrPath | None = None, traces: bool = False
) -> list[dict[str, Any]]:
    """One flat dict for each run in results folders, grid files or packs: a data frame's rows.

    `method` is the label, as in a report, and each parameter has a column `param_NAME`. `out` is
    the folder of a grid's results, if not the usual one. `traces` adds the column `trace`.
    """
    paths = [Path(each) for each in (source, *sources)]
    records = stream_study(paths, out=None if out is None else Path(out))
    rows = [_row(record, traces) for record in records]
    return sorted(
        rows, key=lambda row: (row["instance"], row["method"], row["budget"], row["seed"])
    )


def _row(record: Record, traces: bool) -> dict[str, Any]:
    instance, method = record.instance, record.method
    return {
        "id": record.id,
        "status": record.status,
        "instance": instance.name,
        **{key: getattr(instance, key) for key in ("problem", "n", "sense", "best_known")},
        "method": method.label,
        "method_name": method.name,
        "revision": method.revision,
        **{f"param_{key}": value for key, value in method.params.items()},
        "budget": record.budget.text,
        "budget_trials": record.budget.trials,
        "budget_seconds": record.budget.seconds,
        **{key: getattr(record, key) for key in _PLAIN_FIELDS},
        **to_builtins(record.environment),
        **({"trace": to_builtins(record.trace)} if traces else {}),
    }


_PLAIN_FIELDS = (
    *("seed", "value", "gap", "trials", "accepted", "cpu_seconds"),
    *("solution", "details", "error"),
)
