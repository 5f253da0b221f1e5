"""The function that does from Python what `run` does from a shell."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from noisebench.errors import InputError
from noisebench.experiment.execution.campaign import Campaign, Summary, store_for
from noisebench.experiment.execution.log import ProgressLog
from noisebench.experiment.execution.sharding import parse_shard
from noisebench.experiment.planning.planner import plan_grid
from noisebench.formats.text import StrPath
from noisebench.plugin_loader import deactivate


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
