"""The entries under `instances`."""

import glob
import math
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from noisebench import catalog
from noisebench.errors import InputError, did_you_mean, suggestion
from noisebench.experiment.grid.faults import Faults
from noisebench.experiment.grid.fields import Sweep, known_fields, text_of, with_settings
from noisebench.experiment.grid.node import Node, scalar
from noisebench.experiment.plan.instance_source import OPTIONS, ROUTE_OPTIONS, InstanceSource
from noisebench.formats.columns import columns_text
from noisebench.problems import Value, generators

FILE_KEYS = ("path", "name", *OPTIONS, "best_known")
GENERATOR_KEYS = ("generate", "name", *ROUTE_OPTIONS, "best_known")


class InstanceRequest(NamedTuple):
    """One instance that an entry asks for."""

    source: InstanceSource
    name: str | None  # if the grid gives one
    best_known: Value | None


class InstanceEntry:
    """One entry under `instances`: files, catalogue names or a generator, with options.

    Patterns and lists make it stand for several instances, and `count` says how many.

    Args:
        node: The entry.
        folder: The grid's folder, to which paths are relative.
        faults: Collects what is wrong with it.
    """

    def __init__(self, node: Node, folder: Path, faults: Faults) -> None:
        self.line = node.line
        self._folder, self._faults = folder, faults
        self._family: str | None = None
        self._sources: list[InstanceSource] = []
        fields = {"path": node}
        if isinstance(node.value, dict):
            generated = "generate" in map(str.lower, node.value)
            known = GENERATOR_KEYS if generated else FILE_KEYS
            fields = known_fields(node, known, faults, others=generated)
        self._best_known = self._number(fields.pop("best_known", None))
        kind_key = next((key for key in ("generate", "path", "name") if key in fields), None)
        if kind_key is None:
            raise InputError("an instance needs a path, a catalogue name or `generate: KIND`")
        where = fields.pop(kind_key)
        self._name = text_of(fields, "name", faults)
        fields.pop("name", None)
        if kind_key == "generate":
            self._family = (text_of({kind_key: where}, kind_key, faults) or "").lower()
            family = generators.FAMILIES.get(self._family)
            fields = known_fields(
                Node(fields, 0), family.parameters if family else (), faults, others=True
            )
        else:
            for item in where.items() or [where]:
                with faults.at(item.line):
                    if text := text_of({"an instance": item}, "an instance", faults):
                        self._sources += sources_for(text, folder, faults.file)
        self._fields = fields
        self._sweep = Sweep(fields, faults, takes_list=("columns",))
        self.count = self._sweep.count * (1 if self._family else len(self._sources))
        if self._best_known is not None and self.count > 1:
            faults.add(self.line, f"best_known is for one instance, but this is {self.count}")

    def requests(self) -> Iterator[InstanceRequest]:
        """The instances that the entry asks for. Those that are at fault are noted instead."""
        for chosen in self._sweep:
            swept = {key: chosen[key].plain() for key in self._sweep.swept}
            with self._faults.at(self.line):
                for source in self._generated(chosen) if self._family else self._read(chosen):
                    name = self._name and with_settings(self._name, swept)
                    if name and len(self._sources) > 1:
                        name += "/" + os.path.basename(source.name or source.path or "")
                    yield InstanceRequest(source, name, self._best_known)

    def _read(self, chosen: dict[str, Node]) -> Iterator[InstanceSource]:
        """The entry's files and catalogue names, under one combination of its options."""
        problem, rounding, sheet, missing = (
            text_of(chosen, key, self._faults)
            for key in ("problem", "rounding", "sheet", "missing")
        )
        columns = columns_text(chosen["columns"].written()) if "columns" in chosen else None
        route = self._route(chosen)
        for source in self._sources:
            yield InstanceSource(
                name=source.name,
                path=source.path,
                problem=problem and problem.lower(),
                rounding=rounding and rounding.lower(),
                columns=columns,
                sheet=sheet,
                missing=missing,
                **route,
            )

    def _route(self, chosen: dict[str, Node]) -> dict[str, Any]:
        """The values of `ROUTE_OPTIONS` in one combination. A null leaves one unset."""
        given = {key: node for key, node in chosen.items() if node.value is not None}
        route: dict[str, Any] = {
            key: text_of(given, key, self._faults) for key in ("first", "last")
        }
        if node := given.get("open"):
            if not isinstance(flag := scalar(node.text or ""), bool):
                self._faults.add(node.line, f"open must be true or false, not {node.shown()}")
            route["open"] = flag is True
        return route

    def _generated(self, chosen: dict[str, Node]) -> Iterator[InstanceSource]:
        """The generated instances for one combination of the family's parameters."""
        params = {
            key: node.text
            if key == "instance"
            else scalar(node.text)
            if node.text
            else node.plain()
            for key, node in chosen.items()
            if key not in ROUTE_OPTIONS
        }
        route = self._route(chosen)
        faults = generators.faults(self._family or "", params)
        for key, cause in faults:
            self._faults.add(chosen[key].line if key in chosen else self.line, cause)
        if faults:
            return
        bases: list[InstanceSource | None] = [None]
        if "instance" in params:
            bases = [*sources_for(str(params.pop("instance")), self._folder, self._faults.file)]
        for base in bases:
            yield InstanceSource(generate=self._family, params=params, base=base, **route)

    def _number(self, node: Node | None) -> Value | None:
        """The value of `best_known`, or None if it is absent or at fault."""
        if node is None or node.value is None:
            return None
        value = scalar(node.text or "")
        if type(value) not in (int, float) or not (abs(value) < 2**63 or math.isfinite(value)):
            self._faults.add(node.line, f"best_known must be a number, not {node.shown()}")
            return None
        return int(value) if value == int(value) and abs(value) < 2**63 else float(value)


