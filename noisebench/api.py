"""The functions that do from Python what `solve`, `run` and `report` do from a shell."""

import os
import warnings
from collections.abc import Mapping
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
    """Runs one method once on one instance, in this process, and stores nothing.

    The run has the id and the result that a grid would give it. A value that beats the instance's
    best-known one is announced by a warning.

    Args:
        instance: An instance such as `Tsp(matrix)`, an object of your own `Problem` class, a name
            in the catalogue, or the path of a file.
        method: The name of a method, or a function that `@method` has declared.
        budget: A number of trials (1e7), of neighbourhood sizes ("1000NS"), or CPU time ("2s").
        seed: From 0 to 2^63 - 1. Under a budget in trials, the same seed gives the same result.
        **params: The method's parameters, which `noisebench methods NAME` lists. `start` may also
            be a solution.

    Returns:
        A record with the fields of a result file, such as `value`, `solution`, `gap` and `trace`.

    Raises:
        InputError: If an argument is not valid, or the method cannot run on the instance.
        RuntimeError: If the value beats a proven optimum, so that the instance or its objective
            must be wrong.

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
    grid: StrPath | Mapping[str, Any],
    out: StrPath | None = None,
    *,
    jobs: int | None = None,
    force: bool = False,
    fail_fast: bool = False,
    shard: str | None = None,
    allow_external: bool = False,
    watchdog: str | None = None,
) -> Summary:
    """Makes the runs of a grid that have no result yet, on this machine.

    Progress goes to standard error. Each run is stored as it ends, so the same call resumes after
    an interruption. A run that fails is stored and counted, and raises nothing.

    Args:
        grid: The path of a grid file, or a dict with the same keys. A dict may hold tuples, ranges,
            NumPy arrays and numbers, and paths, which are relative to the working folder.
        out: The results folder. By default it is results/<name>. A dict without a `name` is named
            "grid-" and a hash of its content, so that unrelated grids do not share a folder.
        jobs: How many worker processes to use. By default there is one for each core.
        force: Whether to make finished runs again.
        fail_fast: Whether to stop at the first run that fails.
        shard: "K/N", to make only part K of N of the runs, counting from 0.
        allow_external: Whether to trust the grid: to load its plug-ins, and to start the programs
            that it names.
        watchdog: How long a run with a time budget may last before it is ended and fails: a
            multiple of its budget, a further time, or both. By default "10x+1min"; "off" for no
            limit.

    Returns:
        A summary with the `folder`, the counts `total`, `done`, `failed` and `missing`, and how
        many runs this call `ran`.

    Raises:
        InputError: If the grid or an argument is not valid. The message lists the grid's faults.
        OSError: If the results cannot be written.
    """
    if not isinstance(grid, str | os.PathLike | Mapping):
        raise InputError(f"a grid is a path or a dict, not a {type(grid).__name__}")
    if jobs is not None and jobs < 1:
        raise InputError(f"jobs must be at least 1, not {jobs}")
    part = None if shard is None else parse_shard(str(shard))
    try:
        source = grid if isinstance(grid, Mapping) else Path(grid)
        planned = plan_grid(source, allow_external=allow_external)
        store = store_for(planned.plan, None if out is None else Path(out))
        campaign = Campaign(
            planned, store, shard=part, force=force, clean_up=True, watchdog=watchdog
        )
        return campaign.run_locally(jobs, ProgressLog(), fail_fast=fail_fast)
    finally:
        deactivate()


def load_results(
    source: StrPath, *sources: StrPath, out: StrPath | None = None, traces: bool = False
) -> list[dict[str, Any]]:
    """Reads stored runs as flat dicts, ready to be the rows of a data frame.

    A damaged file is skipped with a warning.

    Args:
        source: A results folder, a grid file, a pack that `export` wrote, or one result file.
        *sources: More of them. A run that several hold appears once.
        out: The folder of a grid file's results, if it is not results/<name>.
        traces: Whether to add the column `trace`.

    Returns:
        A dict for each run, failed ones too, sorted by instance, method, budget and seed. `method`
        is the label, as in a report, and each written parameter has a column `param_NAME`.

    Raises:
        InputError: If a source does not exist, is not valid, or was written by a newer release.
    """
    paths = [Path(each) for each in (source, *sources)]
    records = stream_study(paths, out=None if out is None else Path(out))
    rows = [_row(record, traces) for record in records]
    return sorted(
        rows, key=lambda row: (row["instance"], row["method"], row["budget"], row["seed"])
    )


def _row(record: Record, traces: bool) -> dict[str, Any]:
    """A record as one flat dict."""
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
