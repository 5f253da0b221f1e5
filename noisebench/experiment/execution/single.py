"""One run outside any grid. It gets the id and the result that a grid would give it."""

import numbers
import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from noisebench.errors import InputError
from noisebench.experiment.execution.runner import Runner, as_builtins
from noisebench.experiment.grid.fields import with_settings
from noisebench.experiment.plan.budget import parse_budget
from noisebench.experiment.plan.instance_source import planned_instance
from noisebench.experiment.plan.methods import checked_params, planned_method
from noisebench.experiment.plan.plan import MAX_SEED, Plan, PlanBlock
from noisebench.experiment.planning.programs import cover_programs
from noisebench.experiment.planning.start_file import read_start
from noisebench.experiment.record import Record
from noisebench.methods.base.live import LiveRun
from noisebench.methods.registry import find_method
from noisebench.problems import Instance

_GIVEN = "(given)"  # stands for a start that is a solution rather than a file


def solve_once(
    instance: Instance,
    method_name: str,
    written: Mapping[str, Any],
    budget: object,
    seed: int,
    *,
    source: str | None = None,
    watch: Callable[[Any], None] | None = None,
    follow: Callable[[Record, LiveRun], None] | None = None,
) -> Record:
    """Runs a method once in this process, and returns the record without storing it.

    Args:
        instance: What to solve.
        method_name: The method.
        written: Its parameters, not yet checked. `start` may also be a solution.
        budget: What `parse_budget` takes.
        seed: From 0 to 2^63 - 1.
        source: How to load the instance again, for the record. By default it is the instance's own.
        watch: Is given a `Snapshot` about ten times a second, outside the budget.
        follow: What `Runner.follow` is.

    Returns:
        The record. It is a failed one if the value beats a proven optimum.

    Raises:
        InputError: If an argument is not valid, or the method cannot run on the instance.
    """
    if (
        isinstance(seed, bool)
        or not isinstance(seed, numbers.Integral)
        or not 0 <= seed <= MAX_SEED
    ):
        raise InputError(f"a seed must be a whole number from 0 to 2^63 - 1, not {seed!r}")
    planned = planned_instance(instance, instance.name, source or instance.source)
    written = as_builtins(dict(written))
    if isinstance(written.get("start"), list | tuple):
        planned.starts[_GIVEN] = instance.check(written["start"]).tolist()
        written["start"] = _GIVEN
    method = find_method(method_name)
    params = checked_params(method, written)
    if (start := params.start_file(instance)) is not None and start not in planned.starts:
        planned.starts[start] = read_start(start, Path(), instance)
    if causes := [cause for _, cause in method.faults_on(instance, params)]:
        raise InputError("; ".join(causes))
    plan = Plan(
        name=instance.name,
        folder=os.curdir,
        instances=[planned],
        methods=[
            planned_method(
                method, params, dict(written), with_settings(method.name, written), start
            )
        ],
        budgets=[parse_budget(budget)],
        blocks=[PlanBlock([0], [0], [0], [int(seed)])],
    )
    cover_programs(plan)
    runner = Runner(plan, lambda _: instance)
    runner.follow = follow
    return runner.perform(plan.runs()[0], watch)
