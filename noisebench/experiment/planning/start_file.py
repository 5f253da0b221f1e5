"""Reads the solution from which a method is to start."""

import os
from pathlib import Path

from noisebench import formats
from noisebench.errors import InputError, suggestion
from noisebench.problems import Instance


def read_start(start: str, folder: Path, instance: Instance) -> list[int]:
    """The solution in a start file, whose path is relative to `folder`, checked on the instance."""
    path = folder / os.path.expanduser(start)
    if not path.exists():
        cause = "it is neither a named start nor a file"
        hint = suggestion(start, ("random", *instance.starts()))
        raise InputError(f"{instance.name} has no start {start!r}: {cause}{hint}")
    try:
        solution: list[int] = formats.read_solution(path, instance).tolist()
    except InputError as error:
        raise InputError(f"this start does not fit {instance.name}: {error}") from None
    return solution
