"""The keys of a grid file, and the experiments that they describe."""

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

from noisebench.errors import InputError
from noisebench.experiment.grid.document import parse
from noisebench.experiment.grid.faults import Faults
from noisebench.experiment.grid.fields import known_fields, text_of, whole_number
from noisebench.experiment.grid.instances import InstanceEntry
from noisebench.experiment.grid.mapping import GridText
from noisebench.experiment.grid.methods import MethodEntry
from noisebench.experiment.grid.node import Node
from noisebench.experiment.grid.slurm import SlurmOptions, read_slurm
from noisebench.experiment.plan.budget import Budget, parse_budget
from noisebench.experiment.plan.plan import MAX_RUNS, MAX_SEED, digest
from noisebench.file_names import storable
from noisebench.formats.text import read_text
from noisebench.plugin_loader import Bundle, read_bundle

T = TypeVar("T")

MAX_INSTANCES = 100_000
MAX_SETTINGS = 1_000_000

EXPERIMENT_KEYS = ("instances", "methods", "budgets", "seeds")
KEYS = ("name", "plugins", *EXPERIMENT_KEYS, "experiments", "slurm", "$schema")
_EXAMPLES = {"instances": "[gr120]", "methods": "[descent, sa]", "budgets": "[1000NS]"}


@dataclass
class Experiment:
    """A part of a grid that runs all its methods on all its instances, budgets and seeds."""

    instances: list[InstanceEntry]
    methods: list[MethodEntry]
    budgets: list[Budget]
    seeds: int | list[int]

    def count(self) -> int:
        """How many runs it has at most, counting repeated ones.

        A list that faults have left empty counts as one item, so that the others are still held to
        the limit.
        """
        instances = sum(entry.count for entry in self.instances)
        settings = sum(entry.count for entry in self.methods)
        seeds = self.seeds if isinstance(self.seeds, int) else len(self.seeds)
        return (instances or 1) * (settings or 1) * (len(self.budgets) or 1) * (seeds or 1)


