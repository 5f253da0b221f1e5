"""The keys of a tuning file."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any, NamedTuple

from noisebench.errors import InputError, did_you_mean
from noisebench.experiment.grid.fields import hint, known_fields, whole_number
from noisebench.experiment.grid.file import Experiment, Grid, read_budget
from noisebench.experiment.grid.instances import InstanceEntry
from noisebench.experiment.grid.methods import MethodEntry, Setting, value_for
from noisebench.experiment.grid.node import Node
from noisebench.experiment.plan.plan import MAX_RUNS, MAX_SEED
from noisebench.methods.base.method import Method
from noisebench.parameters import parameters, placeholders, takes
from noisebench.tuning.space import Choice, Range, read_values

REQUIRED = {
    "method": "noising2",
    "space": "{r_max: {log: [1, 1000]}}",
    "instances": "[gr120, kroA100]",
    "budget": "300NS",
    "runs": "2000",
}


class Count(NamedTuple):
    """The limits of a key that takes a whole number, and its default."""

    least: int
    most: int
    default: int


COUNTS = {
    "runs": Count(20, MAX_RUNS, 20),
    "seed": Count(0, MAX_SEED, 0),
    "test_seeds": Count(1, 10_000, 10),
}


class _MethodName(MethodEntry):
    """A method without a setting, so that the planner checks only that it may run at all."""

    def settings(self) -> Iterator[Setting]:
        yield from ()


class TuningFile(Grid):
    """A tuning file, as a grid of two experiments: the training and the test instances.

    Planning reads `experiments`. That sets the attributes below, which are valid if it succeeds.

    Attributes:
        space: The values that each tuned parameter may take.
        fixed: The parameters under `params`.
        default: The values under `default`, of the setting that tuning has to beat.
        counts: The value of each key in `COUNTS`.
    """

    keys = ("name", "plugins", *REQUIRED, "params", "default", "test", *COUNTS, "$schema")
    needs = "a tuning file needs the keys method, space, instances, budget and runs"

    method: Method
    space: dict[str, Range | Choice]
    fixed: dict[str, Any]
    default: dict[str, Any]
    counts: dict[str, int]

    @cached_property
    def experiments(self) -> list[Experiment]:
        """The training and the test instances, each with the method and the budget."""
        top, faults = self._top, self.faults
        self._lines: dict[str, int] = {}
        for key, example in REQUIRED.items():
            if key not in top:
                faults.add(self._line, f"{key} is missing: add a line like `{key}: {example}`")
        self.counts = {key: self._count(key, limits) for key, limits in COUNTS.items()}
        methods = self._method()
        budgets = self._listed(top, "budget", read_budget)
        if len(budgets) > 1:
            faults.add(top["budget"].line, "a setting is tuned for one budget, not for a list")
        has_test = "test" in top and top["test"].value not in (None, [])
        training, test = (
            self._listed(top, key, lambda node: InstanceEntry(node, self.folder, faults))
            for key in ("instances", "test" if has_test else "")
        )
        experiments = [
            Experiment(training, methods, budgets, 1),
            Experiment(test, methods, budgets, self.counts["test_seeds"]),
        ]
        self._check_size(experiments, self._line)
        return experiments

    def line_of(self, parameter: str | None, key: str = "space") -> int:
        """The line on which a parameter is written, or else that of a top-level key."""
        return self._lines.get(parameter or "", self._top[key].key_line)

    def _count(self, key: str, limits: Count) -> int:
        if (node := self._top.get(key)) is None:
            return limits.default
        number = whole_number(node)
        if number is not None and limits.least <= number <= limits.most:
            return number
        cause = f"{key} must be a whole number from {limits.least} to {limits.most:,}"
        if key == "runs" and number is not None and number < limits.least:
            cause = f"too few runs to compare settings: give at least {limits.least}"
        self.faults.add(node.line, f"{cause}, not {node.shown()}")
        return limits.default

    def _method(self) -> list[MethodEntry]:
        """Reads the method and its parameters, and returns its entry unless that is at fault."""
        if (node := self._top.get("method")) is None:
            return []
        if node.text is None:
            cause = f"method must be one name, not {node.shown()}; parameters go under `params`"
            self.faults.add(node.line, cause)
            return []
        entry = _MethodName(node, self.faults)
        if entry.method:
            self.method = entry.method
            self._read_parameters()
        return [entry]

    def _read_parameters(self) -> None:
        """Reads `params`, `space` and `default`."""
        known, faults = parameters(self.method.params), self.faults
        fixed, space, default = map(self._mapping, ("params", "space", "default"))
        if "space" in self._top and self._top["space"].value in (None, {}):
            faults.add(self.line_of(None), "space is empty, which leaves nothing to tune")
        self._lines = {name: node.key_line for name, node in (fixed | space).items()}
        further = self._placeholders(fixed, space)
        self.fixed, self.space, self.default = {}, {}, {}
        for fields in (fixed, space, default):
            for name, node in fields.items():
                with faults.at(node.key_line):
                    if name not in known and name not in further:
                        raise InputError(self._unknown(name, further))
                    if fields is fixed:
                        self.fixed[name] = self._value(name, node)
                    elif name in fixed:
                        other = faults.place(fixed[name].key_line)
                        raise InputError(f"{name} is also fixed under `params`, on {other}")
                    elif fields is space:
                        self.space[name] = read_values(name, node, known.get(name))
                    elif name in space:
                        self.default[name] = self._value(name, node)
                    else:
                        raise InputError(f"{name} is not in `space`; fix it under `params`")

    def _mapping(self, key: str) -> dict[str, Node]:
        """The parameters under a key."""
        node = self._top.get(key)
        if node is None or node.value is None:
            return {}
        if not isinstance(node.value, dict):
            self.faults.add(node.line, f"{key} must be a mapping of parameters, not {node.shown()}")
            return {}
        return known_fields(node, parameters(self.method.params), self.faults, others=True)

    def _placeholders(self, fixed: dict[str, Node], space: dict[str, Node]) -> list[str]:
        """The parameters that placeholders declare, such as those in a program's command."""
        key = self.method.params.parameter_with_placeholders() or ""
        nodes = [fixed[key]] if key in fixed else space[key].items() if key in space else []
        return [n for node in nodes for n in placeholders(self.method.params, {key: node.plain()})]

    def _unknown(self, name: str, further: list[str]) -> str:
        """The message about a parameter that the method lacks."""
        known = [*parameters(self.method.params), *further]
        advice = hint(name, known)
        if key := self.method.params.parameter_with_placeholders():
            advice = did_you_mean(name, known) or f"; to pass it on, write {{{name}}} in its {key}"
        return f"{self.method.name} has no parameter {name!r}{advice}"

    def _value(self, name: str, node: Node) -> Any:
        """One value of a parameter. Raises InputError if the parameter does not take it."""
        parameter = parameters(self.method.params).get(name)
        value = value_for(node, parameter)
        if takes(parameter, value) if parameter else node.text is not None and value is not None:
            return value
        advice = did_you_mean(str(value), parameter.choices if parameter else ())
        if node.text is None and not (parameter and parameter.takes_list):
            advice = "; a list or a range goes under `space`"
        kind = parameter.kind if parameter else "a number or a word"
        raise InputError(f"{name} must be {kind}, not {node.shown()}{advice}")
