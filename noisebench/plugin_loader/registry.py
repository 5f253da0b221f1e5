"""The plug-ins in force: the files that were activated last, and the installed packages.

This is the state of the process, as imports are. Forked workers inherit it.
"""

import hashlib
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Any, NamedTuple

from noisebench.errors import InputError, InputWarning
from noisebench.plugin_loader.bundle import Bundle, read_bundle
from noisebench.plugin_loader.errors import user_code_errors

if TYPE_CHECKING:
    from noisebench.plugin_loader.importer import Importer

ENTRY_POINTS = "noisebench.plugins"


class Definition(NamedTuple):
    """A method or a problem of a plug-in."""

    member: Any
    code: str  # a hash of the plug-in
    origin: str  # its file or its entry point


class _Plugin(NamedTuple):
    """A loaded plug-in: all the objects in its module, of which some are methods or problems."""

    members: list[Any]
    module: str
    code: str
    origin: str


_files: list[_Plugin] = []
_importer: "Importer | None" = None


def activate(bundle: Bundle, check: Callable[[], object]) -> None:
    """Runs a plug-in, and adds it to those in force unless `check` then raises."""
    from noisebench.plugin_loader.importer import Importer

    global _importer
    _importer = _importer or Importer()
    with user_code_errors("cannot load the plug-in"):
        module = _importer.load(bundle)
    _files.append(_Plugin([*vars(module).values()], module.__name__, bundle.digest, bundle.path))
    try:
        check()
    except InputError:
        _files.pop()
        raise


@contextmanager
def temporarily_registered(member: Any, code: str) -> Iterator[None]:
    """A context in which one object of the calling program is in force, in place of all files.

    Args:
        member: A method or a problem.
        code: The hash of its code, as `code_of` gives it.
    """
    before, _files[:] = _files[:], [_Plugin([member], "", code, "the given object")]
    try:
        yield
    finally:
        _files[:] = before


def deactivate() -> None:
    """Forgets all files, so that the next grid sees only its own, as they are then."""
    global _importer
    if _importer:
        _importer.close()
    _importer = None
    _files.clear()


def definitions(name_of: Callable[[Any], str | None], *, installed: bool) -> dict[str, Definition]:
    """The methods or the problems that the plug-ins define, by name.

    Args:
        name_of: Gives an object's name if it is of the kind that is sought, and else None.
        installed: Whether to look in the installed packages rather than in the files in force.

    Raises:
        InputError: If two files define one name. Between packages that is only a warning.
    """
    found: dict[str, Definition] = {}
    for plugin in _installed() if installed else _files:
        for member in plugin.members:
            if (name := name_of(member)) is None:
                continue
            first = found.setdefault(name, mine := Definition(member, plugin.code, plugin.origin))
            if first.member is not member:
                cause = f"{name!r} is defined twice: in {first.origin} and in {plugin.origin}"
                if not installed:
                    raise InputError(cause)
                warnings.warn(f"{cause}; the first counts", InputWarning, stacklevel=2)
            elif getattr(member, "function", member).__module__ == plugin.module:
                found[name] = mine  # the other plug-in only imports it
    return found


def code_of(member: Any) -> str:
    """A hash of the code of a function or class: its plug-in's, its file's or its package's."""
    for plugin in _files:
        if plugin.module == member.__module__:
            return plugin.code
    return _code_of_module(member.__module__)


def _code_of_module(name: str) -> str:
    """A hash of the whole package that holds a module, or of a lone file and its imports."""
    top = sys.modules.get(name.partition(".")[0])
    file = getattr(top, "__file__", None) or ""
    if folders := getattr(top, "__path__", None):
        files = sorted(f for folder in folders for f in Path(folder).rglob("*") if _is_code(f))
    elif file.endswith(".py") and Path(file).is_file():
        return read_bundle(file).digest
    else:
        files = [Path(file)] if _is_code(Path(file)) else []  # none in a notebook
    digest = hashlib.sha256()
    for each in files:
        digest.update(each.read_bytes())
    return digest.hexdigest()[:16]


def _is_code(path: Path) -> bool:
    return path.suffix in (".py", ".so") and path.is_file()


@cache
def _installed() -> list[_Plugin]:
    return list(_entry_points())


def _entry_points() -> Iterator[_Plugin]:
    """Loads the installed plug-ins. One that fails is left out with a warning."""
    from importlib.metadata import entry_points  # slow, and seldom needed

    for point in sorted(entry_points(group=ENTRY_POINTS), key=lambda point: point.name):
        try:
            with user_code_errors("cannot load it"):
                target = point.load()
        except InputError as error:
            cause = f"left out the installed plug-in {point.name}: {error}"
            warnings.warn(cause, InputWarning, stacklevel=2)
            continue
        members = [*vars(target).values()] if isinstance(target, ModuleType) else [target]
        yield _Plugin(members, point.module, _code_of_module(point.module), point.value)
