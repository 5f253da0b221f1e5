"""The one place where a method's name, in a grid, a plan or a record, becomes the method."""

from collections.abc import Mapping
from typing import Any

from msgspec.structs import replace

from noisebench.errors import InputError
from noisebench.experiment.plan.plan import PlannedMethod, digest
from noisebench.experiment.record import MethodInfo
from noisebench.methods.base.method import Method
from noisebench.methods.base.params import Params
from noisebench.methods.registry import find_method
from noisebench.parameters import convert, non_default


def checked_params(method: Method, written: Mapping[str, Any]) -> Params:
    """A method's parameters from their written values. Raises InputError with all the faults."""
    params, faults = convert(method.params, written)
    if params is None:
        raise InputError(f"{method.name}: " + "; ".join(cause for _, cause in faults))
    return params


def planned_method(
    method: Method,
    params: Params,
    written: dict[str, Any],
    label: str,
    start: str | None,
    like: MethodInfo | None = None,
) -> PlannedMethod:
    """A method's entry in a plan, with the key that run ids are made from.

    Args:
        method: The method.
        params: Its checked parameters.
        written: The same, as they were written.
        label: The name of its row in reports.
        start: The path of its start file, or None if its start is a named one.
        like: A stored method, whose revision and code are to count in place of the present ones.
    """
    settings = non_default(params)
    if start is not None:
        settings.pop("start", None)  # its content enters the id instead
    revision, code = method.revision, method.code_hash or None
    if method.name == "memetic":
        from noisebench.methods.memetic import MemeticParams

        assert isinstance(params, MemeticParams)
        # Its results depend on its improver's too. Revisions only rise, so no sum comes twice.
        improver = params.improving().method
        revision, code = revision + improver.revision - 1, improver.code_hash or None
    if like:
        revision, code = like.revision, like.code
    identity = [method.name, revision, settings, *filter(None, [code])]
    info = MethodInfo(method.name, label, revision, written, code)
    return PlannedMethod(info, digest(identity), start)


def resolve_method(planned: PlannedMethod) -> tuple[Method, Params]:
    """The method of a plan, provided that it is still the one that was planned."""
    info = planned.info
    method = find_method(info.name)
    params = checked_params(method, info.params)
    now = planned_method(method, params, info.params, info.label, planned.start)
    if planned.programs:  # those files are compared at each run
        like = replace(now.info, code=info.code)
        now = planned_method(method, params, info.params, info.label, planned.start, like)
    if now.key != planned.key:
        raise InputError(f"{info.name} has changed since this run was planned")
    return method, params
