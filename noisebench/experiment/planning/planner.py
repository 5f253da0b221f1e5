"""Turns a grid into a plan: loads its instances, and checks every method against each."""

import os
from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from msgspec.structs import replace

from noisebench import catalog
from noisebench.catalog.download import FetchProgress
from noisebench.errors import InputError
from noisebench.experiment.grid.fields import with_settings
from noisebench.experiment.grid.file import Experiment, Grid
from noisebench.experiment.grid.instances import InstanceEntry, InstanceRequest
from noisebench.experiment.grid.methods import MethodEntry, Setting
from noisebench.experiment.grid.slurm import SlurmOptions
from noisebench.experiment.plan.budget import Budget
from noisebench.experiment.plan.instance_cache import InstanceCache
from noisebench.experiment.plan.instance_source import planned_instance
from noisebench.experiment.plan.methods import planned_method
from noisebench.experiment.plan.plan import Plan, PlanBlock
from noisebench.experiment.planning.plugins import CONSENT, add_plugin, use_plugins
from noisebench.experiment.planning.start_file import read_start
from noisebench.file_names import storable
from noisebench.problems import Instance


class PlannedGrid(NamedTuple):
    """A grid's plan, with what is not stored in it: the loaded instances and the Slurm options."""

    plan: Plan
    instance_cache: InstanceCache
    slurm: SlurmOptions
    lines: Sequence[int] = ()  # of the entry that each of the plan's instances comes from


def plan_grid(
    source: Path | Mapping[str, Any],
    *,
    allow_external: bool = False,
    fetching: FetchProgress | None = None,
) -> PlannedGrid:
    """Reads a grid and plans it. Afterwards its plug-ins, and no others, are in force.

    Args:
        source: The grid file, or its content as a mapping.
        allow_external: Whether the grid may load plug-ins, and name methods that start programs.
        fetching: Is told of downloads. They begin only if no fault has been found without them.

    Raises:
        InputError: If the grid cannot be read or an instance cannot be fetched. A GridError lists
            all the faults that were found.
    """
    return plan_read_grid(Grid(source), allow_external=allow_external, fetching=fetching)


def plan_read_grid(
    grid: Grid, *, allow_external: bool, fetching: FetchProgress | None
) -> PlannedGrid:
    """Plans a grid that has been read already. In all else it is `plan_grid`."""
    use_plugins([])
    faults = len(grid.faults)
    for bundle, line in grid.plugins:
        with grid.faults.at(line):
            if not allow_external:
                raise InputError(f"the plug-in {bundle.path} is code that would run; {CONSENT}")
            add_plugin(bundle)
    if len(grid.faults) > faults:
        grid.faults.raise_any()
    return _Planner(grid, allow_external).finish(fetching)


