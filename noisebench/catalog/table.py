"""The facts about the public instances. `python -m benchmarks.catalogue` writes their table."""

import csv
from collections.abc import Mapping
from fnmatch import fnmatchcase
from functools import cache
from pathlib import Path

from msgspec import Struct

from noisebench.errors import InputError, suggestion

FOLDER = Path(__file__).parent


class Entry(Struct, frozen=True):
    """One public instance: a row of the catalogue."""

    name: str
    library: str
    family: str
    problem: str
    n: int
    best_known: int | float | None
    status: str  # "optimal", "best-known" or "unknown"
    source: str  # of the value
    keys: tuple[str, ...]  # see `content_key`; the published file's first; may be none
    file: str
    size: int  # in bytes
    sha256: str
    url: str  # empty if the file ships in the package, or is only recognised

    @property
    def proved(self) -> bool:
        """Whether the best-known value is a proven optimum."""
        return self.status == "optimal"

    @property
    def sets(self) -> tuple[str, ...]:
        """The names of the sets that hold this instance."""
        return (self.library, f"{self.library}/{self.family}") if self.family else (self.library,)


@cache
def recognised() -> tuple[Entry, ...]:
    """All the catalogue's rows, also of instances that are recognised but cannot be fetched."""
    with open(FOLDER / "instances.csv", encoding="utf-8", newline="") as file:
        rows = csv.reader(file)
        next(rows)  # the names of the fields of `Entry`, in their order
        return tuple(map(_entry, rows))


def _entry(row: list[str]) -> Entry:
    name, library, family, problem, n, value, status, source, keys, file, size, sha256, url = row
    return Entry(
        name=name,
        library=library,
        family=family,
        problem=problem,
        n=int(n),
        best_known=None if not value else float(value) if "." in value else int(value),
        status=status,
        source=source,
        keys=tuple(keys.split()),
        file=file,
        size=int(size or 0),
        sha256=sha256,
        url=url,
    )


@cache
def entries() -> Mapping[str, Entry]:
    """The instances that can be loaded by name."""
    return {entry.name: entry for entry in recognised() if entry.file}


@cache
def _by_lower_case() -> Mapping[str, Entry]:
    # LOLIB publishes its normalised matrices as N-<name>.
    aliases = {f"N-{name}": entry for name, entry in entries().items() if entry.problem == "lop"}
    return {name.lower(): entry for name, entry in {**aliases, **entries()}.items()}


def find(name: str) -> Entry | None:
    """The entry of a name, in any letter case."""
    return _by_lower_case().get(name.lower())


def select(names: list[str]) -> list[Entry]:
    """The entries that instance names, set names and patterns such as `kro*` stand for."""
    chosen: dict[str, Entry] = {}
    for name in names:
        exact = find(name)
        found = [exact] if exact else []
        found = found or [
            entry
            for entry in entries().values()
            if name.lower() in ("all", *map(str.lower, entry.sets))
            or fnmatchcase(entry.name.lower(), name.lower())
        ]
        if not found:
            known = [*entries(), *(group for e in entries().values() for group in e.sets)]
            raise InputError(
                f"the catalogue has no instance or set {name!r}{suggestion(name, known)}"
            )
        chosen |= {entry.name: entry for entry in found}
    return list(chosen.values())
