"""From a name or a path to an instance."""

import math
import numbers
import os

from noisebench.catalog.download import fetch
from noisebench.catalog.identity import identify
from noisebench.catalog.table import entries, find
from noisebench.errors import InputError, suggestion
from noisebench.formats import read_instance
from noisebench.formats.text import StrPath, warn
from noisebench.problems import Instance, Value


def load(
    name_or_path: StrPath,
    *,
    problem: str | None = None,
    rounding: str | None = None,
    name: str | None = None,
    best_known: Value | None = None,
) -> Instance:
    """The instance in a file, or else the catalogue's instance of that name.

    `problem` (such as tsp) is for files that do not tell it. `rounding` (none, nearest or
    ceil) replaces the file's rule for distances. The catalogue's best-known value attaches by
    content, unless `best_known` gives another. A catalogue file that is missing is downloaded.
    """
    if best_known is not None:
        if not isinstance(best_known, numbers.Real) or not math.isfinite(best_known):
            raise InputError(f"best_known must be a finite number, not {best_known!r}")
        whole = isinstance(best_known, numbers.Integral)
        best_known = int(best_known) if whole else float(best_known)
    path = os.path.expanduser(name_or_path)
    if not isinstance(name_or_path, str) or (os.path.exists(path) and not os.path.isdir(path)):
        instance = read_instance(path, problem=problem, rounding=rounding)
    elif entry := find(name_or_path):
        if problem not in (None, entry.problem):
            raise InputError(f"{entry.name} is a {entry.problem} instance, not {problem}")
        file = fetch([entry.name])[entry.name]
        instance = read_instance(file, problem=entry.problem, rounding=rounding)
        instance.name = instance.source = entry.name
    elif os.path.isdir(path):
        raise InputError("this is a folder, not an instance", path)
    else:
        hint = suggestion(name_or_path, entries())
        raise InputError(f"{name_or_path!r} is neither a file nor a name in the catalogue{hint}")
    instance = identify(instance)
    if best_known is not None and best_known != instance.best_known:
        if instance.proved:
            cause = f"best_known is {best_known}, but the proven optimum is {instance.best_known}"
            warn(cause, name_or_path)
        instance = instance.with_metadata(best_known=best_known, proved=False)
    return instance.with_metadata(name=name) if name else instance