def sources_for(text: str, folder: Path, grid: Path | None = None) -> list[InstanceSource]:
    """The instances that a name, a path or a pattern stands for.

    It is tried as a file, then as a catalogue name, then as a pattern over files, and last as a set
    or a pattern in the catalogue.

    Args:
        text: What the grid says.
        folder: The folder to which paths are relative.
        grid: The grid file itself, which no pattern is to match.

    Raises:
        InputError: If nothing matches.
    """
    spelling = os.path.expanduser(text)
    if not os.path.lexists(folder / spelling):
        spelling = spelling.replace("\\", "/")
    if os.path.exists(folder / spelling) and not os.path.isdir(folder / spelling):
        return [InstanceSource(path=_absolute(folder / spelling))]
    if entry := catalog.find(text):
        return [InstanceSource(name=entry.name)]
    if os.path.isdir(folder / spelling):
        raise InputError(f"{text} is a folder; for its files write {text.rstrip('/')}/*")
    matches = (folder / m for m in sorted(glob.glob(spelling, root_dir=folder, recursive=True)))
    files = [m for m in matches if m.is_file() and not (grid and m.samefile(grid))]
    if files:
        return [InstanceSource(path=_absolute(file)) for file in files]
    if text[0].isalpha() and "." not in text:
        try:
            return [InstanceSource(name=entry.name) for entry in catalog.select([text])]
        except InputError:
            pass
    raise InputError(_not_found(text, folder / spelling, folder))


def _absolute(path: Path) -> str:
    """The absolute path, without `..` unless links would then make it another file."""
    normalised = os.path.abspath(path)
    return (
        normalised
        if os.path.exists(normalised) and os.path.samefile(normalised, path)
        else str(path.absolute())
    )


def _not_found(text: str, path: Path, folder: Path) -> str:
    """The message for a text that names no instance, with the likeliest correction."""
    if any(mark in text for mark in "*?["):
        return f"no file matches {text!r} in {folder}"
    if text in generators.FAMILIES:
        return f"{text} is a generator: write {{generate: {text}, n: 100}}"
    near = os.listdir(path.parent) if os.path.isdir(path.parent) else []
    if "/" in text or "." in text:
        hint = did_you_mean(path.name, near)
        if not hint and catalog.find(path.name.partition(".")[0]):
            hint = f"; did you mean the catalogue name {path.name.partition('.')[0]!r}?"
        return f"there is no file {path}{hint}"
    hint = suggestion(text, [*catalog.entries(), *near])
    return f"{text!r} is neither a name in the catalogue nor a file in {folder}{hint}"
