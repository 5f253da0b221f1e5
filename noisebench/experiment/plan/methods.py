"""The one place where a method's name, in a grid, a plan or a record, becomes the method."""

from collections.abc import Mapping
from typing import Any

from noisebench.errors import InputError
from noisebench.experiment.plan.plan import PlannedMethod, digest
from noisebench.experiment.record import MethodInfo
from noisebench.methods import registry
from noisebench.methods.base.method import Method
from noisebench.methods.base.params import Params, convert, non_default
from noisebench.methods.memetic import MemeticParams


def known_methods() -> dict[str, Method]:
    return registry.known_methods()


def method_named(name: str) -> Method:
    return registry.find_method(name)


def checked_params(method: Method, written: Mapping[str, Any]) -> Params:
    params, faults = convert(method.params, written)
    if params is None:
        raise InputError(f"{method.name}: " + "; ".join(cause for _, cause in faults))
    return params


def planned_method(
    method: Method, params: Params, written: dict[str, Any], label: str
) -> PlannedMethod:
    start, settings = params.start_file(), non_default(params)
    if start is not None:
        settings.pop("start", None)  # its content enters the id instead
    # A method that runs another depends on that one's code too.
    inner = params.improving().method if isinstance(params, MemeticParams) else method
    code = method.code_hash or inner.code_hash or None
    identity = [method.name, method.revision, settings, *filter(None, [code])]
    info = MethodInfo(method.name, label, method.revision, written, code)
    return PlannedMethod(info, digest(identity), start)


def resolve_method(planned: PlannedMethod) -> tuple[Method, Params]:
    """The method of a plan, provided that it is still the one that was planned."""
    info = planned.info
    method = method_named(info.name)
    params = checked_params(method, info.params)
    if planned_method(method, params, info.params, info.label).key != planned.key:
        raise InputError(f"{info.name} has changed since this run was planned")
    return method, params