class _Planner:
    """Builds the plan of one grid. Creating it reads the methods, and `finish` does the rest."""

    def __init__(self, grid: Grid, allow_external: bool) -> None:
        self.grid, self.faults = grid, grid.faults
        self.plan = Plan(
            name=grid.name, folder=str(grid.folder), instances=[], methods=[], budgets=[], blocks=[]
        )
        self.plan.file, self.plan.grid = grid.file, grid.text
        if grid.plugins:
            self.plan.plugins = [bundle for bundle, _ in grid.plugins]
            self.plan.origin = grid.digest
        self.instance_cache = InstanceCache(self.plan.instances)
        self.settings: list[tuple[Setting, MethodEntry]] = []
        # By position in `settings`, the start file on the first instance that the setting meets.
        self.start_files: dict[int, str | None] = {}
        self.origins: list[
            tuple[InstanceRequest, int]
        ] = []  # of each planned instance, with its line
        self.positions: dict[MethodEntry | InstanceEntry, list[int]] = defaultdict(list)
        self.uses: dict[InstanceEntry, dict[MethodEntry, None]] = defaultdict(dict)
        for experiment in grid.experiments:
            for entry in experiment.methods:
                self._add_method(entry, experiment.budgets, allow_external)
            for instance_entry in experiment.instances:
                self.uses[instance_entry].update(dict.fromkeys(experiment.methods))

    def finish(self, fetching: FetchProgress | None) -> PlannedGrid:
        """Loads and checks the instances, those on this machine first, and completes the plan."""
        requests = [(request, entry) for entry in self.uses for request in entry.requests()]
        absent = []
        for request, entry in requests:
            if name := request.source.needs_download():
                absent.append((name, request, entry))
            else:
                self._add_instance(request, entry)
        self.faults.raise_any()
        if absent:
            catalog.fetch([name for name, _, _ in absent], fetching)
            for _, request, entry in absent:
                self._add_instance(request, entry)
        self._tell_namesakes_apart()
        self.faults.raise_any()
        self.plan.methods = [
            planned_method(*setting, self.start_files.get(position))
            for position, (setting, _) in enumerate(self.settings)
        ]
        self.plan.blocks = [self._block(experiment) for experiment in self.grid.experiments]
        self._warn_of_mixed_rows()
        lines = [line for _, line in self.origins]
        return PlannedGrid(self.plan, self.instance_cache, self.grid.slurm, lines)

    def _add_method(self, entry: MethodEntry, budgets: list[Budget], allow_external: bool) -> None:
        """Checks an entry against an experiment's budgets, and adds its settings if it is new."""
        if method := entry.method:
            if method.runs_programs and not allow_external:
                cause = (
                    f"{method.name} starts programs; if you trust the grid, add --allow-external"
                )
                self.faults.add(entry.line, cause)
            if method.needs_time and (in_trials := [b.text for b in budgets if b.unit != "s"]):
                cause = f"{method.name} needs a budget in time, such as 10s, not {in_trials[0]}"
                self.faults.add(entry.line, cause)
        if entry not in self.positions:
            positions = self.positions[entry]
            for setting in entry.settings():
                positions.append(len(self.settings))
                self.settings.append((setting, entry))

    def _add_instance(self, request: InstanceRequest, entry: InstanceEntry) -> None:
        """Loads an instance, adds it to the plan, and checks each setting that is to run on it."""
        with self.faults.at(entry.line):
            instance = request.source.load(request.best_known)
            instance = instance.with_metadata(name=request.name or instance.name)
            if reason := instance.unsupported_reason():
                raise InputError(reason)
            position = len(self.origins)
            self.plan.instances.append(
                planned_instance(instance, instance.name, request.source.text)
            )
            self.origins.append((request, entry.line))
            self.positions[entry].append(position)
            self.instance_cache.offer(position, instance)
            instance = instance.with_metadata()  # what the checks build is not kept
            for method in self.uses[entry]:
                for setting in self.positions[method]:
                    self._check_pair(instance, position, setting)

    def _check_pair(
        self, instance: Instance, instance_position: int, setting_position: int
    ) -> None:
        """Notes why a setting cannot run on an instance, and reads its start file if it has one."""
        setting, entry = self.settings[setting_position]
        for key, cause in setting.method.faults_on(instance, setting.params):
            self.faults.add(entry.line_of(key), cause)
        start = setting.params.start_file(instance)
        starts = self.plan.instances[instance_position].starts
        with self.faults.at(entry.line_of("start")):
            if start is not None and start not in starts:
                starts[start] = read_start(start, self.grid.folder, instance)
            # A setting has one key in the plan, and a file's differs from a named start's.
            if (first := self.start_files.setdefault(setting_position, start)) != start:
                name = first or start
                raise InputError(
                    f"{name!r} is a named start of some of these instances, and a file for the "
                    f"others; write ./{name} for the file, or give them separate experiments"
                )

    def _tell_namesakes_apart(self) -> None:
        """Gives different instances that share a name distinct ones.

        The first pass adds their options to the name, and the second their paths. The third notes a
        fault for those that still share one.
        """
        for with_path in (False, True, None):
            by_name: dict[str, list[int]] = defaultdict(list)
            for position, planned in enumerate(self.plan.instances):
                by_name[planned.info.name].append(position)
            for name, positions in by_name.items():
                if (
                    len({self.plan.instances[position].info.fingerprint for position in positions})
                    == 1
                ):
                    continue
                if with_path is None:
                    first, last = self.origins[positions[0]][1], self.origins[positions[-1]][1]
                    other = self.faults.place(first)
                    cause = f"the name {name!r} also belongs to another instance, on {other}"
                    self.faults.add(last, f"{cause}; give each its own `name`")
                for position in positions:
                    self._qualify(position, bool(with_path))

    def _qualify(self, position: int, with_path: bool) -> None:
        """Adds an instance's options or its path to its name, unless the grid chose that name."""
        (source, given, _), planned = self.origins[position][0], self.plan.instances[position]
        options = source.options
        if with_path:
            path = (source.base or source).path
            options = {"path": path and storable(os.path.relpath(path, self.grid.folder))}
        if given is None:
            name = with_settings(planned.info.name, {k: v for k, v in options.items() if v})
            planned.info = replace(planned.info, name=name)

    def _block(self, experiment: Experiment) -> PlanBlock:
        """An experiment as positions in the plan, to which its new budgets are added."""
        budgets = self.plan.budgets
        known = {budget.key: position for position, budget in enumerate(budgets)}
        for budget in experiment.budgets:  # of two spellings, the first serves for both
            if known.setdefault(budget.key, len(budgets)) == len(budgets):
                budgets.append(budget)
        return PlanBlock(
            [position for entry in experiment.instances for position in self.positions[entry]],
            [position for entry in experiment.methods for position in self.positions[entry]],
            list(dict.fromkeys(known[budget.key] for budget in experiment.budgets)),
            experiment.seeds,
        )

    def _warn_of_mixed_rows(self) -> None:
        """Warns where a report would average two settings, or count one instance twice."""
        names: dict[str, str] = {}
        for planned, (_, line) in zip(self.plan.instances, self.origins, strict=True):
            name = planned.info.name
            if (first := names.setdefault(planned.info.fingerprint, name)) != name:
                self.faults.warn(line, f"{name} is the same instance as {first}; they share runs")
        keys: dict[str, set[tuple[str, str | None]]] = defaultdict(set)
        for method in self.plan.methods:
            keys[method.info.label].add((method.key, method.start))
        shared = {label for label in keys if len(keys[label]) > 1}
        rows: dict[tuple[str, str, int], str] = {}
        for cell, _ in self.plan.cells() if shared else ():
            name = self.plan.instances[cell.instance].info.name
            setting, entry = self.settings[cell.method]
            row = (name, setting.label, cell.budget)
            if setting.label in shared and rows.setdefault(row, cell.key) != cell.key:
                shared.remove(setting.label)
                cause = f"the label {setting.label!r} names two settings on {name}"
                self.faults.warn(entry.line, f"{cause}; a report will average them")