class Grid:
    """A grid as it is written: parsed, but with no instance loaded and no plug-in run.

    Its faults are collected in `faults`, to be raised together with those that planning finds. Only
    a fault that prevents further reading is raised at once.

    Args:
        source: The grid file, or its content as a mapping. The paths in a mapping are relative to
            the working folder, and its default name is "grid-" and a hash of its text.

    Attributes:
        file: The name of its file in `folder`, or "" for a mapping.
        plugins: The text of each plug-in, with the line that names it.
        digest: A hash of the grid's text and of its plug-ins.
    """

    keys: tuple[str, ...] = KEYS
    needs = "a grid needs the keys instances, methods and budgets; `init` writes one"

    def __init__(self, source: Path | Mapping[str, Any]) -> None:
        if isinstance(source, Mapping):
            written = GridText(source)
            self.folder, text, faults = Path.cwd(), written.text, Faults(None, written.places)
            default_name = f"grid-{digest(text)[:8]}"
        elif source.is_dir():
            raise InputError("this is a folder, but a grid file is needed", source)
        else:
            self.folder, text, faults = source.absolute().parent, read_text(source), Faults(source)
            default_name = storable(source.stem)
        self.text, self.faults, self.file = text, faults, faults.file.name if faults.file else ""
        root = parse(text, faults)
        if not isinstance(root.value, dict):
            faults.raise_any()
            raise faults.error(root.line, self.needs)
        if "space" in root.value and "method" in root.value and "space" not in self.keys:
            cause = "this is a file for `noisebench tune`; other commands take its results folder"
            raise faults.error(root.value["space"].key_line, cause)
        top = known_fields(root, self.keys, faults)
        self.name = text_of(top, "name", faults) or default_name
        self.slurm = read_slurm(top["slurm"], faults) if "slurm" in top else SlurmOptions()
        self._lists: dict[tuple[str, int], list[object]] = {}
        # The first line of a mapping's text belongs to its first key, and 0 to the whole grid.
        self._top, self._line = top, root.line if faults.file else 0
        named = "plugins" in top and top["plugins"].value not in (None, [])
        self.plugins = self._listed(top, "plugins", self._plugin) if named else []
        self.digest = digest([text, *(bundle.digest for bundle, _ in self.plugins)])
        if named and len(self.plugins) < len(_flattened(top["plugins"])):
            faults.raise_any()  # what a missing plug-in defines would only add false faults

    @cached_property
    def experiments(self) -> list[Experiment]:
        """The grid's experiments. A grid without that key is a single one.

        They name methods, so they are read on first use, once the plug-ins are in force.
        """
        experiments = [self._experiment(*block) for block in self._blocks(self._top, self._line)]
        self._check_size(experiments, self._line)
        return experiments

    def _plugin(self, node: Node) -> tuple[Bundle, int]:
        if not node.text or "\0" in node.text:
            raise InputError(f"a plug-in must be the path of a file, not {node.shown()}")
        return read_bundle(self.folder / os.path.expanduser(node.text)), node.line

    def _blocks(self, top: dict[str, Node], line: int) -> list[tuple[dict[str, Node], int]]:
        """The fields of each experiment, completed by the top-level ones, and its line."""
        if "experiments" not in top or top["experiments"].value in (None, []):
            return [(top, line)]
        blocks = []
        for node in top["experiments"].items():
            if isinstance(node.value, dict):
                blocks.append((known_fields(node, EXPERIMENT_KEYS, self.faults), node.line))
            else:
                self.faults.add(node.line, f"an experiment must be a mapping, not {node.shown()}")
        unused = [key for key in EXPERIMENT_KEYS if key in top and all(key in b for b, _ in blocks)]
        if "instances" in unused and "methods" in unused and "budgets" in top:
            blocks.insert(0, ({}, line))  # they can only be meant as an experiment of their own
        elif unused:
            self._experiment({key: top[key] for key in unused}, None)  # checked all the same
            for key in {"instances", "methods"}.intersection(unused):
                cause = (
                    f"every experiment replaces these {key}; add the experiment {{}} to run them"
                )
                self.faults.warn(top[key].key_line, cause)
        return [(top | block, at) for block, at in blocks]

    def _experiment(self, fields: dict[str, Node], line: int | None) -> Experiment:
        """Reads one experiment. With None for its line, a missing key is no fault."""
        for key, example in _EXAMPLES.items():
            if key not in fields and line is not None:
                self.faults.add(line, f"{key} is missing: add a line like `{key}: {example}`")
        faults = self.faults
        return Experiment(
            self._listed(fields, "instances", lambda n: InstanceEntry(n, self.folder, faults)),
            self._listed(fields, "methods", lambda node: MethodEntry(node, faults)),
            self._listed(fields, "budgets", read_budget),
            self._seeds(fields["seeds"]) if "seeds" in fields else 1,
        )

    def _listed(self, fields: dict[str, Node], key: str, read: Callable[[Node], T]) -> list[T]:
        """The items of the list under a key, each converted by `read`.

        A list is read once, however many experiments share it, so they share its entries too.
        """
        if key not in fields:
            return []
        node = fields[key]
        if node.value in (None, []):
            self.faults.add(node.key_line, f"{key} is empty, which leaves nothing to run")
            return []
        if (key, id(node)) not in self._lists:
            entries = self._lists[key, id(node)] = []
            for item in _flattened(node):
                with self.faults.at(item.line):
                    entries.append(read(item))
        return self._lists[key, id(node)]  # type: ignore[return-value]

    def _seeds(self, node: Node) -> int | list[int]:
        if not isinstance(node.value, list):
            if (count := whole_number(node) or 0) < 1:
                cause = f"seeds must be a count ≥ 1 or a list of seeds, not {node.shown()}"
                self.faults.add(node.line, cause)
            return max(count, 1)
        return list(dict.fromkeys(self._listed({"seeds": node}, "seeds", _seed)))

    def _check_size(self, experiments: list[Experiment], line: int) -> None:
        """Refuses a grid with too many runs, instances or settings, before any is expanded."""
        instances = {entry for experiment in experiments for entry in experiment.instances}
        methods = {entry for experiment in experiments for entry in experiment.methods}
        for count, limit, noun in (
            (sum(experiment.count() for experiment in experiments), MAX_RUNS, "runs"),
            (sum(entry.count for entry in instances), MAX_INSTANCES, "instances"),
            (sum(entry.count for entry in methods), MAX_SETTINGS, "method settings"),
        ):
            if count > limit:
                has = f"{count:,}" if count < 10**30 else "over 1e30"
                self.faults.add(line, f"the grid has {has} {noun}; the limit is {limit:,}")
                self.faults.raise_any()


def _flattened(node: Node) -> list[Node]:
    """The items of a list, with those of any list inside it, such as an alias puts there."""
    if not isinstance(node.value, list):
        return [node]
    return [leaf for item in node.value for leaf in _flattened(item)]


def read_budget(node: Node) -> Budget:
    """The budget that a node states. Raises InputError if it states none."""
    if node.text is None:
        raise InputError(f"a budget must be like 1e7, 1000NS or 2s, not {node.shown()}")
    return parse_budget(node.text)


def _seed(node: Node) -> int:
    seed = whole_number(node)
    if seed is None or not 0 <= seed <= MAX_SEED:
        raise InputError(f"a seed must be a whole number from 0 to 2^63 - 1, not {node.shown()}")
    return seed
