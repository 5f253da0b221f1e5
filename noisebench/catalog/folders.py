"""Finds the catalogue's files on this machine."""

import hashlib
import os
import warnings
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path

from noisebench.cache import cache_folder
from noisebench.catalog.identity import content_key
from noisebench.catalog.table import FOLDER, Entry, find
from noisebench.errors import InputError
from noisebench.formats import read_instance
from noisebench.formats.text import read_bytes


def cache_path(entry: Entry) -> Path:
    """Where an instance's download is kept."""
    return cache_folder() / entry.library / entry.file


def locate(name: str) -> Path | None:
    """The file of a catalogue name, without the network. Only the right content counts."""
    entry = find(name)
    return None if entry is None else locate_all([entry]).get(entry.name)


def locate_all(wanted: Sequence[Entry]) -> dict[str, Path]:
    """The files of those entries that are on this machine, by name."""
    paths = {entry.name: FOLDER / entry.file for entry in wanted if not entry.url}
    # The folders' listing is kept between calls. A miss renews it, since files may have arrived.
    for _ in range(2):
        for entry in wanted:
            if entry.name not in paths:
                found = next((path for path in namesakes(entry) if _holds(path, entry)), None)
                paths |= {entry.name: found} if found else {}
        if len(paths) == len(wanted):
            break
        _listing.cache_clear()
    return paths


def namesakes(entry: Entry) -> Iterator[Path]:
    """The files that are named like an instance: in NOISEBENCH_DATA, then in the cache."""
    stems = dict.fromkeys(s.lower() for s in (entry.file, entry.name, f"N-{entry.name}"))
    listing = _listing(os.environ.get("NOISEBENCH_DATA", ""))
    found = [Path(path) for s in stems for end in ("", ".gz") for path in listing.get(s + end, ())]
    yield from filter(os.path.isfile, found)
    cached = cache_path(entry)
    yield from filter(os.path.isfile, [cached, cached.with_name(cached.name + ".gz")])


@cache
def _listing(folders: str) -> dict[str, list[str]]:
    """The files under some folders, by lower-case name."""
    listing: dict[str, list[str]] = {}
    seen = set()
    for top in filter(None, folders.split(os.pathsep)):
        for folder, inner, files in os.walk(os.path.expanduser(top), followlinks=True):
            real = os.path.realpath(folder)
            if real in seen:  # links may form a loop
                inner.clear()
                continue
            seen.add(real)
            inner[:] = sorted(name for name in inner if not name.startswith("."))
            for file in files:
                listing.setdefault(file.lower(), []).append(f"{folder}/{file}")
    return listing


def _holds(path: Path, entry: Entry) -> bool:
    """Whether a file is the published one, or the same instance saved in another way."""
    try:
        if hashlib.sha256(read_bytes(path)).hexdigest() == entry.sha256:
            return True
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return content_key(read_instance(path, problem=entry.problem)) in entry.keys[:1]
    except InputError:
        return False
