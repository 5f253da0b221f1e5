"""Finds the instance of a stored run again, even after its project has moved."""

import os
import warnings
from collections.abc import Iterator
from pathlib import Path

import msgspec
from msgspec.structs import replace

from noisebench import catalog
from noisebench.errors import InputError, UnknownNameError
from noisebench.experiment.plan.instance_source import InstanceSource
from noisebench.experiment.record import InstanceInfo
from noisebench.problems import Instance


def find_instance(info: InstanceInfo, near: Path) -> Instance:
    """Only an instance with the recorded fingerprint counts."""
    errors: list[InputError] = []
    try:
        source = InstanceSource.from_text(info.source)
    except msgspec.DecodeError:
        source = InstanceSource(name=info.name)
    for candidate in _variants(source, near):
        try:
            with warnings.catch_warnings(action="ignore"):
                instance = candidate.load()
        except InputError as error:
            errors.append(error)
            continue
        if instance.fingerprint == info.fingerprint:
            proved = instance.proved and instance.best_known == info.best_known
            return instance.with_metadata(name=info.name, best_known=info.best_known, proved=proved)
        errors.append(InputError(f"{candidate.text} has changed since the run"))
    first = errors[0] if errors else InputError(f"{info.source} is gone")
    context = f"cannot find the instance {info.name}: "
    if isinstance(first, UnknownNameError):
        raise UnknownNameError(context + first.statement, first.hint)
    raise InputError(f"{context}{first}")


def _variants(source: InstanceSource, near: Path) -> Iterator[InstanceSource]:
    if source.base is not None:
        yield from (replace(source, base=base) for base in _variants(source.base, near))
    elif source.path is None:
        yield source
    else:
        yield from (replace(source, path=path) for path in moved_copies(source.path, near))
        if entry := catalog.find(os.path.basename(source.path).partition(".")[0]):
            yield replace(source, path=None, name=entry.name)


def moved_copies(path: str, near: Path) -> Iterator[str]:
    """The file if it exists, then those that end like it, around `near` and the working folder."""
    parts = Path(path).parts[os.path.isabs(path) :]
    here = [near.absolute(), Path.cwd()]
    listed = filter(None, os.environ.get("NOISEBENCH_DATA", "").split(os.pathsep))
    roots = [*(up for folder in here for up in (folder, *folder.parents)), *map(Path, listed)]
    tails = (str(root.joinpath(*parts[k:])) for k in range(len(parts)) for root in roots)
    return filter(os.path.isfile, dict.fromkeys([path, *tails]))
